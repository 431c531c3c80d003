"""The forecast of each period's demand, as it stood when the period's plan was made."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..arrays import Bools, Ints
from .ahead import Ahead, at_plan, running_total
from .distribution import PeriodDemand
from .history import History, Singles
from .outlook import Outlook, choose_outlook
from .series import FREAK, Sizes, track_chance, track_sizes, usual_variance
from .tracking import Pattern, relative_noise

_LEAST_FIRST_VARIANCE = 0.002  # relative, of the root: sales that vary by 9%
_CHANCE_PRECISION = 8.0  # one over the typical variance of a sale's coming or not
_ERROR_MEMORY = 0.994  # a day
_BORROWED_PERIODS = 20  # how much the errors of one period ahead count for in those of a plan


@dataclass(frozen=True)
class Habits:
    """What is chosen for the whole catalog. Choosing by product would mostly fit noise."""

    chance_pattern: Pattern
    size_pattern: Pattern
    relative_variance: float
    chance_outlook: Outlook
    size_outlook: Outlook


@dataclass(frozen=True)
class Forecast:
    """Past periods and coming ones."""

    planned: PeriodDemand
    is_settled: Bools  # past periods with enough history before them to be replayed
    fresh: PeriodDemand  # past periods, each forecast just before it
    trade: Singles  # what weekday and events make of each period; 1 for an average one


def learn_habits(sample: History, plans: Ints) -> Habits:
    flat, rhythm = Pattern.flat(sample), sample.rhythm
    roots = np.sqrt(np.fmax(sample.sales, 0))
    noise = relative_noise(roots, (roots > 0).astype(np.float32), rhythm.cycle)
    first_variance = max(float(np.median(noise)), _LEAST_FIRST_VARIANCE)
    first = track_sizes(sample, flat, first_variance, plans)
    relative_variance = first_variance * float(np.median(first.noise[-1]))
    patterns = track_chance(sample, flat, plans).pooled(), first.track.pooled()

    chance = track_chance(sample, patterns[0], plans)
    sizes = track_sizes(sample, patterns[1], relative_variance, plans)
    variance = usual_variance(sizes.centre, relative_variance, sample.is_whole) * sizes.noise[1:]
    precision = (sizes.centre > 1e-6) / np.maximum(variance, (0.02 * sizes.centre) ** 2 + 1e-20)
    return Habits(
        *patterns,
        relative_variance,
        choose_outlook(Ahead(chance, rhythm, plans), _CHANCE_PRECISION),
        choose_outlook(Ahead(sizes.track, rhythm, plans, sizes.sd), precision),
    )


def forecast(history: History, habits: Habits, plans: Ints) -> Forecast:
    rhythm, past = history.rhythm, len(history.sales)
    chances = track_chance(history, habits.chance_pattern, plans)
    sizes = track_sizes(history, habits.size_pattern, habits.relative_variance, plans)
    chance = habits.chance_outlook.forecast(Ahead(chances, rhythm, plans))
    centre = habits.size_outlook.forecast(Ahead(sizes.track, rhythm, plans, sizes.sd))
    known = running_total(chances.weight)
    is_planned = at_plan(known, plans)[:past] >= rhythm.settling
    usual = usual_variance(centre, habits.relative_variance, history.is_whole)
    spread = np.sqrt(usual * _plan_noise(sizes, centre, usual, is_planned, plans, rhythm.days))

    fresh_variance = usual_variance(sizes.centre, habits.relative_variance, history.is_whole)
    fresh_spread = np.sqrt(fresh_variance * sizes.noise[:-1])
    fresh_chance = np.minimum(chances.levels[:-1, 1] * chances.running_factor, 1)
    # A product launched since the plan was made is ordered from one period to the next.
    for frozen, fresh in ((chance, fresh_chance), (centre, sizes.centre), (spread, fresh_spread)):
        np.copyto(frozen[:past], fresh, where=~is_planned)
    chance = np.minimum(chance, 1) * (centre > 1e-6)
    is_whole = np.broadcast_to(history.is_whole, centre.shape)
    return Forecast(
        PeriodDemand(chance, centre, spread, is_whole),
        known[:-1] >= rhythm.settling,
        PeriodDemand(fresh_chance, sizes.centre, fresh_spread, is_whole[:past]),
        chances.frozen_factor * sizes.track.frozen_factor**2,
    )


def _plan_noise(
    sizes: Sizes, centre: Singles, usual: Singles, is_planned: Bools, plans: Ints, days: int
) -> Singles:
    """The variance about a frozen forecast, measured on the plans before it."""
    noise = np.empty_like(centre)
    total, count = np.zeros((2, centre.shape[1]), dtype=np.float32)
    for start, stop in pairwise(plans):
        noise[start:stop] = (total + _BORROWED_PERIODS * sizes.noise[start]) / (
            count + _BORROWED_PERIODS
        )
        if start < len(is_planned):
            plan = slice(start, stop)
            weight, fresh = sizes.track.weight[plan], sizes.centre[plan]
            counts = (weight > 0) & is_planned[plan] & (centre[plan] > 1e-6)
            root = fresh + weight * (sizes.track.seen[plan] - fresh)
            square = ((root - centre[plan]) ** 2 + sizes.doubt[plan]) / usual[plan]
            memory = np.float32(_ERROR_MEMORY ** (days * (stop - start)))
            square = np.minimum(square, FREAK**2 * noise[plan])
            total = memory * total + (counts * square).sum(axis=0)
            count = memory * count + counts.sum(axis=0, dtype=np.float32)
    return noise
