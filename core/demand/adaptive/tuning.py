"""Choosing the size's settings for a whole catalog, by one-month-ahead likelihood."""

from dataclasses import dataclass, field, replace

import numpy as np

from ...arrays import Floats
from .. import scales
from .blend import Blend, Followed, fading
from .drift import MOTIONS, Filter
from .season import FEWEST_MONTHS, Season, departures
from .sizes import Sizes
from .sums import ratio, total

_STEP_PENALTY = 3.0  # in log likelihood, for a bent scale and for a season
_PRIOR_PRODUCTS, _PRIOR_STEADY_PRODUCTS = 0.3, 1.0  # supposed to have each motion
_RARE_SHARE = 0.01  # a rarer motion is not worth its time
_EM_STEPS = 12
_ALL_MOTIONS = tuple(range(len(MOTIONS.damping)))
_PRIOR_ERRORS = 10.0  # of zero, in each mean of errors


@dataclass(frozen=True)
class Tuning:
    power: float
    blend: Blend
    # These shift a forecast, in its own standard deviations.
    momentum: float  # what is left of the last surprise that all products had
    comeback: float  # for a sale after a month without one

    @classmethod
    def of(cls, quantity: Floats) -> "Tuning":
        """From month × product demand."""
        # The season shows on any scale, so it is judged on the middle one.
        middle = Sizes.of(quantity, scales.ROOT)
        gains = Filter.of(middle.is_seen, _ALL_MOTIONS)
        seasons = (False, True) if len(quantity) >= FEWEST_MONTHS else (False,)
        best = max(_Trial.of(quantity, scales.ROOT, middle, gains, each) for each in seasons)
        has_season = best.followed.blend.season is not None
        for power in (scales.PLAIN, scales.LOG):
            rival = _Trial.of(quantity, power, Sizes.of(quantity, power), gains, has_season)
            if rival > best:  # the likelihood has one peak over the scales
                best = rival
                break
        sizes, outlook = best.followed.sizes, best.followed.outlook()
        errors = outlook.errors / np.sqrt(outlook.variance)
        common = errors.sum(axis=1) / (sizes.is_scored.sum(axis=1) + _PRIOR_ERRORS)
        lag1 = common[1:] @ common[:-1] / max(common @ common, 1e-30)
        lag1 += (1 + 4 * lag1) / len(common)  # Kendall's (1954) correction for a short series
        is_back = sizes.is_after_zero[:-1] & sizes.is_scored
        comeback = (errors - common[:, None])[is_back].sum() / (is_back.sum() + _PRIOR_ERRORS)
        blend = best.followed.blend
        kept = np.flatnonzero(blend.shares >= _RARE_SHARE)
        blend = replace(blend, motions=tuple(kept.tolist()), shares=blend.shares[kept])
        return cls(best.power, blend, float(np.clip(lag1, 0, 1) * common[-1]), float(comeback))


@dataclass(frozen=True, order=True)
class _Trial:
    merit: float
    power: float
    followed: Followed = field(compare=False)

    @classmethod
    def of(
        cls, quantity: Floats, power: float, sizes: Sizes, gains: Filter, has_season: bool
    ) -> "_Trial":
        variances = ratio(total(sizes.value**2), total(sizes.is_scored))
        typical = np.median(variances[variances > 0]) if (variances > 0).any() else 0.01
        season = (
            Season.of(departures(sizes.value, sizes.is_seen), sizes.is_seen) if has_season else None
        )
        blend = Blend(season, _ALL_MOTIONS, np.ones(len(_ALL_MOTIONS)), float(typical))
        followed, weight = blend.follow(sizes, gains), fading(len(quantity))
        shares, merit = _shares(followed.evidence()[0])
        merit += (sizes.log_jacobian(quantity) * sizes.is_scored * weight).sum()
        merit -= _STEP_PENALTY * (has_season + (power != scales.PLAIN))
        return cls(merit, power, replace(followed, blend=replace(blend, shares=shares)))


def _shares(log_likelihood: Floats) -> tuple[Floats, float]:
    """The motions' shares of the catalog by EM, and the log likelihood of their mixture."""
    best = log_likelihood.max(axis=0)
    likelihood = np.exp(log_likelihood - best)
    prior = np.full(len(likelihood), _PRIOR_PRODUCTS)
    prior[0] = _PRIOR_STEADY_PRODUCTS
    shares = prior / prior.sum()
    for _ in range(_EM_STEPS):
        shares = shares * (likelihood @ (1 / (shares @ likelihood))) + prior
        shares /= shares.sum()
    return shares, float((np.log(shares @ likelihood) + best).sum())
