"""The size of a sale, by exponential smoothing in its state space form (Harvey, 1989).

A Kalman filter follows the level under each of several dynamics. Their forecasts are combined by
Bayesian model averaging, with the dynamics' shares of the catalog as the prior.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..arrays import Bools, Columns, Floats
from ..pieces import is_sold_whole
from . import scales
from .drift import DIFFUSE, Deviations
from .season import Season, SeasonalEffects
from .sums import Values, is_after_first, ratio, total


@dataclass(frozen=True)
class ScaledSizes:
    """On any scale, a size of 0.1 is about a tenth more than the product's average sale."""

    value: Values  # month × product; 0 without a sale
    is_seen: Bools
    is_scored: Bools  # seen, and not the first
    power: float
    origin: Floats  # on the scale, what `value` is counted from, and in
    unit: Floats
    is_whole: Bools
    step: Floats  # of one whole unit, or 0
    volume: Floats  # all months together, in units

    @classmethod
    def of(cls, quantity: Floats, power: float) -> "ScaledSizes":
        is_seen, volume = quantity > 0, total(np.fmax(quantity, 0))
        average = ratio(volume, total(is_seen))
        known = np.where(is_seen, quantity, average)
        origin = scales.to_scale(average, power)
        unit = average * scales.scale_slope(average, power)
        is_whole = is_sold_whole(quantity.T)
        value = scales.to_scale(known, power)
        value -= origin
        value /= unit
        return cls(
            value=value.astype(np.float32),
            is_seen=is_seen,
            is_scored=is_seen & is_after_first(is_seen),
            power=power,
            origin=origin,
            unit=unit,
            is_whole=is_whole,
            step=is_whole / average,
            volume=volume,
        )

    def log_jacobian(self, quantity: Floats) -> Floats:
        """Month × product: what turns a log density of `value` into one of the quantity."""
        size = np.where(self.is_seen, quantity, 1)
        return np.asarray(np.log(scales.scale_slope(size, self.power) / self.unit))


@dataclass(frozen=True)
class Dynamics(Columns):
    """Ways in which a level moves. Variances are in units of the monthly noise's."""

    level_shock: Floats
    joint_shock: Floats  # covariance of the two shocks
    slope_shock: Floats
    slope_variance: Floats  # before any sale is seen
    damping: Floats  # the share of the slope that lasts a month
    transient: Floats  # times the slope, the part of the level that will not last


def _trend(drift: float, slope: float = 0, damping: float = 1) -> tuple[float, ...]:
    return drift, 0, slope * (1 - damping**2), slope, damping, 0


def _reverting(drift: float, variance: float, correlation: float) -> tuple[float, ...]:
    """An AR(1) departure from the level. Its expected way back acts as the slope."""
    shock, back = variance * (1 - correlation**2), correlation - 1
    return drift + shock, back * shock, back**2 * shock, back**2 * variance, correlation, 1 / back


DYNAMICS = Dynamics(
    *np.array(
        [
            _trend(0),  # the paper's
            _trend(0, slope=0.005),
            _trend(0.02),
            _trend(0.15),
            _trend(1),
            _trend(8),
            _trend(0.03, slope=0.1, damping=0.995),
            _trend(0.7, slope=0.5, damping=0.98),
            _trend(6, slope=10, damping=0.95),
            _reverting(0, variance=3, correlation=0.5),
            _reverting(0, variance=20, correlation=0.8),
        ]
    ).T
)


@dataclass(frozen=True)
class States:
    """Dynamics × product, for the coming month."""

    level: Floats
    slope: Floats
    level_variance: Floats  # in units of the noise's
    lasting_variance: Floats  # the same for the part of the level that will last
    errors: Values  # month × dynamics × product: one-month-ahead errors over their relative sd
    log_variances: Values  # the log of that sd's square


