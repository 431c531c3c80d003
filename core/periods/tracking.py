"""Following a series through time as level × weekday × events.

Each of the three is a ratio of discounted sums: what was seen, over what the other two would
have led one to expect. Zeros and missing periods therefore need no case of their own.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from .history import History, Occasions, Reals, Singles

_WEEKDAY_MEMORY = 0.98  # a week
_BORROWED_WEEKS = (0.3, 8.0)  # the least and the most that the catalog's weekdays count for
_BORROWED_OCCASIONS = 5.0  # and its effect of an event
_TINY = 1e-20
_FLUSH_PERIODS = 32


@dataclass(frozen=True)
class Pattern:
    """The catalog's factors, from which each product starts."""

    weekday: Floats  # by period modulo the cycle
    weeks: float  # `weekday` counts for so many of a product's own
    event: Floats

    @classmethod
    def flat(cls, history: History) -> "Pattern":
        return cls(np.ones(history.rhythm.cycle), 1.0, np.ones(history.occasions.event_count))


@dataclass(frozen=True)
class Track:
    """What was believed at each moment, from the periods before it alone."""

    levels: Singles  # (periods + 1, memories, products)
    running_factor: Singles  # weekday × events, as believed just before the period
    frozen_factor: Singles  # as believed when its plan was made; it covers the coming periods too
    seen: Singles  # what the period is taken to have shown
    weight: Singles  # how much that says; 0 for nothing
    weekday: Singles  # the factors at the end
    event_sums: Singles  # (2, events, products): seen, and expected without the event

    def pooled(self) -> Pattern:
        total, exposure = self.event_sums.sum(axis=2, dtype=float) + _BORROWED_OCCASIONS
        weights = self.weight.sum(axis=0, dtype=float) + _TINY
        weekday = np.average(self.weekday, axis=1, weights=weights)
        # The pooled weekdays count for more, the more products agree and the noisier each is.
        disagreement = np.square(self.weekday - weekday[:, None]).mean(axis=0)
        noise = relative_noise(self.seen, self.weight, len(weekday))
        weeks = np.clip(noise @ weights / (disagreement @ weights + _TINY), *_BORROWED_WEEKS)
        return Pattern(weekday.astype(float), float(weeks), np.maximum(total / exposure, 0.01))


