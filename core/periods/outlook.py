"""From a track to forecasts that stay frozen through a plan: which level, and the time of year.

`plans` holds the first period of each plan, past ones included, and then the end of the last.
"""

from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np

from ..arrays import Bools, Floats, Ints
from .history import Rhythm, Singles
from .tracking import Track

_FADING = 0.88  # a day: how fast the near blend of levels gives way to the far one
_YEARS = 3
_WIDE_DAYS = 14  # either side of the date, in earlier years
_NARROW_DAYS = 1
_CLEAR_CHANGE = 0.1
_MIXES = np.array([mix for mix in product(range(11), repeat=3) if sum(mix) == 10]) / 10
# Settings for a catalog that has not yet shown what suits it, and how far off they may be.
_USUAL_MIX = np.array([0.4, 0.4, 0.2, 0.1, 0.5, 0.4])
_USUAL_TRUST = np.array([0.7, 0.3, 0.3, 0.2])
_MIX_DOUBT = 0.4
_TRUST_DOUBT = 0.3
_SPELL_DAYS = 4


@dataclass(frozen=True)
class Outlook:
    """A catalog's settings for one series."""

    mix: Floats  # weights of the three levels: for the next period, then for distant ones
    # In what earlier years showed: the catalog's season, its single dates, a product's own season,
    # and that again where it is too large for noise.
    trust: Floats
    season: Floats  # (2, periods): the catalog's change in earlier years, wide and narrow


def look_ahead(
    track: Track, rhythm: Rhythm, plans: Ints, outlook: Outlook, is_size: bool
) -> Singles:
    level = _blended(track, rhythm, plans, outlook.mix)
    forecast = level.copy()
    first = _first_with_season(rhythm, plans)
    if first < plans[-1]:
        own, known = _changes(track, rhythm, plans, outlook.mix, _WIDE_DAYS, is_size)
        terms = _season_terms(own, known, outlook.season[:, first:].astype(np.float32))
        change = sum(
            np.float32(trust) * term for trust, term in zip(outlook.trust, terms, strict=True)
        )
        forecast[first:] += change * (level[first:] if is_size else 1)
    return np.asarray(np.maximum(forecast, level / 4) * track.frozen_factor)


def choose_outlook(
    track: Track, precision: Singles, rhythm: Rhythm, plans: Ints, is_size: bool
) -> Outlook:
    """The settings under which past plans would have erred least, by weighted least squares."""
    past = len(track.seen)
    factor = track.frozen_factor[:past]
    is_settled = at_plan(running_total(track.weight > 0), plans)[:past] >= rhythm.settling
    weight = track.weight * precision * is_settled
    # Products err together and for days on end, so the evidence is less than their count.
    weight /= weight.shape[1] ** 0.25 * max(_SPELL_DAYS / rhythm.days, 1)

    terms = [_blended(track, rhythm, plans, unit)[:past] * factor for unit in np.eye(6)]
    gram, moment = _normal_equations(terms, track.seen, weight, _USUAL_MIX, _MIX_DOUBT)
    mixes = np.hstack([np.repeat(_MIXES, len(_MIXES), axis=0), np.tile(_MIXES, (len(_MIXES), 1))])
    mix = mixes[np.argmin(((mixes @ gram - 2 * moment) * mixes).sum(axis=1))]

    season = np.zeros((2, plans[-1]))
    first = _first_with_season(rhythm, plans)
    if first == plans[-1]:
        return Outlook(mix, _USUAL_TRUST, season)
    level = _blended(track, rhythm, plans, mix)
    for row, days in ((1, _NARROW_DAYS), (0, _WIDE_DAYS)):
        own, known = _changes(track, rhythm, plans, mix, days, is_size)
        season[row, first:] = (own * known).sum(axis=1) / (known.sum(axis=1) + 1)
    scale = factor[first:] * (level[first:past] if is_size else 1)
    terms = [term[: past - first] * scale for term in _season_terms(own, known, season[:, first:])]
    error = (track.seen - level[:past] * factor)[first:]
    gram, moment = _normal_equations(terms, error, weight[first:], _USUAL_TRUST, _TRUST_DOUBT)
    return Outlook(mix, np.clip(np.linalg.solve(gram, moment), 0, 1), season)


