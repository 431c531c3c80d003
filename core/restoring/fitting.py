"""Fitting level, season, noise and events to sales of which some are only a floor.

On a Box-Cox scale, a sale is a drifting level plus a calendar month's offset plus normal noise,
once the events' factors are divided out. Each sold-out month is replaced in turn by the normal
observation that would tell as much (expectation propagation; Minka, 2001). Months without a sale
are left out: they are for the demand model to explain.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import boxcox, log_ndtr

from ..arrays import Bools, Columns, Floats
from ..periods.series import above_floor
from .lifts import Exposure, Lifts
from .smoothing import level_from_others, season_from_others

_ROUNDS = 10
_DAMPING = 0.6
_USUAL_EXCESS = 0.3  # how far demand lies from the stock, as a share, when nothing else tells
_BORROWED_MONTHS = 2.0  # how much the catalog's noise counts for
_LEAST_NOISE = 1e-8


@dataclass(frozen=True)
class Sales:
    relative: Floats  # over the product's mean sale; NaN without a sale
    is_floor: Bools
    exposure: Exposure


@dataclass(frozen=True)
class Habits(Columns):
    """What is chosen for the whole catalog. Each field has one value, or one for each product."""

    power: Floats
    drift: Floats  # this and the next are variances, in units of the noise's
    season: Floats
    noise: Floats  # the usual variance


@dataclass(frozen=True)
class Fit:
    centre: Floats  # each month's expected value on the scale, without events
    noise: Floats  # a variance for each product
    lifts: Lifts
    own_lifts: Lifts  # without the prior
    score: Floats  # for each product: the log likelihood of each month given the others, summed


def fit_sales(sales: Sales, habits: Habits, prior: Lifts) -> Fit:
    is_sale, is_floor, exposure = ~np.isnan(sales.relative), sales.is_floor, sales.exposure
    relative, is_exact = np.where(is_sale, sales.relative, 1.0), is_sale & ~is_floor
    has_events = len(exposure.cell) > 0
    # A floor counts as an observation that lies `shift` above it, with a weight under 1.
    weight, shift = np.where(is_floor, 0.3, is_sale), is_floor * np.sqrt(habits.noise)
    season, noise = np.zeros_like(relative), np.zeros(relative.shape[1]) + habits.noise
    lift, precision, pull = prior.mean, *np.zeros((2, len(prior.mean)))
    scaled, used_up = boxcox(relative, habits.power), np.zeros_like(noise)

    for _ in range(_ROUNDS):
        if has_events:
            scaled = boxcox(relative / exposure.factors(lift)[:-1], habits.power)
        seen = scaled + shift
        anchor = is_floor * _anchor(noise, habits.drift, len(seen))
        anchored = scaled + shift * weight / (weight + anchor + 1e-100)
        level, doubt = level_from_others(anchored - season, weight + anchor, habits.drift)
        expected = level
        if habits.season.any():
            season, offset, offset_doubt = season_from_others(
                seen - level, weight / (1 + weight * doubt), habits.season
            )
            expected, doubt = level + offset, doubt + offset_doubt
        sd = np.sqrt(noise * (1 + doubt))
        surprise = (scaled - expected) / sd

        floor = np.maximum(surprise[is_floor], -6)
        mean, variance = above_floor(floor)
        telling = (1 - variance) / (1 + doubt[is_floor] * variance)
        weight[is_floor] += _DAMPING * (telling - weight[is_floor])
        shift[is_floor] = sd[is_floor] * (1 / (mean - floor) - surprise[is_floor])
        error = scaled + shift - expected

        # The likelihood's equation for the noise, with each term on the side where it is positive.
        squares = np.where(is_exact, surprise**2, 0)
        squares[is_floor] = floor * mean
        up = np.maximum(squares, 0).sum(axis=0) + _BORROWED_MONTHS * habits.noise / noise
        down = is_exact.sum(axis=0) - np.minimum(squares, 0).sum(axis=0) - used_up
        count = np.maximum(down, 0) + _BORROWED_MONTHS
        noise = np.maximum(noise * up / count, _LEAST_NOISE)

        if has_events:
            trust = weight / (1 + weight * doubt) / noise
            rate = np.maximum(1 + habits.power * expected, 0.2)  # of the scale, against the log
            pull, precision, curvature = _lift_evidence(exposure, lift, trust, rate, error)
            step = (pull - (lift - prior.mean) / prior.variance) / (curvature + 1 / prior.variance)
            step = np.clip(_DAMPING * step, -0.7, 0.7)
            lift, pull = lift + step, pull - precision * step
            used_up = _fitted_months(exposure, precision * prior.variance)

    # Student's density, with the month's own error taken out of the noise.
    others = np.log1p(-np.minimum(surprise**2 / count, 0.99))
    jacobian = habits.power * np.log(relative / exposure.factors(lift)[:-1]) - np.log(relative)
    score = is_exact * ((count - 1) / 2 * others - 0.75 / count - np.log(sd) + jacobian)
    score[is_floor] = log_ndtr(-floor)
    precision = np.maximum(precision, 1e-9)
    return Fit(
        centre=expected + error * weight * doubt / (1 + weight * doubt),
        noise=noise,
        lifts=Lifts(lift, 1 / (precision + 1 / prior.variance)),
        own_lifts=Lifts(lift + np.clip(pull / precision, -3, 3), 1 / precision),
        score=score.sum(axis=0),
    )


def _anchor(noise: Floats, drift: Floats, months: int) -> Floats:
    """The weight of a belief that demand is near a floor. Floors alone would put it at infinity.

    A run of sold-out months counts once, for as long as the level stays put.
    """
    weight = noise / _USUAL_EXCESS**2
    return np.asarray(weight * np.minimum(1 / months + drift * weight, 1))


def _lift_evidence(
    exposure: Exposure, lift: Floats, trust: Floats, rate: Floats, error: Floats
) -> tuple[Floats, Floats, Floats]:
    """The likelihood's slope in each lift, its precision, and a safe curvature to step by."""
    slope, mass = exposure.slopes(lift), trust * rate**2
    pull = exposure.by_pairing(slope * exposure.at_entries(trust * rate * error))
    weighted = slope * exposure.at_entries(mass)
    squares = exposure.by_pairing(weighted * slope) + 1e-100
    # What an event adds to every month alike cannot be told from the level.
    share_of_all = exposure.by_pairing(weighted / (mass.sum(axis=0) + 1e-100)[exposure.product])
    distinct = np.clip(1 - exposure.by_pairing(weighted) * share_of_all / squares, 0, 1)
    # Events that share a month step together, so each takes only its part of the step.
    together = exposure.by_pairing(weighted * exposure.by_cell(slope).ravel()[exposure.cell])
    return pull, squares * distinct, together * np.maximum(distinct, 0.15)


def _fitted_months(exposure: Exposure, gain: Floats) -> Floats:
    """The degrees of freedom that each product's lifts take from its noise."""
    return np.bincount(exposure.owner, gain / (1 + gain), exposure.shape[1]).astype(float)
