"""How well a regression would have forecast past months, each from the months before it."""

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
    actual, is_scored = np.nan_to_num(quantity[:, first:]), is_scored[:, first:]
    is_signed = (quantity < 0).any(axis=1, keepdims=True)
    means = np.where(is_signed, means, np.maximum(means, 0))[:, :-1]
    squares = (actual - means) ** 2 * variances[:, -1:] / variances[:, :-1]
    least = (_ROUNDING_ERROR * np.nanmax(np.abs(quantity), axis=1, keepdims=True)) ** 2
    variance = np.maximum(np.mean(squares, axis=1, where=is_scored, keepdims=True), least)
    losses = (np.log(2 * np.pi * variance) + squares / variance) / 2
    # All that a normal demand puts under zero counts for a month without a sale.
    is_zero = (actual == 0) & is_scored & ~is_signed
    losses[is_zero] = -log_ndtr((-means / np.sqrt(variance))[is_zero])
    return np.asarray(np.mean(losses, axis=1, where=is_scored))


def _forecasts(quantity: Floats, first: int, model: int) -> tuple[Floats, Floats]:
    """Product × month from `first` to the coming one: the mean and its error's variance."""
    month_count = quantity.shape[1]
    targets = np.arange(first, month_count + 1)
    is_before = np.arange(month_count)[:, None] < targets
    months, target_months = past_regressors(month_count), regressors(targets - month_count)
    observed = ~np.isnan(quantity)

    def sums_before_each_target(weights: Floats, values: Floats) -> Floats:
        spread = (is_before[:, :, None] * values[:, None, :]).reshape(month_count, -1)
        return (weights @ spread).reshape(len(weights), len(targets), -1)

    one_of_each, calendar = distinct_rows(np.packbits(observed, axis=1).astype(np.int64))
    gram = sums_before_each_target(observed[one_of_each].astype(float), term_products(months))
    gram = gram.reshape(len(one_of_each), len(targets), len(TERMS), len(TERMS))
    gains = np.einsum("ctij,tj->cti", solve_model(gram, target_months, model)[1], target_months)
    moments = sums_before_each_target(np.where(observed, quantity, 0), months)
    variances = 1 + np.einsum("cti,ti->ct", gains, target_months)
    return np.einsum("pti,pti->pt", gains[calendar], moments), variances[calendar]