def at_plan(running: Singles, plans: Ints) -> Singles:
    """For each period, the value that stood when its plan was made."""
    return np.repeat(running[plans[:-1]], np.diff(plans), axis=0)


def _normal_equations(
    terms: list[Singles], target: Singles, weight: Singles, usual: Floats, doubt: float
) -> tuple[Floats, Floats]:
    columns = np.stack([term.ravel() for term in terms], dtype=float)
    weighted = columns * weight.ravel()
    gram = np.einsum("it,jt->ij", weighted, columns) + np.eye(len(usual)) / doubt**2
    return gram, np.einsum("it,t->i", weighted, target.ravel().astype(float)) + usual / doubt**2


def _level_ahead(levels: Singles, rhythm: Rhythm, periods: int, mix: Floats) -> Singles:
    nearness = (_FADING ** (rhythm.days * np.arange(periods))).astype(np.float32)
    near, far = (mix.astype(np.float32).reshape(2, 3, 1) * levels).sum(axis=1)
    return np.asarray(far + nearness[:, None] * (near - far))


def _blended(track: Track, rhythm: Rhythm, plans: Ints, mix: Floats) -> Singles:
    return np.concatenate(
        [_level_ahead(track.levels[a], rhythm, b - a, mix) for a, b in pairwise(plans)]
    )


def _first_with_season(rhythm: Rhythm, plans: Ints) -> int:
    """The first plan with a year behind it, and some weeks before that to compare with."""
    return int(plans[min(plans.searchsorted(rhythm.year + 2 * rhythm.settling), len(plans) - 1)])


def _changes(
    track: Track, rhythm: Rhythm, plans: Ints, mix: Floats, days: int, is_size: bool
) -> tuple[Singles, Singles]:
    """How far a plan made on the same date of earlier years fell short, around each date.

    Sizes change by a share of their level, and chances by a difference. The second result says,
    from 0 to 1, how well the change is known.
    """
    reach, first = days // rhythm.days, _first_with_season(rhythm, plans)
    seen, exposure, counts = (
        running_total(each)
        for each in (
            track.weight * track.seen,
            track.weight * track.running_factor,
            track.weight > 0,
        )
    )
    change, evidence = np.zeros((2, plans[-1] - first, track.seen.shape[1]), dtype=np.float32)
    for start, stop in pairwise(plans[plans >= first]):
        for then in range(start - rhythm.year, 0, -rhythm.year)[:_YEARS]:
            dates = np.arange(then, then + stop - start)
            low, high = np.clip([dates - reach, dates + reach + 1], 0, start)
            level = _level_ahead(track.levels[then], rhythm, stop - start, mix)
            weight = exposure[high] - exposure[low]
            gap = (seen[high] - seen[low]) / np.maximum(weight, 1e-3) - level
            weight *= counts[then] >= 2 * rhythm.settling
            if is_size:
                gap = np.minimum(gap / np.maximum(level, 1e-9), 1.5)
            change[start - first : stop - first] += weight * gap
            evidence[start - first : stop - first] += weight
    return change / np.maximum(evidence, 1e-3), evidence / (evidence + np.float32(reach / 2 + 0.5))


def _season_terms(own: Singles, known: Singles, season: Floats | Singles) -> list[Singles]:
    wide, narrow = season[:, :, None]
    apart = known * (own - wide)
    return [wide, narrow - wide, apart, apart * apart * apart / (apart * apart + _CLEAR_CHANGE**2)]


def running_total(values: Singles | Bools) -> Singles:
    """Of the periods before each. NumPy's `cumsum` is ten times as slow down columns."""
    total = np.zeros((len(values) + 1, values.shape[1]), dtype=np.float32)
    for period, row in enumerate(values):
        np.add(total[period], row, out=total[period + 1])
    return total
