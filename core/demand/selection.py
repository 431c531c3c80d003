"""Choosing one model for the whole catalog, by how well each forecast past months.

A choice for each product would fit its noise, and its limits would be too narrow.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from .design import distinct_rows, term_products
from .models import MODELS, STEADY, TERMS, past_regressors, regressors, solve_models

FORECAST_MONTHS = 24
CLEAR_GAIN = 0.05  # in mean log squared error
FEWEST_MONTHS_BEFORE = min(model.fewest_months for model in MODELS[1:])
FEWEST_FORECASTS = 3
# No one product, with a perfect forecast say, may decide for the catalog.
_GREATEST_RATIO = 1e3


@dataclass(frozen=True)
class ModelChoice:
    model: int
    error_ratio: float  # the best other model's squared error over steady's, as a geometric mean
    product_count: int  # products with enough history to take part


def log_error_ratios(quantity: Floats) -> Floats:
    """Product × model: log of its squared one-month-ahead error over the steady model's.

    Each of the last months is forecast from the months before it alone. Those forecasts had
    less history than the coming month's will, which handicaps the larger models, so each error
    is rescaled to the coming month's leverage. A product with too few forecasts has NaN.
    """
    month_count = quantity.shape[1]
    scored = slice(max(month_count - FORECAST_MONTHS, 0), month_count)
    targets = np.arange(scored.start, month_count + 1)  # the scored months, then the coming one
    is_before = np.arange(month_count)[:, None] < targets
    months, target_months = past_regressors(month_count), regressors(targets - month_count)
    observed = ~np.isnan(quantity)
    known = np.where(observed, quantity, 0)

    def sums_before_each_target(weights: Floats, values: Floats) -> Floats:
        spread = (is_before[:, :, None] * values[:, None, :]).reshape(month_count, -1)
        return (weights @ spread).reshape(len(weights), len(targets), -1)

    first, calendar = distinct_rows(np.packbits(observed, axis=1).astype(np.int64))
    gram = sums_before_each_target(observed[first].astype(float), term_products(months))
    gram = gram.reshape(len(first), len(targets), len(TERMS), len(TERMS))
    gains = np.einsum("mctij,tj->mcti", solve_models(gram, target_months)[1], target_months)
    variances = 1 + np.einsum("mcti,ti->mct", gains, target_months)
    is_scored = observed[first, scored] & (gram[:, :-1, 0, 0] >= FEWEST_MONTHS_BEFORE)
    weights = is_scored * variances[..., -1:] / variances[..., :-1]
    moments = sums_before_each_target(known, months)

    errors = np.empty((len(quantity), len(MODELS)))
    for model, (gain, weight) in enumerate(zip(gains, weights, strict=True)):
        forecast = np.maximum(np.einsum("pti,pti->pt", gain[calendar], moments)[:, :-1], 0)
        errors[:, model] = (weight[calendar] * (forecast - known[:, scored]) ** 2).sum(axis=1)
    takes_part = (is_scored.sum(axis=1)[calendar] >= FEWEST_FORECASTS) & (errors[:, STEADY] > 0)
    ratios = errors / np.where(takes_part, errors[:, STEADY], np.nan)[:, None]
    return np.log(np.clip(ratios, 1 / _GREATEST_RATIO, _GREATEST_RATIO))


def choose_model(log_ratios: Floats) -> ModelChoice:
    """Steady, unless another model clearly beats it. Of two equally good ones, the simpler."""
    log_ratios = log_ratios[~np.isnan(log_ratios[:, STEADY])]
    if not len(log_ratios):
        return ModelChoice(STEADY, error_ratio=1.0, product_count=0)
    means = log_ratios.mean(axis=0)
    rival = 1 + int(np.argmin(means[1:].round(9)))
    model = rival if means[rival] <= -CLEAR_GAIN else STEADY
    return ModelChoice(model, float(np.exp(means[rival])), len(log_ratios))
