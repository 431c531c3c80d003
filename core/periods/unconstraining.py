"""Unconstraining: from sales to the demand behind them, for days, weeks and months alike.

A sold-out period's demand is drawn from its forecast, above the sales. Expected values in its
place would make demand look steadier than it is.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri, ndtri_exp

from ..arrays import Columns, Floats, Singles
from ..estimate import DemandFit
from ..numerics.normal import normal_density
from ..pieces import in_pieces
from .series import Series
from .smoothing import (
    OUTLIER,
    Priors,
    SmoothedSizes,
    censoring,
    event_factors,
    smooth_chance,
    smooth_sizes,
)

_WARM_UP = 36  # periods of backcasting (Box and Jenkins, 1976): three cycles of months
# Its multiples spread evenly over 0 to 1 and each is uncorrelated with the next, so they serve as
# random numbers that can be repeated.
_STRIDE = (3 - np.sqrt(3)) / 6
_EVEN_SHARES = (np.arange(8) + 0.5) / 8
_MOST_SOLD_OUT = 0.97  # of the periods: even floors alone are worth a month or two
_FEWEST_DEGREES = 2.0  # that selling out leaves, so that the limits stay of some use


@dataclass(frozen=True)
class Imputation(Columns):
    """What a corrected history knows less than a history of plain demand."""

    sold_out_share: Floats  # of the periods
    event_variance: Floats  # that the events' factors leave in the mean, over that of one month

    @classmethod
    def none(cls, count: int) -> "Imputation":
        return cls(np.zeros(count), np.zeros(count))

    def widen(self, fit: DemandFit, target: Floats) -> DemandFit:
        """The fit with as few months as the sales are worth. `target` is on the fit's scale."""
        if not (self.sold_out_share.any() or self.event_variance.any()):
            return fit
        loss, df = self._variance_ratio((fit.mean - target) / fit.sd), fit.degrees_of_freedom
        return replace(
            fit,
            effective_months=fit.effective_months / loss,
            degrees_of_freedom=np.maximum(df / loss, np.minimum(df, _FEWEST_DEGREES)),
        ).with_more_variance(self.event_variance)

    def _variance_ratio(self, index: Floats) -> Floats:
        """Of the estimated index, with and without selling out: the worse of two extremes.

        Stock may have been so low that those months say nothing. Or it was always the same, so
        that the highest demand was never seen; then Fisher's information is that of a censored
        normal sample (Cohen, 1961).
        """
        share = np.clip(self.sold_out_share, 1e-12, _MOST_SOLD_OUT)
        edge = -ndtri(share)
        density = normal_density(edge)
        pull = density * (density / share - edge)
        of_mean, mixed = ndtr(edge) + pull, edge * pull - density
        of_sd = 2 * ndtr(edge) + edge * mixed
        variance = (of_sd + 2 * index * mixed + index**2 * of_mean) / (of_mean * of_sd - mixed**2)
        ratio = np.maximum(variance / (1 + index**2 / 2), 1 / (1 - share))
        return np.where(self.sold_out_share > 0, ratio, 1.0)


@dataclass(frozen=True)
class Unconstrained(Columns):
    """A row for each product."""

    demand: Floats  # in each period as it was
    under_coming_events: Floats  # as it would have been under those of the period after the last
    event_variance: Floats  # see `Imputation`


def unconstrain(series: Series, priors: Priors) -> Unconstrained:
    periods, led_in = len(series.sales), series.backcast(_WARM_UP)
    plans = np.array([0, len(led_in.sales)])
    chances, sizes = smooth_chance(led_in, priors, plans), smooth_sizes(led_in, priors, plans)
    demand = demand_behind(led_in, priors, chances.expected, sizes)[led_in.warm_up :]
    occasions, sums = series.occasions.during(0, periods + 1), sizes.smoothed.event_sums
    factors = event_factors(occasions, sums, priors.size, 0, periods + 1).astype(float) ** 2
    adjusted = in_pieces(demand * (factors[-1] / factors[:-1]), series.is_whole)

    # A factor's error matters as far as the coming period has more or less of its event than usual.
    contrast = np.zeros(sums.shape[1:])
    weight = np.where(occasions.period == periods, 1, -1 / periods)
    np.add.at(contrast, (occasions.event, occasions.product), weight * occasions.share)
    # The catalog counts as one occasion at most, for the limits must hold for an unusual product.
    evidence = sums[1] + np.minimum(priors.size.occasions[:, None], 1)
    is_touched = (factors != 1).any(axis=0)
    return Unconstrained(
        demand.T, np.where(is_touched, adjusted, demand).T, (contrast**2 / evidence).sum(axis=0)
    )


def demand_behind(series: Series, priors: Priors, chances: Singles, sizes: SmoothedSizes) -> Floats:
    """The sales, and what each sold-out period hid. One with nothing on offer gets its forecast."""
    if (is_out := series.is_censored()) is None:
        return series.sales
    _, product = cells = np.nonzero(is_out)
    sales, is_whole = series.sales[cells], series.is_whole[product]
    centre = sizes.smoothed.expected[cells]
    sd = np.sqrt(priors.usual_variance(centre, is_whole) * sizes.noise[cells])
    floor, sd = censoring(sales, centre, sd, is_whole)  # type: ignore[arg-type]
    # A floor far above the forecast shows the forecast wrong, not demand just at the floor.
    middle = np.maximum(centre, floor - OUTLIER * sd)
    log_above = log_ndtr((middle - floor) / sd)

    def excess_at(share: Floats) -> Floats:
        size = (middle - sd * ndtri_exp(log_above + np.log(share))) ** 2
        return np.asarray(np.maximum(np.where(is_whole, np.rint(size), size) - sales, 0))

    later = (np.cumsum(is_out[::-1], axis=0, dtype=np.int32)[::-1] - 1)[cells]
    drawn = excess_at(np.clip((0.5 + later * _STRIDE) % 1, 0.01, 0.99))
    expected = sum(map(excess_at, _EVEN_SHARES)) / len(_EVEN_SHARES)
    chance = np.where(sales > 0, 1, np.minimum(chances[cells], 1))
    totals = [np.bincount(product, chance * each) + 1e-100 for each in (expected, drawn)]
    hidden = np.zeros(is_out.shape)
    hidden[cells] = chance * drawn * (totals[0] / totals[1])[product]
    return series.sales + in_pieces(hidden, series.is_whole)
