"""How much a catalog's forecasts rely on each level and on earlier years, and choosing that."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from ..arrays import Floats
from .ahead import Ahead, at_plan, running_total
from .history import Singles

_WIDE_DAYS, _NARROW_DAYS = 14, 1  # either side of the date, in earlier years
_CLEAR_CHANGE = 0.1
_MIXES = np.array([mix for mix in product(range(11), repeat=3) if sum(mix) == 10]) / 10
_SPELL_DAYS = 4
# Settings for a catalog that has not yet shown what suits it, and how far off they may be.
_USUAL_MIX, _MIX_DOUBT = np.array([0.4, 0.4, 0.2, 0.1, 0.5, 0.4]), 0.4
_USUAL_TRUST, _TRUST_DOUBT = np.array([0.7, 0.3, 0.3, 0.2]), 0.3


@dataclass(frozen=True)
class Outlook:
    """A catalog's settings for one series."""

    mix: Floats  # of the three levels: for the next period, then for far ones
    trust: Floats  # in each of `_season_terms`
    season: Singles  # (2, periods): the catalog's change in earlier years, wide and narrow

    def forecast(self, ahead: Ahead) -> Singles:
        level, first = ahead.level(self.mix), ahead.first_with_season
        if first < len(level):
            terms = _season_terms(*ahead.changes(self.mix, _WIDE_DAYS), self.season)
            change = sum(
                trust * each for trust, each in zip(self.trust.tolist(), terms, strict=True)
            )
            later = level[first:]
            level[first:] = np.maximum(later + change * ahead.unit(later), later / 4)
        return level * ahead.track.frozen_factor


def choose_outlook(ahead: Ahead, precision: Singles | float) -> Outlook:
    """The settings under which past plans would have erred least, by weighted least squares."""
    track, rhythm, first = ahead.track, ahead.rhythm, ahead.first_with_season
    past, products = track.seen.shape
    factor = track.frozen_factor[:past]
    is_settled = at_plan(running_total(track.weight > 0), ahead.plans)[:past] >= rhythm.settling
    # Products err together and for days on end, so the evidence is less than their count.
    weight = (
        track.weight * precision * is_settled / (products**0.25 * max(_SPELL_DAYS / rhythm.days, 1))
    )

    terms = [ahead.level(unit)[:past] * factor for unit in np.eye(len(_USUAL_MIX))]
    gram, moment = _normal_equations(terms, track.seen, weight, _USUAL_MIX, _MIX_DOUBT)
    mixes = np.hstack([np.repeat(_MIXES, len(_MIXES), axis=0), np.tile(_MIXES, (len(_MIXES), 1))])
    mix = mixes[np.argmin(((mixes @ gram - 2 * moment) * mixes).sum(axis=1))]

    wide, narrow = (ahead.changes(mix, days) for days in (_WIDE_DAYS, _NARROW_DAYS))
    season = np.stack(
        [(own * known).sum(axis=1) / (known.sum(axis=1) + 1) for own, known in (wide, narrow)]
    )
    if first >= past:
        return Outlook(mix, _USUAL_TRUST, season)
    level = ahead.level(mix)[:past]
    scale = (factor * ahead.unit(level))[first:]
    terms = [term[: past - first] * scale for term in _season_terms(*wide, season)]
    error = (track.seen - level * factor)[first:]
    gram, moment = _normal_equations(terms, error, weight[first:], _USUAL_TRUST, _TRUST_DOUBT)
    return Outlook(mix, np.clip(np.linalg.solve(gram, moment), 0, 1), season)


def _season_terms(own: Singles, known: Singles, season: Singles) -> list[Singles]:
    """The catalog's season and single dates; a product's own season, and its clear part."""
    wide, narrow = season[:, :, None]
    apart = known * (own - wide)
    return [wide, narrow - wide, apart, apart * apart * apart / (apart * apart + _CLEAR_CHANGE**2)]


def _normal_equations(
    terms: list[Singles], target: Singles, weight: Singles, usual: Floats, doubt: float
) -> tuple[Floats, Floats]:
    """With a normal prior around `usual`. `einsum` adds in one order on any number of threads."""
    columns = np.stack([term.ravel() for term in terms], dtype=float)
    weighted = columns * weight.ravel()
    gram = np.einsum("it,jt->ij", weighted, columns) + np.eye(len(usual)) / doubt**2
    return gram, np.einsum("it,t->i", weighted, target.ravel().astype(float)) + usual / doubt**2
