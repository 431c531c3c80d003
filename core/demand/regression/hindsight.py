"""How well a regression would have forecast past months, each from the months before it."""

from functools import lru_cache

import numpy as np
from scipy.special import log_ndtr

from ...arrays import Bools, Floats
from .design import distinct_rows, term_products
from .terms import TERMS, past_regressors, regressors, solve_model

_ROUNDING_ERROR = 1e-9


def log_losses(quantity: Floats, is_scored: Bools, model: int) -> Floats:
    """Each product's mean negative log score, at the variance that its errors show.

    Those forecasts had less history than the coming month's will, which handicaps the larger
    models, so each error is rescaled to the coming month's leverage.
    """
    first = int(is_scored.any(axis=0).argmax())
    means, variances = _forecasts(quantity, first, model)
    actual, is_scored = quantity[:, first:], is_scored[:, first:]
    is_signed = (quantity < 0).any(axis=1, keepdims=True)
    means = np.where(is_signed, means, np.maximum(means, 0))[:, :-1]
    squares = (actual - means) ** 2 * variances[:, -1:] / variances[:, :-1]
    least = (_ROUNDING_ERROR * np.fmax.reduce(np.abs(quantity), axis=1, keepdims=True)) ** 2
    count = is_scored.sum(axis=1, keepdims=True)
    variance = np.maximum(squares.sum(axis=1, where=is_scored, keepdims=True) / count, least)
    losses = (np.log(2 * np.pi * variance) + squares / variance) / 2
    # All that a normal demand puts under zero counts for a month without a sale.
    is_zero = (actual == 0) & is_scored & ~is_signed
    losses[is_zero] = -log_ndtr((-means / np.sqrt(variance))[is_zero])
    return np.asarray(losses.sum(axis=1, where=is_scored) / count[:, 0])


def _forecasts(quantity: Floats, first: int, model: int) -> tuple[Floats, Floats]:
    """Product × month from `first` to the coming one: the mean and its error's variance."""
    observed = ~np.isnan(quantity)
    months = past_regressors(quantity.shape[1])
    moments = _sums_before(np.where(observed, quantity, 0), months, first)
    if observed.all():
        gains, variances = _unbroken_gains(len(months), first, model)
    else:
        one_of_each, calendar = distinct_rows(np.packbits(observed, axis=1).astype(np.int64))
        gains, variances = (each[calendar] for each in _gains(observed[one_of_each], first, model))
    return np.einsum("pti,pti->pt", gains, moments), variances


@lru_cache
def _unbroken_gains(month_count: int, first: int, model: int) -> tuple[Floats, Floats]:
    return _gains(np.ones((1, month_count), dtype=bool), first, model)


def _gains(observed: Bools, first: int, model: int) -> tuple[Floats, Floats]:
    """For each calendar and month: what turns X'y into the forecast, and its variance."""
    month_count = observed.shape[1]
    targets = regressors(np.arange(first - month_count, 1))
    gram = _sums_before(observed.astype(float), term_products(past_regressors(month_count)), first)
    inverse = solve_model(gram.reshape(*gram.shape[:2], len(TERMS), len(TERMS)), targets, model)[1]
    gains = np.einsum("ctij,tj->cti", inverse, targets)
    return gains, 1 + np.einsum("cti,ti->ct", gains, targets)


def _sums_before(weights: Floats, values: Floats, first: int) -> Floats:
    """Row × month from `first` on × column: the weighted sum of the earlier months' values."""
    is_before = np.arange(len(values))[:, None] < np.arange(first, len(values) + 1)
    spread = (is_before[:, :, None] * values[:, None, :]).reshape(len(values), -1)
    return (weights @ spread).reshape(len(weights), is_before.shape[1], -1)