class Tracker:
    """Call `expect` and then `learn` for each period in turn, and `finish` at the end."""

    def __init__(self, history: History, pattern: Pattern, plans: Ints) -> None:
        periods, products = history.sales.shape
        self._occasions, self._cycle = history.occasions, history.rhythm.cycle
        self._plan_stops = dict(zip(plans[:-1].tolist(), plans[1:].tolist(), strict=True))
        self._memories = np.array(history.rhythm.memories, dtype=np.float32)[:, None]
        self._usual_weekday = np.maximum(pattern.weekday, 0.01).astype(np.float32)
        self._borrowed_weeks, self._usual_event = pattern.weeks, pattern.event

        self._level_sums = _zeros(2, len(self._memories), products)  # seen, expected
        self._weekday_sums = _zeros(2, self._cycle, products)
        self._event_sums = _zeros(2, len(pattern.event), products)
        self._weekday = np.repeat(self._usual_weekday[:, None], products, axis=1)

        self._level = _zeros(products)  # against which the next period is judged
        self._eventful = set(np.unique(self._occasions.period).tolist())
        self._today: Occasions | None = None

        self._levels = _zeros(periods + 1, len(self._memories), products)
        self._running, self._seen, self._weight = _zeros(3, periods, products)
        self._frozen = np.ones((plans[-1], products), dtype=np.float32)

    def expect(self, period: int) -> Singles:
        self._freeze(period)
        self._running[period] = self._weekday[period % self._cycle]
        self._today = None
        if period in self._eventful:
            self._today = self._occasions.during(period, period + 1)
            self._running[period] *= self._event_factor(self._today, period, 1)[0]
        return np.asarray(self._running[period] * self._level)

    def learn(
        self, period: int, seen: Singles, weight: Singles, freak: Singles | float = 0
    ) -> None:
        """`freak` is a further surprise, too large to be believed unless an event explains it."""
        self._seen[period], self._weight[period] = seen, weight
        weighted = weight * seen
        exposed = weight * self._running[period]
        if self._today is not None:
            self._learn_events(self._today, self._running[period], seen + freak, weight)
        total, exposure = self._level_sums
        self._level_sums *= self._memories
        total += weighted
        exposure += exposed
        if period % _FLUSH_PERIODS == 0:
            self._level_sums += _TINY  # faded sums would turn subnormal, which is slow

        # Each level leans on the next longer one, which matters where sales are rare.
        recent, middle, long_run = self._levels[period + 1]
        np.divide(total[2], exposure[2] + 1e-9, out=long_run)
        np.divide(total[1] + long_run, exposure[1] + 1, out=middle)
        np.divide(total[0] + middle, exposure[0] + 1, out=recent)
        self._level = (recent + long_run) / 4 + middle / 2
        if self._cycle > 1:
            self._learn_weekday(period % self._cycle, weighted, exposed)

    def finish(self) -> Track:
        self._freeze(len(self._seen))
        return Track(
            self._levels,
            self._running,
            self._frozen,
            self._seen,
            self._weight,
            self._weekday,
            self._event_sums,
        )

    def _learn_weekday(self, day: int, weighted: Singles, exposed: Singles) -> None:
        total, exposure = sums = self._weekday_sums[:, day]
        sums *= _WEEKDAY_MEMORY
        total += weighted
        exposure += exposed * self._level / self._weekday[day]
        borrowed = self._borrowed_weeks * self._level + 1e-12
        self._weekday[day] = (total + borrowed * self._usual_weekday[day]) / (exposure + borrowed)
        if day == self._cycle - 1:  # or the factors would take over a part of the level
            mean = self._weekday.mean(axis=0)
            self._weekday /= mean
            self._weekday_sums[1] *= mean

    def _learn_events(
        self, today: Occasions, factors: Singles, seen: Singles, weight: Singles
    ) -> None:
        """Compare what was seen with all but the event itself, in units of the product's level."""
        level, factor = self._level[today.product], factors[today.product]
        effect = self._event_effect(today)
        counts = weight[today.product] * (level > 1e-6) * today.share**2
        surprise = (seen[today.product] / np.maximum(level, 1e-6) - factor) / today.share
        self._event_sums[0, today.event, today.product] += counts * np.maximum(factor + surprise, 0)
        self._event_sums[1, today.event, today.product] += counts * factor / effect

    def _event_effect(self, occasions: Occasions) -> Floats:
        total, exposure = self._event_sums[:, occasions.event, occasions.product]
        borrowed = _BORROWED_OCCASIONS * self._usual_event[occasions.event]
        return np.asarray((total + borrowed) / (exposure + _BORROWED_OCCASIONS))

    def _event_factor(self, occasions: Occasions, start: int, periods: int) -> Singles:
        factor = np.ones((periods, self._weekday.shape[1]), dtype=np.float32)
        if len(occasions.product):
            effect = (self._event_effect(occasions) ** occasions.share).astype(np.float32)
            np.multiply.at(factor, (occasions.period - start, occasions.product), effect)
        return factor

    def _freeze(self, start: int) -> None:
        if (stop := self._plan_stops.get(start)) is not None:
            lift = self._event_factor(self._occasions.during(start, stop), start, stop - start)
            self._frozen[start:stop] = self._weekday[np.arange(start, stop) % self._cycle] * lift


def relative_noise(values: Reals, weight: Singles, cycle: int) -> Singles:
    """Each product's variance over its squared level, judged between like periods in a row."""
    now, before, pairs = values[cycle:], values[:-cycle], weight[cycle:] * weight[:-cycle]
    squares = (pairs * (now - before) ** 2).sum(axis=0)
    return np.asarray(squares / ((pairs * (now**2 + before**2)).sum(axis=0) + _TINY))


def _zeros(*shape: int) -> Singles:
    return np.zeros(shape, dtype=np.float32)
