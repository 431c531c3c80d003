"""Sales by period, and the events that fall on them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arrays import Bools, Floats, Ints

_LEAST_KNOWN = 0.6  # of a week's usual sales
# With Poisson buyers and a sale in this share of periods, half of the sales find a second one.
_BUSY = 0.715


@dataclass(frozen=True)
class Frequency:
    """What differs between days, weeks and months. All but `days` is counted in periods."""

    days: int
    cycle: int  # of the seasonal factors: weekdays, or calendar months
    year: int
    discounts: tuple[float, float, float]  # of the recent, the middle and the long-run level
    settling: int  # before a product's forecast is worth judging


DAY = Frequency(days=1, cycle=7, year=365, discounts=(0.8, 0.96, 0.997), settling=7)
WEEK = Frequency(days=7, cycle=1, year=52, discounts=(0.5, 0.85, 0.98), settling=2)
MONTH = replace(WEEK, days=30, cycle=12, year=12)


@dataclass(frozen=True)
class Occasions:
    """One entry for each event, product and period that it touches, sorted by period."""

    event_count: int
    period: Ints
    product: Ints
    event: Ints
    share: Floats  # of the period, over the most that this event ever has of one

    @classmethod
    def none(cls) -> "Occasions":
        nothing = np.zeros(0, dtype=np.int64)
        return cls(0, nothing, nothing, nothing, np.zeros(0))

    def __getitem__(self, entries: Ints | Bools | slice) -> "Occasions":
        columns = self.period, self.product, self.event, self.share
        period, product, event, share = (each[entries] for each in columns)
        return Occasions(self.event_count, period, product, event, share)  # type: ignore[arg-type]

    def during(self, start: int, stop: int) -> "Occasions":
        return self[slice(*self.period.searchsorted((start, stop)))]


@dataclass(frozen=True)
class Dated:
    """Sales as they were recorded, which for a weekly product may be by the day."""

    first_day: int  # counted from 1970-01-01
    step: int  # days in a row
    sales: Floats
    lead: int = 0  # days by which the first period starts earlier

    def period_of(self, row: Ints, period_days: int) -> Ints:
        return (row * self.step + self.lead) // period_days


@dataclass(frozen=True)
class Series:
    """The sales of some products. `occasions` runs on into the periods to be planned."""

    frequency: Frequency
    sales: Floats  # NaN where nothing is known
    sold_out: Bools | None  # there, sales are only a floor under demand
    occasions: Occasions
    is_whole: Bools  # for each product: it is sold by the piece
    dated: Dated | None = None  # without it, no yearly peak is looked for
    warm_up: int = 0  # so many first periods are the next ones, mirrored

    @classmethod
    def side_by_side(cls, parts: Sequence["Series"], chosen: Ints) -> "Series":
        """The `chosen` among the products of all parts, which share their periods and events."""

        def joined(columns: list[Any]) -> Any:
            return np.ascontiguousarray(np.concatenate(columns, axis=-1)[..., chosen])

        sold_out = None
        if any(each.sold_out is not None for each in parts):
            sold_out = joined(
                [np.zeros(p.sales.shape, bool) if p.sold_out is None else p.sold_out for p in parts]
            )
        dated, recorded = None, [each.dated for each in parts if each.dated]
        if len(recorded) == len(parts) and len({(d.first_day, d.step) for d in recorded}) == 1:
            rows = max(len(each.sales) for each in recorded)  # a late shop has fewer
            padded = [
                np.pad(d.sales, ((0, rows - len(d.sales)), (0, 0)), constant_values=np.nan)
                for d in recorded
            ]
            dated = replace(recorded[0], sales=joined(padded))
        starts = np.cumsum([0, *(len(each.is_whole) for each in parts)])
        column = np.full(starts[-1], -1)
        column[chosen] = np.arange(len(chosen))
        own = [each.occasions for each in parts]
        occasions = replace(
            own[0],
            period=np.concatenate([each.period for each in own]),
            product=np.concatenate(
                [column[each.product + at] for each, at in zip(own, starts[:-1], strict=True)]
            ),
            event=np.concatenate([each.event for each in own]),
            share=np.concatenate([each.share for each in own]),
        )
        occasions = occasions[occasions.product >= 0]
        return replace(
            parts[0],
            sales=joined([each.sales for each in parts]),
            sold_out=sold_out,
            occasions=occasions[np.argsort(occasions.period, kind="stable")],
            is_whole=joined([each.is_whole for each in parts]),
            dated=dated,
        )

    def is_censored(self) -> Bools | None:
        """Where demand probably passed the sales.

        A slow seller's only piece would seldom have found a second buyer.
        """
        if self.sold_out is None:
            return None
        recent = self.sales[-self.frequency.year :]
        is_rare = (recent > 0).sum(axis=0) < _BUSY * (recent >= 0).sum(axis=0)
        is_lone_piece = (self.sales == 1) & (self.is_whole & is_rare)
        return np.asarray(self.sold_out & ~np.isnan(self.sales) & ~is_lone_piece)

    def season_of(self, period: Ints) -> Ints:
        """Each period's place in the cycle."""
        real = period - self.warm_up
        return np.where(real < 0, -1 - real, real) % self.frequency.cycle

    def backcast(self, periods: int) -> "Series":
        """Led in by its own start in reverse, so that the first periods have a forecast too."""
        count = min(periods, len(self.sales))

        def led_in(values: Any) -> Any:
            return np.concatenate([values[:count][::-1], values])

        occasions = self.occasions
        mirrored = np.flatnonzero(occasions.period < count)[::-1]
        period = np.append(count - 1 - occasions.period[mirrored], count + occasions.period)
        occasions = occasions[np.append(mirrored, np.arange(len(occasions.period)))]
        return replace(
            self,
            sales=led_in(self.sales),
            sold_out=None if self.sold_out is None else led_in(self.sold_out),
            occasions=replace(occasions, period=period),
            dated=None,
            warm_up=count,
        )


def by_week(days: Floats | Bools, lead: int, fill: float) -> NDArray[Any]:
    """(weeks, 7, products), where the first week starts `lead` days before the first day."""
    padded = np.pad(days, ((lead, -(lead + len(days)) % 7), (0, 0)), constant_values=fill)
    return np.asarray(padded).reshape(-1, 7, days.shape[1])


def weekly_sales(sales: Floats, is_regularly_closed: Bools, lead: int) -> Floats:
    """A week with days missing is scaled up by the share that those weekdays usually sell.

    With too much missing it is NaN.
    """
    weeks = by_week(sales, lead, np.nan)
    is_known = ~np.isnan(weeks)
    weeks[~is_known] = 0
    usual = weeks.sum(axis=0) / np.maximum(is_known.sum(axis=0), 1) + 1e-12 * is_known.any(axis=0)
    due = usual * (by_week(is_regularly_closed[:, None], lead, 0) == 0)
    known = (usual * is_known).sum(axis=1) / np.maximum(due.sum(axis=1), 1e-300)
    return np.where(
        known >= _LEAST_KNOWN, weeks.sum(axis=1) / np.maximum(known, _LEAST_KNOWN), np.nan
    )
