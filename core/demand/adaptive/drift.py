"""Following a level that may drift, trend or swing: a Kalman filter for each way it may move."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...arrays import Bools, Columns, Floats
from .sums import Values

_UNKNOWN = 1e7  # the variance of the level before the first sale


@dataclass(frozen=True)
class Motions(Columns):
    """Ways in which a level moves. Variances are in units of the monthly noise's."""

    level_shock: Floats
    joint_shock: Floats  # covariance of the two shocks
    slope_shock: Floats
    slope_variance: Floats  # before any sale is seen
    damping: Floats  # the share of the slope that lasts a month
    passing: Floats  # times the slope, the part of the level that will not last


def _trend(drift: float, slope: float = 0, damping: float = 1) -> tuple[float, ...]:
    return drift, 0, slope * (1 - damping**2), slope, damping, 0


def _swing(drift: float, variance: float, correlation: float) -> tuple[float, ...]:
    """An AR(1) departure from the level. Its expected way back acts as the slope."""
    shock, back = variance * (1 - correlation**2), correlation - 1
    return drift + shock, back * shock, back**2 * shock, back**2 * variance, correlation, 1 / back


MOTIONS = Motions(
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
            _swing(0, variance=3, correlation=0.5),
            _swing(0, variance=20, correlation=0.8),
        ]
    ).T
)


@dataclass(frozen=True)
class Tracks:
    """Motion × product, for the coming month."""

    level: Floats
    slope: Floats
    level_variance: Floats  # in units of the noise's
    lasting_variance: Floats  # the same for the part of the level that will last
    errors: Values  # month × motion × product: one-month-ahead errors over their relative sd
    log_variances: Values  # the log of that sd's square


class Filter:
    """The gains, which depend on the months seen and not on the sizes."""

    @classmethod
    def of(cls, is_seen: Bools, motions: tuple[int, ...]) -> "Filter":
        """For these positions in MOTIONS."""
        if is_seen.all():
            return _unbroken(len(is_seen), motions)
        return cls(is_seen, MOTIONS[list(motions)])

    def __init__(self, is_seen: Bools, motions: Motions) -> None:
        each = Motions(*(column[:, None].astype(np.float32) for column in vars(motions).values()))
        shape = len(each.damping), is_seen.shape[1]
        self._damping, squared_damping = each.damping, each.damping**2
        self._level_gain, self._slope_gain, variances = np.empty((3, len(is_seen), *shape), "f")
        of_level, joint, of_slope = np.zeros((3, *shape), "f")
        of_level += _UNKNOWN
        of_slope += each.slope_variance
        for month, seen in enumerate(is_seen.astype(np.float32)):
            weight = seen / np.add(of_level, 1, out=variances[month])
            np.multiply(of_level, weight, out=self._level_gain[month])
            of_slope -= joint * np.multiply(joint, weight, out=self._slope_gain[month])
            weight += 1 - seen  # what the month leaves of the doubt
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
        lasting = of_level - 2 * each.passing * joint + each.passing**2 * of_slope
        self._lasting_variance = np.maximum(lasting, 1e-6 * self._level_variance)
        self._log_variances = np.log(variances)
        self._sds = np.sqrt(variances, out=variances)

    def track(self, size: Values) -> Tracks:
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
        return Tracks(
            level.astype(float), slope.astype(float), *variances, errors, self._log_variances
        )


@lru_cache
def _unbroken(month_count: int, motions: tuple[int, ...]) -> Filter:
    return Filter(np.ones((month_count, 1), dtype=bool), MOTIONS[list(motions)])
