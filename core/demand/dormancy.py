"""Products that have stopped selling: for good, or for part of every year."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Columns, Floats, count_by_row

_FEWEST_SILENT_MONTHS = 3
_UNLIKELY_SILENCE, _IMPOSSIBLE_SILENCE = 0.01, 1e-6
# Sales that follow the year: their correlation with the year before, and its normal score.
_YEARLY_LIKENESS, _YEARLY_SCORE = 0.5, 2.4


@dataclass(frozen=True)
class Dormancy(Columns):
    is_discontinued: Bools
    has_off_season: Bools
    is_out_of_season: Bools  # now, or in the coming month
    most_chance: Floats  # of a sale; under 1 where only the silence can still speak for a product

    @property
    def is_set_apart(self) -> Bools:
        return self.is_discontinued | self.has_off_season

    @classmethod
    def of(cls, quantity: Floats, among: Bools | bool = True) -> "Dormancy":
        flags, most_chance = np.zeros((3, len(quantity)), dtype=bool), np.ones(len(quantity))
        rows = np.flatnonzero(among & (count_by_row(quantity[:, -12:] == 0) > 0))
        if len(rows):
            flags[:, rows], most_chance[rows] = _judge(quantity[rows])
        return cls(flags[0], flags[1], flags[2], most_chance)


def _judge(quantity: Floats) -> tuple[Bools, Floats]:
    is_zero = quantity == 0
    has_sold, month = ~is_zero & ~np.isnan(quantity), np.arange(quantity.shape[1])
    is_zero &= month > has_sold.argmax(axis=1)[:, None]
    is_silent = is_zero & (month >= len(month) - has_sold[:, ::-1].argmax(axis=1)[:, None])
    silence, sales = count_by_row(is_silent), count_by_row(has_sold)
    earlier_zeros = count_by_row(is_zero) - silence

    has_off_season = _follows_the_year(has_sold, is_zero) & has_sold[:, -12:].any(axis=1)
    # A silence in months that sold the year before is no off-season.
    has_off_season &= count_by_row(is_silent[:, 12:] & has_sold[:, :-12]) < _FEWEST_SILENT_MONTHS
    is_quiet = is_zero[:, -1] | is_zero[:, -12:][:, 0]
    chance_of_silence = ((earlier_zeros + 1) / (earlier_zeros + sales + 1)) ** silence
    has_stopped = (silence >= _FEWEST_SILENT_MONTHS) & (chance_of_silence < _UNLIKELY_SILENCE)
    has_stopped &= ~has_off_season
    is_gone = has_stopped & (chance_of_silence < _IMPOSSIBLE_SILENCE)
    flags = np.stack([has_stopped, has_off_season, has_off_season & is_quiet])
    return flags, np.where(is_gone, 0.5 / (silence + 1), 1)  # Jeffreys' estimate


def _follows_the_year(has_sold: Bools, is_zero: Bools) -> Bools:
    """Whether a sale goes with one a year before, more than with one half a year before."""

    def likeness(lag: int) -> tuple[Floats, Floats]:
        (both, only_now), (only_then, neither) = (
            [count_by_row(now[:, lag:] & then[:, :-lag]) * 1.0 for then in (has_sold, is_zero)]
            for now in (has_sold, is_zero)
        )
        spread = (both + only_now) * (both + only_then) * (neither + only_now)
        spread *= neither + only_then
        phi = (both * neither - only_now * only_then) / np.sqrt(np.maximum(spread, 1))
        return phi, both + only_now + only_then + neither

    (yearly, pairs), (half_yearly, _) = likeness(12), likeness(6)
    is_alike = (yearly >= _YEARLY_LIKENESS) & (yearly * np.sqrt(pairs) >= _YEARLY_SCORE)
    return np.asarray(is_alike & (yearly >= half_yearly))
