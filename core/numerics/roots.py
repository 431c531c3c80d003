"""Solving many one-variable problems at once. Each step works on the unsolved rows only."""

from collections.abc import Callable

import numpy as np
from scipy.special import ndtri

from ..arrays import Floats, Ints, Numbers, broadcast

# Given rows and a value for each, a rising function's value and slope there.
Rising = Callable[[Ints, Floats], tuple[Floats, Floats]]

MOST_MONTHS = 1_000_000  # where a search for months gives up
NUDGE = 1e-5  # for a slope by finite difference: near the cube root of the rounding error
_MOST_STEPS = 200


def solve_rising(
    function: Rising, guess: Floats, low: Numbers, high: Numbers, tolerance: float
) -> Floats:
    """Where each function crosses zero, or the nearer of `low` and `high` if it never does.

    Newton's method, which bisects when a step would leave the bracket or gains too little.
    It stops after a Newton step under `tolerance`, so the error is near the square of that.
    """
    guess, low, high = broadcast(guess, low, high)
    x = np.clip(guess, low, high)
    found = x.copy()
    rows = np.arange(len(x))
    last_step = step_before = 2 * (high - low)
    for _ in range(_MOST_STEPS):
        if not len(rows):
            break
        miss, slope = function(rows, x)
        low, high = np.where(miss < 0, x, low), np.where(miss < 0, high, x)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            newton = x - miss / slope
        is_sound = (newton >= low) & (newton <= high) & (2 * np.abs(newton - x) <= step_before)
        following = np.where(is_sound, newton, (low + high) / 2)
        found[rows] = following
        step = np.abs(following - x)
        is_open = step > np.where(is_sound, tolerance, tolerance**2)
        rows, x, low, high = rows[is_open], following[is_open], low[is_open], high[is_open]
        step_before, last_step = last_step[is_open], step[is_open]
    return found


def fewest_months(
    power_at: Callable[[Ints, Floats], Floats], wanted: Floats, least: Floats, most: Floats
) -> Floats:
    """The fewest whole months from `least` to `most` that give each row the wanted power.

    Infinite where `most` is not enough. `power_at(rows, months)` must rise with the months.
    """

    def miss_at(rows: Ints, months: Floats) -> Floats:
        return np.asarray(
            ndtri(np.clip(power_at(rows, months), 1e-15, 1 - 1e-15)) - ndtri(wanted[rows])
        )

    enough = np.full(len(wanted), np.inf)
    too_few = least - 1
    rows = np.flatnonzero(least <= most)
    months = least[rows]
    earlier, earlier_miss = np.full((2, len(rows)), np.nan)
    for step in range(_MOST_STEPS):
        if not len(rows):
            break
        miss = miss_at(rows, months)
        enough[rows[miss >= 0]] = months[miss >= 0]
        too_few[rows[miss < 0]] = months[miss < 0]
        low, high = too_few[rows] + 1, np.minimum(enough[rows] - 1, most[rows])

        # The probit of power is nearly straight in the root of the months.
        with np.errstate(divide="ignore", invalid="ignore"):
            rate = (miss - earlier_miss) / (np.sqrt(months) - np.sqrt(earlier))
            secant = np.maximum(np.sqrt(months) - miss / rate, 0) ** 2
        halfway = np.where(np.isinf(enough[rows]), 4 * months, np.sqrt(low * high))
        is_sound = (rate > 0) & (step % 6 != 5)  # a halving now and then bounds the search
        following = np.clip(np.ceil(np.where(is_sound, secant, halfway)), low, high)

        is_open = low <= high
        earlier, earlier_miss = months[is_open], miss[is_open]
        rows, months = rows[is_open], following[is_open]
    return enough
