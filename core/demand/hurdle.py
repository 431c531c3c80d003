"""The adaptive model as a demand model."""

from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import Bools, Floats, Ints, count_by_row
from ..checks.failures import Failure
from ..estimate import DemandFit
from . import scales
from .drift import catalog_drift, squared_error
from .forecast import Forecast, Hurdle
from .least_squares import TERMS, regressors
from .occurrence import Dormancy, Occurrence
from .protocol import Allowance, CorrelationEstimate, Fitted, Residuals, Year, sample_rows
from .season import FEWEST_MONTHS, Season, departures
from .smoothing import MOTIONS, Blend, Filter, Followed, ScaledSizes, SizeForecast, fading
from .sums import ratio, sums_before, total

FEWEST_SALES = 3
_FEWEST_DEGREES = 3.0
_ENOUGH_WITH_ZEROS = 100  # products
# Forecasts have failed when this many of the last twelve fell outside their 98% range.
_MISS_SCORE, _MOST_MISSES = 2.33, 3
_HIDDEN_SEASON = 0.5  # its variance, in units of the noise's


@dataclass(frozen=True)
class HurdleModel:
    code: int
    name: str = "adaptive"
    description: str = "a chance of any sale, and a size whose level may drift"
    fewest_months: int = 1
    fallback: int = 0
    hyperparameters: "Hyperparameters | None" = None
    occurrence: Occurrence | None = None

    def tuned(self, quantity: Floats) -> "HurdleModel":
        rows = sample_rows(len(quantity))
        sample = quantity[rows]
        is_on_sale = ~Dormancy.of(sample).is_discontinued
        hyperparameters = Hyperparameters.of(
            _by_month(sample[is_on_sale] if is_on_sale.any() else sample)
        )
        # Where zeros are rare, the sample holds too few to show what follows one.
        has_zero = (quantity == 0).any(axis=1)
        wanted = max(_ENOUGH_WITH_ZEROS - int(has_zero[rows].sum()), 0)
        has_zero[rows] = False
        others = np.flatnonzero(has_zero)
        extra = quantity[others[sample_rows(len(others), wanted)]]
        return replace(
            self,
            hyperparameters=hyperparameters,
            occurrence=Occurrence.of(_by_month(sample), _by_month(extra)),
        )

    def losses(self, quantity: Floats, is_scored: Bools) -> Floats:
        assert self.hyperparameters is not None
        assert self.occurrence is not None
        quantity, is_scored, blend = _by_month(quantity), is_scored.T, self.hyperparameters.blend
        sizes = ScaledSizes.of(quantity, self.hyperparameters.power)
        score = blend.follow(sizes).log_score(is_scored)
        score += total(sizes.log_jacobian(quantity) * (is_scored & sizes.is_scored))
        # Products that have stopped must not sway the choice, even through the chance of a sale.
        if (is_scored & ~sizes.is_seen).any():
            first = int(is_scored.any(axis=1).argmax())
            chance = self.occurrence.chances(quantity, slice(first, -1))
            of_outcome = np.where(sizes.is_seen[first:], chance, 1 - chance + 1e-9)
            score += total(np.log(of_outcome) * is_scored[first:])
        return np.asarray(-score / total(is_scored))

    def fit(self, quantity: Floats) -> tuple[Fitted, Residuals]:
        assert self.hyperparameters is not None
        assert self.occurrence is not None
        if len(quantity) == 1:  # alone, a row's sums would be taken in another order
            fitted, residuals = self.fit(np.repeat(quantity, 2, axis=0))
            return fitted[:1], residuals[:1]
        history, count = _by_month(quantity), len(quantity)
        sizes = ScaledSizes.of(history, self.hyperparameters.power)
        followed = self.hyperparameters.blend.follow(sizes)
        outlook = followed.outlook()
        dormancy = Dormancy.of(quantity)
        chance = np.minimum(
            self.occurrence.chances(history, slice(-1, None))[0], dormancy.most_chance
        )
        shift = (
            self.hyperparameters.momentum + self.hyperparameters.comeback * sizes.is_after_zero[-1]
        )
        level = sizes.origin + sizes.unit * (outlook.level + shift * np.sqrt(outlook.variance))
        centres = level + sizes.unit * outlook.offsets
        degrees = np.maximum(outlook.degrees_of_freedom, _FEWEST_DEGREES)
        forecast = _forecast(sizes, chance, centres[0], np.sqrt(outlook.variance), degrees)

        months = count_by_row(~np.isnan(quantity))
        has_off_season = dormancy.has_off_season
        year = Year(
            is_seasonal=has_off_season | (self.hyperparameters.blend.season is not None),
            level=level,
            centres=centres.T,
            sale_chance=np.where(has_off_season, sizes.is_seen[-12:].mean(axis=0), chance),
        )
        # Hyperparameters that were learnt from k products add a k-th to the variance.
        effective_months = (
            outlook.risk / outlook.doubt / (1 + 1 / self.hyperparameters.product_count)
        )
        drift_error = squared_error(followed.deviations, outlook.level, self.hyperparameters.drift)
        fitted = Fitted(
            model=np.full(count, self.code),
            months=months,
            average_demand=sizes.volume / months,
            forecast=forecast,
            fit=DemandFit(
                centres[0], sizes.unit * np.sqrt(outlook.risk), effective_months, degrees
            ),
            drift_variance=drift_error / outlook.risk,
            sale_months=self.occurrence.months_behind(history, chance),
            most_effective_months=np.maximum(
                outlook.risk / np.maximum(outlook.least_doubt, 1e-9 * outlook.risk),
                effective_months,
            ),
            year=year,
            has_trend=np.ones(count, dtype=bool),
            coefficients=_in_terms(year, sizes.unit * outlook.slope, sizes.power),
        )
        errors = outlook.errors - ratio(total(outlook.errors), total(sizes.is_scored))
        values = np.where(sizes.is_scored, errors, np.nan).T.astype(float, order="C")
        # What a product sold before it stopped hardly bears on its chance.
        failures = _failures(sizes, outlook) * ~dormancy.is_discontinued
        return fitted, Residuals(values, sizes.step, failures)

    def correlation(self, fitted: Fitted, lag1: Floats, quantity: Floats) -> CorrelationEstimate:
        return CorrelationEstimate.none(len(lag1))

    def widened(
        self, fitted: Fitted, allowance: Allowance, quantity: Floats, scaled_target: Floats
    ) -> DemandFit:
        return fitted.fit.with_more_variance(allowance.season_chance * _HIDDEN_SEASON)


