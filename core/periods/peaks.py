"""Yearly peaks: dates on which a product stood out twice running, as roses do on 14 February.

A date's excess is taken over the same weekday in the weeks around it. If dates were alike, two
years would both reach an excess with the square of the share of days that do. Those p-values go
through Benjamini and Hochberg's (1995) procedure, product by product. What the peaks added is
taken out before the smoothing and added to the forecast, so it needs no ordinary sales to multiply.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints, Singles
from .series import Dated, Series

_FALSE_DISCOVERY_RATE = 0.1
_WEEKS_AROUND = 4  # either side; a longer rise is a season
_YEARS = np.arange(1, 4)  # the third stands in where the shop was closed in one of the others
_YEAR_DAYS = 366


@dataclass(frozen=True)
class Peaks:
    """One entry for each period and product that has one: past periods, and coming ones."""

    period: Ints
    product: Ints
    extra: Floats  # sales beyond the ordinary
    variance: Floats  # of that, from year to year

    @classmethod
    def none(cls) -> "Peaks":
        return cls(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0), np.zeros(0))

    @classmethod
    def find(cls, series: Series, stop: int) -> tuple["Peaks", "Peaks"]:
        """Those of the past, and those to come before period `stop`."""
        dated, days = series.dated, series.frequency.days
        if dated is None or len(dated.sales) * dated.step < _YEAR_DAYS:
            return cls.none(), cls.none()
        rows = len(dated.sales)
        coming = np.arange(rows, max(rows + _YEAR_DAYS // dated.step, stop * days // dated.step))
        earlier = _anniversaries(dated, coming)
        usual, excess = _usual_and_excess(dated)
        # An event explains its own days, unless there are no ordinary sales for it to multiply.
        excess[:-1][_has_event(series, dated) & (usual > 0)] = np.nan
        date, product = np.nonzero(_discoveries(excess, earlier))

        early, late = earlier[:, :, date]
        row = np.where(excess[late, product] > excess[early, product], late, early)
        is_known = ~np.isnan(excess[row, product])
        row *= is_known
        ordinary = usual[row, product].astype(float) ** 2
        ordinary = np.where(series.is_whole[product], np.rint(ordinary), ordinary)
        extra = is_known * np.fmax(dated.sales[row, product] - ordinary, 0)

        counts = is_known & (is_known.cumsum(axis=0) <= 2)
        mean = (counts * extra).sum(axis=0) / 2
        variance = (counts * (extra - mean) ** 2).sum(axis=0)
        shape = (stop, dated.sales.shape[1])
        due = cls._by_period(dated.period_of(coming[date], days), product, mean, variance, shape)

        # Two coming dates may look back to one row.
        cells, once = np.unique((row * shape[1] + product)[is_known], return_index=True)
        period, extra = dated.period_of(cells // shape[1], days), extra[is_known][once]
        return cls._by_period(period, cells % shape[1], extra, 0 * extra, shape), due

    @classmethod
    def _by_period(
        cls, period: Ints, product: Ints, extra: Floats, variance: Floats, shape: tuple[int, int]
    ) -> "Peaks":
        kept = (period < shape[0]) & (extra > 0)
        cells, cell = np.unique((period * shape[1] + product)[kept], return_inverse=True)
        extra, variance = (
            np.bincount(cell, each[kept]).astype(float) for each in (extra, variance)
        )
        return cls(cells // shape[1], cells % shape[1], extra, variance)

    def taken_from(self, sales: Floats) -> Floats:
        if not len(self.extra):
            return sales
        ordinary, cells = sales.copy(), (self.period, self.product)
        ordinary[cells] = np.maximum(sales[cells] - self.extra, 0)
        return ordinary


def _anniversaries(dated: Dated, coming: Ints) -> Ints:
    """(2, years, rows): the rows that held each coming row's dates, or one past the last row.

    Weeks slide against dates. So last year's is the nearest week, and an earlier year's either of
    the two that overlap.
    """
    last = dated.step - 1
    offsets = np.where(_YEARS == 1, last // 2, [[0], [last]])[:, :, None]
    dates = (dated.first_day + dated.step * coming + offsets).astype("datetime64[D]")
    months = dates.astype("datetime64[M]")
    then = (months - 12 * _YEARS[:, None] + (dates - months)).astype(np.int64)
    row = (then - dated.first_day) // dated.step
    return np.where((row >= 0) & (row < len(dated.sales)), row, len(dated.sales))


def _usual_and_excess(dated: Dated) -> tuple[Singles, Singles]:
    """On the root scale. The excess has a last row of NaN, for dates outside the history."""
    (rows, products), week = dated.sales.shape, 7 // dated.step
    roots = np.sqrt(dated.sales, dtype=np.float32)
    sums = np.stack([np.fmax(roots, 0), ~np.isnan(roots)], axis=1)
    around = np.zeros_like(sums)
    for start in range(0, rows, week):  # a week at a time stays in the cache
        here = around[start : start + week]
        for other in range(start - week * _WEEKS_AROUND, start + week * _WEEKS_AROUND + 1, week):
            if other != start and 0 <= other < rows:
                there = sums[other : other + len(here)]
                here[: len(there)] += there
    usual = around[:, 0] / np.maximum(around[:, 1], 1)
    excess = np.full((rows + 1, products), np.nan, dtype=np.float32)
    np.subtract(roots, usual, out=excess[:-1])
    return usual, excess


def _has_event(series: Series, dated: Dated) -> Bools:
    periods = dated.period_of(np.arange(len(dated.sales)), series.frequency.days)
    occasions = series.occasions.during(0, periods[-1] + 1)
    has_event = np.zeros((periods[-1] + 1, dated.sales.shape[1]), dtype=bool)
    has_event[occasions.period, occasions.product] = True
    return has_event[periods]


def _discoveries(excess: Singles, earlier: Ints) -> Bools:
    """For each coming date and product: whether the last two known years both stood out."""
    last, before, third = np.fmax(excess[earlier[0]], excess[earlier[1]])
    score = np.minimum(last, before)
    score = np.where(np.isnan(score), np.minimum(np.fmax(last, before), third), score)

    # The k-th highest score passes if no more than so many days reach it.
    days, tests = ((~np.isnan(each)).sum(axis=0)[:, None] for each in (excess, score))
    rank = np.arange(1, int(_FALSE_DISCOVERY_RATE * len(score)) + 1)  # none beyond can pass
    allowed = (days * np.sqrt(_FALSE_DISCOVERY_RATE * rank / np.maximum(tests, rank))).astype(int)
    highest, by_day = _descending(score)[:, : len(rank)], _descending(excess)
    passes = highest > np.maximum(np.take_along_axis(by_day, allowed, axis=1), 0)
    return np.asarray(score >= np.where(passes, highest, np.inf).min(axis=1))


def _descending(values: Singles) -> Singles:
    """A row for each product, with NaN at the end."""
    rows = np.negative(values.T, order="C")
    rows.sort(axis=1)
    return np.negative(rows, out=rows)