class KalmanFilter:
    """The gains, which depend on the months seen and not on the sizes."""

    @classmethod
    def of(cls, is_seen: Bools, dynamics: tuple[int, ...]) -> "KalmanFilter":
        """For these positions in DYNAMICS."""
        if is_seen.all():
            return _unbroken(len(is_seen), dynamics)
        return cls(is_seen, DYNAMICS[list(dynamics)])

    def __init__(self, is_seen: Bools, dynamics: Dynamics) -> None:
        each = Dynamics(*(column[:, None].astype(np.float32) for column in vars(dynamics).values()))
        shape = len(each.damping), is_seen.shape[1]
        self._damping, squared_damping = each.damping, each.damping**2
        self._level_gain, self._slope_gain, variances = np.empty((3, len(is_seen), *shape), "f")
        of_level, joint, of_slope = np.zeros((3, *shape), "f")
        of_level += DIFFUSE
        of_slope += each.slope_variance
        for month, seen in enumerate(is_seen.astype(np.float32)):
            weight = seen / np.add(of_level, 1, out=variances[month])
            np.multiply(of_level, weight, out=self._level_gain[month])
            of_slope -= joint * np.multiply(joint, weight, out=self._slope_gain[month])
            weight += 1 - seen  # what the month leaves of the variance
            joint *= weight
            of_level *= weight

            of_level += joint
            joint += of_slope
            of_level += joint
            of_level += each.level_shock
            joint *= each.damping
            joint += each.joint_shock
            of_slope *= squared_damping
            of_slope += each.slope_shock
        self._level_variance = of_level.astype(float)
        lasting = of_level - 2 * each.transient * joint + each.transient**2 * of_slope
        self._lasting_variance = np.maximum(lasting, 1e-6 * self._level_variance)
        self._log_variances = np.log(variances)
        self._sds = np.sqrt(variances, out=variances)

    def run(self, size: Values) -> States:
        """Follow month × product sizes. An unseen month passes without news."""
        shape = len(self._damping), size.shape[1]
        level, slope = np.zeros((2, *shape), "f")
        errors = np.empty((len(size), *shape), "f")
        for month, error in enumerate(errors):
            np.subtract(size[month], level, out=error)
            slope += self._slope_gain[month] * error
            level += self._level_gain[month] * error
            level += slope
            slope *= self._damping
        errors /= self._sds
        variances = self._level_variance, self._lasting_variance
        return States(
            level.astype(float), slope.astype(float), *variances, errors, self._log_variances
        )


@lru_cache
def _unbroken(month_count: int, dynamics: tuple[int, ...]) -> KalmanFilter:
    return KalmanFilter(np.ones((month_count, 1), dtype=bool), DYNAMICS[list(dynamics)])


_MEMORY = 0.985  # the weight that an error keeps after a month
# A history of under this many errors borrows up to two of the catalog's typical size.
_ENOUGH_ERRORS, _MOST_LENT = 5, 2
_NO_VARIANCE = 1e-13


@dataclass(frozen=True)
class SizeForecast:
    """The coming month, in the terms of `ScaledSizes.value`."""

    level: Floats
    slope: Floats
    season: Floats  # for the coming twelve months
    variance: Floats  # of the forecast's error
    noise_variance: Floats  # the part of it that no history could remove
    level_variance: Floats  # of the forecast around the level that will last
    least_level_variance: Floats  # that any length of history would leave
    degrees_of_freedom: Floats
    errors: Values  # month × product, as large as they would be with today's history


@dataclass(frozen=True)
class Ensemble:
    season: Season | None
    dynamics: tuple[int, ...]  # positions in DYNAMICS
    shares: Floats  # of the catalog's products, with each of them
    typical_variance: float

    def smooth(self, sizes: ScaledSizes, kalman: KalmanFilter | None = None) -> "Smoothed":
        effects = SeasonalEffects.none(len(sizes.value))
        if self.season is not None:
            effects = self.season.effects(sizes.value, sizes.is_seen)
        adjusted = sizes.value - effects.values[:-12]
        kalman = kalman or KalmanFilter.of(sizes.is_seen, self.dynamics)
        return Smoothed(self, sizes, adjusted, kalman.run(adjusted), effects)