def _by_month(quantity: Floats) -> Floats:
    return np.ascontiguousarray(quantity.T)


def _forecast(
    sizes: ScaledSizes, chance: Floats, centre: Floats, sd: Floats, degrees: Floats
) -> Forecast:
    spread = sizes.unit * sd
    shape = Forecast.of(Hurdle(chance, sizes.power, centre, spread, degrees, sizes.is_whole))
    mean, sd = shape.mean, shape.sd
    # A size that is all but sure still has an sd to divide by.
    sd = np.maximum(sd, 1e-9 * scales.from_scale(sizes.origin, sizes.power))
    return replace(
        shape,
        mean=np.where(sizes.is_signed, centre, mean),
        sd=np.where(sizes.is_signed, spread, sd),
    )


def _in_terms(year: Year, slope: Floats, power: Floats) -> Floats:
    """The level, the slope and the two yearly waves nearest to the coming year's sizes."""
    months = scales.from_scale(year.centres.T, power) * year.sale_chance
    waves = regressors(np.arange(12)) / 6
    terms = total(waves[:, :, None] * months[:, None, :])
    terms[TERMS.index("level")] /= 2
    rise = scales.from_scale(year.level + slope, power) - scales.from_scale(year.level, power)
    terms[TERMS.index("slope")] = rise * year.sale_chance
    return np.ascontiguousarray(terms.T)


def _failures(sizes: ScaledSizes, outlook: SizeForecast) -> Ints:
    """Each recent error is judged by the errors before it."""
    recent = slice(-13, -1) if len(sizes.value) > 12 else slice(0, -1)
    count, squares = sums_before(sizes.is_scored)[recent], sums_before(outlook.errors**2)[recent]
    sd = np.sqrt(ratio(squares, count) + sizes.step**2 / 12 + 1e-30)
    is_miss = np.abs(outlook.errors[-12:]) > sd * scales.t_at(_MISS_SCORE, np.maximum(count, 1))
    has_failed = (is_miss & (count >= FEWEST_SALES)).sum(axis=0) >= _MOST_MISSES
    return np.select(
        [sizes.is_seen.sum(axis=0) < FEWEST_SALES, has_failed],
        [int(Failure.TOO_FEW_SALES), int(Failure.FORECASTS_FAILED)],
    )


_STEP_PENALTY = 3.0  # in log likelihood, for a bent scale and for a season
_PRIOR_PRODUCTS, _PRIOR_STEADY_PRODUCTS = 0.3, 1.0  # supposed to have each motion
_RARE_SHARE = 0.01  # a rarer motion is not worth its time
_EM_STEPS = 12
_ALL_MOTIONS = tuple(range(len(MOTIONS.damping)))
_PRIOR_ERRORS = 10.0  # of zero, in each mean of errors


@dataclass(frozen=True)
class Hyperparameters:
    power: float
    blend: Blend
    product_count: int
    drift: float  # the catalog's upper limit
    # These shift a forecast, in its own standard deviations.
    momentum: float  # what is left of the last surprise that all products had
    comeback: float  # for a sale after a month without one

    @classmethod
    def of(cls, quantity: Floats) -> "Hyperparameters":
        """From month × product demand."""
        # The season shows on any scale, so it is judged on the middle one.
        middle = ScaledSizes.of(quantity, scales.ROOT)
        gains = Filter.of(middle.is_seen, _ALL_MOTIONS)
        seasons = (False, True) if len(quantity) >= FEWEST_MONTHS else (False,)
        best = max(_Trial.of(quantity, scales.ROOT, middle, gains, each) for each in seasons)
        has_season = best.followed.blend.season is not None
        for power in (scales.PLAIN, scales.LOG):
            rival = _Trial.of(quantity, power, ScaledSizes.of(quantity, power), gains, has_season)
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
        drift = catalog_drift(best.followed.deviations)
        return cls(
            best.power,
            blend,
            quantity.shape[1],
            drift,
            float(np.clip(lag1, 0, 1) * common[-1]),
            float(comeback),
        )


@dataclass(frozen=True, order=True)
class _Trial:
    merit: float
    power: float
    followed: Followed = field(compare=False)

    @classmethod
    def of(
        cls, quantity: Floats, power: float, sizes: ScaledSizes, gains: Filter, has_season: bool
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
