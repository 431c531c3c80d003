"""From monthly sales to the demand behind them: `choose_habits`, `own_lifts`, then `restore`."""

from dataclasses import dataclass, replace
from itertools import product as combinations

import numpy as np
from scipy.special import boxcox, inv_boxcox

from ..arrays import Bools, Columns, Floats, Ints
from .filling import excess_over_floors, rounded
from .fitting import Fit, Habits, Sales, fit_sales
from .lifts import Exposure, Lifts

_POWERS, _DRIFTS, _SEASONS = (1.0, 2 / 3, 1 / 3, 0.0), (0.0, 0.05, 0.3, 2.0), (0.0, 1.0, 6.0)
_FIRST_NOISE = 0.2**2
_PENALTY = 4.0  # in log likelihood, for each way of departing from steady normal demand
_MOST_LEVERAGE = 0.9


@dataclass(frozen=True)
class Months:
    sales: Floats  # NaN where nothing is known
    sold_out: Bools
    exposure: Exposure
    is_whole: Bools  # for each product: it is sold in whole numbers

    @property
    def usual_sale(self) -> Floats:
        is_sale = self.sales > 0
        total = np.where(is_sale, self.sales, 0).sum(axis=0)
        return np.where(total > 0, total / np.maximum(is_sale.sum(axis=0), 1), 1.0)

    def relative(self) -> Sales:
        is_floor = self.sold_out & (self.sales > 0)
        # A whole number stands for everything that rounds to it.
        least = np.maximum(self.sales - 0.5 * (is_floor & self.is_whole), self.sales / 2)
        relative = np.where(self.sales > 0, least / self.usual_sale, np.nan)
        return Sales(relative, is_floor, self.exposure)


@dataclass(frozen=True)
class Restored(Columns):
    """A row for each product."""

    demand: Floats  # in each month as it was; NaN where nothing was on offer
    restated: Floats  # as it would have been under the coming month's events
    level_error: Floats  # the relative sd that the events' factors leave


def choose_habits(sample: Months) -> Habits:
    """The scale, drift and season under which each month is best foretold by the others."""
    options = np.array(list(combinations(_POWERS, _DRIFTS, _SEASONS)))
    sales, count = sample.relative(), sample.sales.shape[1]
    if len(sales.exposure.cell):  # take the events out once, and not for every option
        lift = own_lifts(sample, Habits(*np.array([[0.5], [0.05], [0.0], [_FIRST_NOISE]]))).mean
        sales = replace(sales, relative=sales.relative / sales.exposure.factors(lift)[:-1])
    nothing, shape = np.zeros(0, dtype=np.int64), (len(sample.sales) + 1, count * len(options))
    no_events = Exposure.of(shape, nothing, nothing, nothing, np.zeros(0))
    tried = Sales(
        np.tile(sales.relative, len(options)), np.tile(sales.is_floor, len(options)), no_events
    )
    is_telling = ((sample.sales > 0) & ~sample.sold_out).sum(axis=0) >= 3
    habits = np.vstack([options.T, np.full(len(options), _FIRST_NOISE)])
    for _ in range(2):  # the first guess at the noise would favour whichever option it suits
        fit = fit_sales(tried, Habits(*np.repeat(habits, count, axis=1)), _vague(no_events))
        if is_telling.any():
            habits[-1] = np.median(fit.noise.reshape(-1, count)[:, is_telling], axis=1)
    score = fit.score.reshape(-1, count).sum(axis=1)
    best = np.argmax(score - _PENALTY * (options != options[0]).sum(axis=1))
    return Habits(*habits[:, best, None])


def own_lifts(months: Months, habits: Habits) -> Lifts:
    """What each product's own sales say of each of its events."""
    return fit_sales(months.relative(), habits, _vague(months.exposure)).own_lifts


def restore(months: Months, habits: Habits, usual_lifts: Lifts) -> Restored:
    """`usual_lifts` are the catalog's, by event."""
    sales, exposure, power = months.relative(), months.exposure, float(habits.power[0])
    fit = fit_sales(sales, habits, usual_lifts[exposure.event])
    factors = exposure.factors(fit.lifts.mean)
    plain = sales.relative / factors[:-1]
    floors, sd = np.asarray(boxcox(plain, power), dtype=float), np.sqrt(fit.noise)
    plain += excess_over_floors(floors, sales.is_floor, fit.centre, sd, power)

    known = np.where(months.sold_out & (months.sales == 0), np.nan, months.sales)
    filled = np.maximum(plain * factors[:-1] * months.usual_sale, known)
    demand = rounded(np.where(sales.is_floor, filled, known), months.is_whole)
    if not len(exposure.cell):
        return Restored(demand.T, demand.T, np.zeros(len(sd)))
    kept_noise = _with_fitted_noise(plain, fit, exposure, power) / plain
    restated = demand * np.nan_to_num(kept_noise, nan=1.0) * (factors[-1] / factors[:-1])
    level_error = _level_error(exposure, fit.lifts, np.count_nonzero(known > 0, axis=0))
    return Restored(demand.T, rounded(restated, months.is_whole).T, level_error)


def _vague(exposure: Exposure) -> Lifts:
    return Lifts(np.zeros(len(exposure.event)), np.ones(len(exposure.event)))


def _with_fitted_noise(plain: Floats, fit: Fit, exposure: Exposure, power: float) -> Floats:
    """A lift takes up some of its own months' noise. Give that back, as studentising does."""
    doubt = exposure.slopes(fit.lifts.mean) ** 2 * fit.lifts.variance[exposure.pairing]
    leverage = np.minimum(exposure.by_cell(doubt)[:-1] / fit.noise, _MOST_LEVERAGE)
    value = fit.centre + (boxcox(plain, power) - fit.centre) / np.sqrt(1 - leverage)
    stretched = np.fmin(np.fmax(inv_boxcox(value, power), plain / 2), 2 * plain)
    return np.where(leverage > 0, stretched, plain)


def _level_error(exposure: Exposure, lifts: Lifts, months: Ints) -> Floats:
    """A lift's error matters as far as the coming month has more or less of it than usual."""
    is_coming = exposure.cell // exposure.shape[1] == exposure.shape[0] - 1
    weight = np.where(is_coming, 1, -1 / np.maximum(months, 1)[exposure.product])
    contrast = exposure.by_pairing(weight * exposure.slopes(lifts.mean))
    return np.sqrt(np.bincount(exposure.owner, contrast**2 * lifts.variance, exposure.shape[1]))
