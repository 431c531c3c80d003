"""What a track says of the periods ahead of each plan: its levels, and the time of year."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..arrays import Bools, Floats, Ints
from .history import Rhythm, Singles
from .tracking import Track

_FADING = 0.88  # a day: how fast the near mix of levels gives way to the far one
_BREAK = 4.0  # standard errors of the recent level, between it and a longer one
_CHANCE_SD = 0.3
_YEARS = 3
_MOST_RISE = 1.5  # of a root, so six times the sales


@dataclass(frozen=True)
class Ahead:
    track: Track
    rhythm: Rhythm
    plans: Ints  # the first period of each, past ones included, and then the end of the last
    size_sd: Singles | None = None  # of an average period's size at each moment; None for chances

    @property
    def first_with_season(self) -> int:
        """The first plan with a year behind it, and some weeks before that to compare with."""
        plan = int(self.plans.searchsorted(self.rhythm.year + 2 * self.rhythm.settling))
        return int(self.plans[min(plan, len(self.plans) - 1)])

    def unit(self, level: Singles) -> Singles:
        """Sizes change by a share of their level, and chances by a difference."""
        return np.ones_like(level) if self.size_sd is None else np.maximum(level, 1e-9)

    def level(self, mix: Floats) -> Singles:
        """For each period. `mix` weighs the three levels for the next period, then for far ones."""
        return np.concatenate([self._level_from(a, b - a, mix) for a, b in pairwise(self.plans)])

    def changes(self, mix: Floats, days: int) -> tuple[Singles, Singles]:
        """How far plans made on the same date of earlier years fell short, within `days` of a date.

        For the periods from `first_with_season` on, with how well that is known, from 0 to 1.
        """
        track, rhythm, first = self.track, self.rhythm, self.first_with_season
        reach = days // rhythm.days
        seen = running_total(track.weight * track.seen)
        exposure = running_total(track.weight * track.running_factor)
        has_history = running_total(track.weight > 0) >= 2 * rhythm.settling
        change, evidence = np.zeros((2, self.plans[-1] - first, seen.shape[1]), dtype=np.float32)
        for start, stop in pairwise(self.plans[self.plans >= first]):
            for then in range(start - rhythm.year, 0, -rhythm.year)[:_YEARS]:
                dates = np.arange(then, then + stop - start)
                low, high = np.clip([dates - reach, dates + reach + 1], 0, start)
                level = self._level_from(then, stop - start, mix)
                weight = (exposure[high] - exposure[low]) * has_history[then]
                gap = (seen[high] - seen[low]) / np.maximum(weight, 1e-3) - level
                plan = slice(start - first, stop - first)
                change[plan] += weight * np.minimum(gap / self.unit(level), _MOST_RISE)
                evidence[plan] += weight
        return change / np.maximum(evidence, 1e-3), evidence / (evidence + (reach + 1) / 2)

    def _level_from(self, start: int, periods: int, mix: Floats) -> Singles:
        # After a break, as when a product is dropped or comes back, only the recent level holds.
        levels = self.track.levels[start]
        gap = levels[0] - levels
        sd, memory = (
            _CHANCE_SD if self.size_sd is None else self.size_sd[start],
            self.rhythm.memories[0],
        )
        error = sd * ((1 - memory) / (1 + memory)) ** 0.5
        sharpness = np.square(np.square(gap / np.maximum(_BREAK * error, 1e-3 * np.abs(gap))))
        levels = levels + gap * sharpness / (1 + sharpness)
        near, far = (mix.astype(np.float32).reshape(2, 3, 1) * levels).sum(axis=1)
        nearness = (_FADING ** (self.rhythm.days * np.arange(periods))).astype(np.float32)
        return np.asarray(far + nearness[:, None] * (near - far))


def at_plan(running: Singles, plans: Ints) -> Singles:
    """For each period, the value that stood when its plan was made."""
    return np.repeat(running[plans[:-1]], np.diff(plans), axis=0)


def running_total(values: Singles | Bools) -> Singles:
    """Of the periods before each. NumPy's `cumsum` is ten times as slow down columns."""
    total = np.zeros((len(values) + 1, values.shape[1]), dtype=np.float32)
    for period, row in enumerate(values):
        np.add(total[period], row, out=total[period + 1])
    return total