@dataclass(frozen=True)
class Smoothed:
    ensemble: Ensemble
    sizes: ScaledSizes
    adjusted: Values  # the sizes without their season
    states: States
    effects: SeasonalEffects

    @property
    def deviations(self) -> Deviations:
        return Deviations(self.adjusted, self.sizes.is_seen, np.empty((len(self.adjusted) + 1, 0)))

    def likelihoods(self) -> tuple[Floats, Floats, Floats]:
        """Dynamics × product: the log likelihood and the noise's variance; then the degrees."""
        weight = (self.sizes.is_scored * fading(len(self.sizes.value))).astype(np.float32)
        count, squares = total(weight).astype(float), self._squares(weight)
        degrees = ratio(count**2, total(weight**2))
        logs = np.einsum("tkp,tp->kp", self.states.log_variances, weight).astype(float)
        usual = np.exp(ratio(logs, count))  # an error's variance over the noise's
        lent = np.clip(_ENOUGH_ERRORS - degrees, squares.min(axis=0) < _NO_VARIANCE, _MOST_LENT)
        noise = ratio(squares, count) * degrees + lent * self.ensemble.typical_variance / usual
        noise = np.maximum(noise / (degrees + lent), self.sizes.step**2 / 12 / usual)
        log_likelihood = -(logs + count * np.log(2 * np.pi * noise) + squares / noise) / 2
        return log_likelihood, noise, degrees + lent

    def log_score(self, is_scored: Bools) -> Floats:
        """Of the sizes in these months, judged as the regressions are."""
        weight = (self.sizes.is_scored & is_scored).astype(np.float32)
        count = total(weight)
        squares = self._squares(weight) * (1 + self.states.level_variance)
        variance = np.maximum(ratio(squares, count), self.sizes.step**2 / 12 + _NO_VARIANCE)
        scores = -(count * np.log(2 * np.pi * variance) + squares / variance) / 2
        return np.asarray(np.logaddexp.reduce(scores + np.log(self.ensemble.shares)[:, None]))

    def _squares(self, weight: Values) -> Floats:
        """Raised, as by Akaike's criterion, to what they would be for unseen months."""
        errors, count = self.states.errors, total(self.sizes.is_scored)
        squares = np.einsum("tkp,tkp,tp->kp", errors, errors, weight).astype(float)
        return np.asarray(squares * (1 + 2 * ratio(self.effects.parameters, count)))

    def forecast(self) -> SizeForecast:
        states, dynamics = self.states, DYNAMICS[list(self.ensemble.dynamics), None]
        log_likelihood, noise, degrees = self.likelihoods()
        weights = self.ensemble.shares[:, None] * np.exp(
            log_likelihood - log_likelihood.max(axis=0)
        )
        weights /= total(weights)

        def average(values: Floats) -> Floats:
            return total(weights * values)

        level = average(states.level)
        lasting = states.level - dynamics.transient * states.slope
        scale = (weights * np.sqrt(1 + states.level_variance)).astype(np.float32)
        return SizeForecast(
            level=level,
            slope=average(states.slope * (dynamics.transient == 0)),
            season=self.effects.values[-12:] + np.zeros(len(level)),
            variance=average(noise * (1 + states.level_variance) + (states.level - level) ** 2),
            noise_variance=average(noise * (1 + dynamics.level_shock)),
            level_variance=average(
                noise * (states.lasting_variance + self.effects.variance) + (lasting - level) ** 2
            ),
            least_level_variance=average(
                noise * np.sqrt(dynamics.level_shock * (1 + dynamics.level_shock))
            ),
            degrees_of_freedom=degrees,
            errors=np.einsum("tkp,kp->tp", states.errors, scale) * self.sizes.is_scored,
        )


def fading(month_count: int) -> Floats:
    return np.asarray(_MEMORY ** np.arange(month_count - 1, -1, -1.0))[:, None]
