"""One location's calendar: when it traded, when it was or will be closed, and what is unknown.

Days count from 1970-01-01. A period without trade is either closed, so that its demand was 0, or
without data, so that its demand is unknown.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from .arrays import Bools, Floats, Ints

_FEWEST_TIMES = 2  # that make a habit: one day without sales may as well be a gap in the data
_RECENT_WEEKS, _MOSTLY = 4, 0.75
_HOLIDAY_DAYS = 2  # as Good Friday and Easter Monday
_NEARBY = 30  # dates, which show what is usual at that time
_GAP_LULLS = 3  # a gap is this many times as long as the lulls that are usual at that time
_CHANCE_GAPS = 0.01  # in the whole history. If chance gives more, a pause is no gap
_CHANCE_END = 0.05  # of taking a whole first or last month for an incomplete one
_STRAY_ODDS = 6  # so one row of three products is stray two periods from the rest
_PAUSE = 1.5  # usual steps between dates: nearer to two than to one
_YEAR_DAYS = 366
_FEASTS = (-2, 0, 1, 39, 49, 50, 60)  # days from Easter: Good Friday to Corpus Christi


def weekday_of(day: Ints) -> Ints:
    """Monday is 0."""
    return (day + 3) % 7


@dataclass(frozen=True)
class Calendar:
    first_day: int
    step: int  # days in a period
    is_open: Bools  # for each period: the shop traded
    closures: tuple[tuple[int, int], ...] = ()  # first and last days, known from events
    is_sparse: bool = False  # so little sells that even a week may pass without a sale

    @property
    def starts(self) -> Ints:
        return self.first_day + self.step * np.arange(self.is_open.size)

    def with_event(self, first: Ints, last: Ints, *, is_closure: bool) -> Self:
        """An event closes the shop if it is said to, or if the shop never opened during it."""
        spans = tuple(zip(first.tolist(), last.tolist(), strict=True))
        was_open = self.is_open[_within(spans, self.starts)]
        if is_closure or (was_open.size >= _FEWEST_TIMES and not was_open.any()):
            return replace(self, closures=self.closures + spans)
        return self

    @cached_property
    def is_closed(self) -> Bools:
        """The periods without trade that habit, an event, a short holiday or chance explains."""
        pause, lengths = self._pauses
        is_gap = lengths * self.step > _HOLIDAY_DAYS
        if self.step == 1 or self.is_sparse:
            is_gap &= lengths > _GAP_LULLS * self._usual_lull
            is_gap &= self._idle_chance**lengths * lengths.size < _CHANCE_GAPS
        return np.asarray(~self.is_open & (self._is_excused(self.starts) | ~is_gap[pause]))

    @property
    def has_no_data(self) -> Bools:
        return ~self.is_open & ~self.is_closed

    def reaches(self, day: int) -> bool:
        """Whether daily data go as far as `day`, but for closed days and a lull, or one day."""
        last_day = self.first_day + self.is_open.size - 1
        beyond = np.r_[day : self.first_day, last_day + 1 : day + 1]
        missed = np.count_nonzero(~self._is_excused(beyond))
        lull = self._usual_lull[0 if day < self.first_day else -1]
        return bool(missed <= max(lull, 1) or self._idle_chance**beyond.size > _CHANCE_END)

    def will_be_closed(self, days: Ints) -> Bools:
        """On a weekly day off, in a closure, or on a date or feast closed twice running."""
        # Four years, since a date that fell on a day off says nothing.
        years = -np.arange(1, 2 * _FEWEST_TIMES + 1)
        then = np.stack([_same_date(days, years), _same_feast(days, years)], axis=1)
        was_shut = self._on(self._is_holiday, then) & (self._on(self.is_open, then).cumsum(0) == 0)
        is_yearly = (was_shut.sum(axis=0) >= _FEWEST_TIMES).any(axis=0)
        return np.asarray(self.is_day_off(days) | is_yearly | _within(self.closures, days))

    def is_day_off(self, days: Ints) -> Bools:
        """Whether the weekday was closed on three of the four dates up to the day, or from it."""
        is_off = np.zeros(days.size, dtype=bool)
        if self.step > 1 or self.is_open.size == 0:
            return is_off
        # A week without any trade says nothing about weekdays.
        is_telling = np.convolve(self.is_open, np.ones(7))[3:-3] > 0
        for weekday in range(7):
            is_same = is_telling & (weekday_of(self.starts) == weekday)
            dates, shut = self.starts[is_same], np.append(0, np.cumsum(~self.is_open[is_same]))
            asked = weekday_of(days) == weekday
            stop, start = (dates.searchsorted(days[asked], side) for side in ("right", "left"))
            for low, high in ((stop - _RECENT_WEEKS, stop), (start, start + _RECENT_WEEKS)):
                low, high = np.clip([low, high], 0, dates.size)
                needed = np.maximum(_MOSTLY * (high - low), _FEWEST_TIMES)
                is_off[asked] |= shut[high] - shut[low] >= needed
        return is_off

    def _is_excused(self, days: Ints) -> Bools:
        """Days on which no trade is to be expected."""
        is_yearly = self._on(self._is_holiday, _same_date(days, np.array([-1, 1]))).any(axis=0)
        return np.asarray(self.is_day_off(days) | is_yearly | _within(self.closures, days))

    @cached_property
    def _is_holiday(self) -> Bools:
        """No trade, and not merely for a weekly day off. A day off between two such days counts.

        A pause of a year does not, or it would be its own precedent.
        """
        is_due = self.is_open | ~self.is_day_off(self.starts)
        if not is_due.any():
            return is_due
        due = np.flatnonzero(is_due)
        has_opened = np.logical_or.accumulate(self.is_open)
        is_shut = np.interp(np.arange(is_due.size), due, self.is_open[due]) == 0
        pause = np.cumsum(self.is_open)
        is_short = np.bincount(pause)[pause] * self.step < _YEAR_DAYS
        return np.asarray(has_opened & is_shut & is_short)

    def _on(self, flags: Bools, days: Ints) -> Bools:
        """False outside the data."""
        period = np.clip((days - self.first_day) // self.step, -1, flags.size)
        return np.asarray(np.append(flags, False)[period])

    @cached_property
    def _pauses(self) -> tuple[Ints, Ints]:
        """The pause that each period is in or starts, and each pause's unexcused periods."""
        pause = np.cumsum(self.is_open, dtype=np.int64)
        is_missed = ~self.is_open & ~self._is_excused(self.starts)
        return pause, np.bincount(pause[is_missed], minlength=int(self.is_open.sum()) + 1)

    @property
    def _idle_chance(self) -> float:
        """How often trade is followed by none, on the weekdays that ever have any.

        Days off are not taken out, since a quiet shop seems to have some by chance.
        """
        weekday = weekday_of(self.starts)
        is_open = self.is_open[np.isin(weekday, weekday[self.is_open])]
        return float(np.sum(is_open[:-1] & ~is_open[1:]) / max(is_open.sum(), 1))

    @cached_property
    def _usual_lull(self) -> Floats:
        """For each pause: a length that nine in ten of those nearby keep to. Most have none."""
        padded = np.pad(self._pauses[1], _NEARBY // 2, mode="reflect")
        return np.asarray(np.quantile(sliding_window_view(padded, _NEARBY + 1), 0.9, axis=1))


def _same_date(days: Ints, years: Ints) -> Ints:
    """A row for each of `years`, which count from the day's own."""
    dates = days.astype("datetime64[D]")
    months = dates.astype("datetime64[M]")
    return np.asarray((months + 12 * years[:, None]) + (dates - months), dtype=np.int64)


def _same_feast(days: Ints, years: Ints) -> Ints:
    """Likewise, but a feast that moves with Easter keeps its distance from that."""
    year = days.astype("datetime64[D]").astype("datetime64[Y]")
    distance = days - _easter(year)
    moved = _easter(year + years[:, None]) + distance
    return np.where(np.isin(distance, _FEASTS), moved, _same_date(days, years))


def _easter(year: NDArray[np.datetime64]) -> Ints:
    """The Sunday after the paschal full moon, by Gauss's rule for 1900 to 2199."""
    cycle = (year.astype(np.int64) + 1970) % 19
    moon = (19 * cycle + 24) % 30
    moon += (
        (year + np.timedelta64(2, "M")).astype("datetime64[D]").astype(np.int64) + 20 - (moon > 27)
    )
    return np.asarray(moon + 7 - weekday_of(moon + 1))


def _within(spans: tuple[tuple[int, int], ...], days: Ints) -> Bools:
    first, last = np.array(spans, dtype=np.int64).reshape(-1, 2).T[..., None]
    return np.asarray(((first <= days) & (days <= last)).any(axis=0))


def stray_dates(dates: Ints, rows: Ints, *, only_far: bool = False) -> Bools:
    """Which of the ascending `dates` stand apart from the rest: before, after, or within a gap.

    `rows` counts each date's rows. A far date is over a year before or after the others.
    """
    kept = np.arange(dates.size)
    while kept.size > 2:
        late = _last_strays(dates[kept], rows[kept], only_far, needs_pause=False)
        # Early rows put no zeros into other products' histories, unless a pause follows them.
        back = kept[::-1]
        early = 0 if late else _last_strays(-dates[back], rows[back], only_far, needs_pause=True)
        if early or late:
            kept = kept[early : kept.size - late]
        elif not only_far and (is_inner := _inner_strays(dates[kept], rows[kept])).any():
            kept = kept[~is_inner]
        else:
            break
    return np.isin(np.arange(dates.size), kept, invert=True)


def _last_strays(dates: Ints, rows: Ints, only_far: bool, *, needs_pause: bool) -> int:
    """How many of the last dates hold far fewer rows than the time since the others would.

    Slips come one at a time, so rows that share a date, or a spell after a pause, speak for real
    trade. A year or more away, even a whole date may be a slip.
    """
    steps, spell = np.diff(dates), _spells(dates)
    count, held = np.arange(steps.size, 0, -1), np.cumsum(rows[:0:-1])[::-1]
    spell_periods = (dates - dates[spell.searchsorted(spell)]) // np.median(steps) + 1
    peak, longest = (np.maximum.accumulate(each[:0:-1])[::-1] for each in (rows, spell_periods))
    is_far, is_pause = steps > _YEAR_DAYS, np.diff(spell) > 0
    together = np.where(is_far, np.minimum(peak, count), np.maximum(peak, longest * is_pause))
    needed = _STRAY_ODDS * held * together
    may_be = (2 * held < rows.sum()) & (needed <= steps / steps.min() * rows.max())
    for cut in np.flatnonzero(may_be & (is_far | (not only_far))).tolist():
        before = slice(max(cut - _NEARBY, 0), cut + 1)
        if cut == 0 or steps[cut] < 0.9 * np.median(np.diff(dates[before])):
            continue  # too little to go by, or within the last period
        step, quiet_rows = _slow_trade(dates[before], rows[before])
        periods = max(steps[cut] / step, 1)
        if periods * quiet_rows >= needed[cut] and (periods > _PAUSE or not needs_pause):
            return int(count[cut])
    return 0


def _inner_strays(dates: Ints, rows: Ints) -> Bools:
    """The same test for short spells within a gap, against the trade on either side of it."""
    spell = _spells(dates)
    held, starts = np.bincount(spell, rows), np.flatnonzero(np.diff(spell)) + 1
    periods = (dates[starts[1:]] - dates[starts[:-1] - 1]) / np.diff(dates).min()
    is_small = np.zeros(held.size, dtype=bool)
    is_small[1:-1] = _STRAY_ODDS * held[1:-1] ** 2 <= periods * rows.max()
    is_stray, trade = is_small[spell], np.flatnonzero(~is_small[spell])
    for cut in np.flatnonzero(np.diff(trade) > 1) + 1:
        sides = trade[max(cut - _NEARBY, 0) : cut], trade[cut : cut + _NEARBY]
        gap, length = slice(trade[cut - 1] + 1, trade[cut]), np.ptp(dates[trade[cut - 1 : cut + 1]])
        expected = 0.0
        if min(map(len, sides)) > 1:
            paces = (_slow_trade(dates[each], rows[each]) for each in sides)
            expected = min((length / step - 1) * quiet_rows for step, quiet_rows in paces)
        is_stray[gap] = expected >= _STRAY_ODDS * rows[gap].sum() * held[spell[gap]].max()
    # A trickle that comes back each year is an off-season's real trade.
    own, *in_other_years = dates[~is_stray].searchsorted(
        dates[is_stray] + _YEAR_DAYS * np.array([[0], [-1], [1]])
    )
    is_stray[is_stray] = ~(np.isin(in_other_years, own) & (in_other_years != own)).any(axis=0)
    return np.asarray(is_stray)


def _spells(dates: Ints) -> Ints:
    """For each date, the number of pauses before it."""
    steps = np.diff(dates)
    return np.append(0, np.cumsum(steps > _PAUSE * np.median(steps)))


def _slow_trade(dates: Ints, rows: Ints) -> tuple[int, int]:
    """A long usual step and a quiet usual date's rows, so that a weekend is no sign of a stray."""
    step = np.quantile(np.diff(dates), 0.9, method="lower")
    return int(step), int(np.quantile(rows, 0.1, method="lower"))
