"""Least squares for every product at once. The steady model is the paper's x̄ and s."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Columns, Floats, Ints
from ...estimate import DemandFit
from .design import COMING_MONTH, Design
from .terms import STEADY, USES_TERM, past_regressors

# Residuals this small, against the spread of demand, are rounding error.
_EXACT_FIT = 1e-7


@dataclass(frozen=True)
class Regression(Columns):
    model: Ints  # position in SHAPES, after any fallback
    months: Ints
    average_demand: Floats  # of its absolute value, should some be negative
    coefficients: Floats  # product × term
    fit: DemandFit  # for the coming month


def regress(quantity: Floats, model: int | Ints) -> tuple[Regression, Floats]:
    """Fit a model to each row of monthly demand, and give the residuals too.

    NaN marks an unobserved month, which keeps its place in the calendar. No row may be constant.
    """
    observed = ~np.isnan(quantity)
    months = observed.sum(axis=1)
    average = np.where(observed, quantity, 0).sum(axis=1) / months
    centred = np.where(observed, quantity - average[:, None], 0)
    design = Design.of(observed, np.broadcast_to(model, months.shape))
    used = design.model[design.calendar]

    # einsum, because BLAS may round two identical products differently and so break their tie.
    terms = np.ascontiguousarray(past_regressors(quantity.shape[1]).T)
    moments = np.einsum("pm,tm->pt", centred, terms)
    moments[:, 0] = 0
    coefficients = np.einsum("pst,pt->ps", design.inverse_gram[design.calendar], moments)
    residuals = np.where(observed, centred - np.einsum("pt,tm->pm", coefficients, terms), 0)
    squares = np.einsum("pm,pm->p", residuals, residuals)

    is_exact = squares < _EXACT_FIT**2 * np.einsum("pm,pm->p", centred, centred)
    if is_exact.any():  # A perfect line would claim certainty.
        return regress(quantity, np.where(is_exact, STEADY, used))

    coefficients[:, 0] += average
    degrees_of_freedom = (months - USES_TERM.sum(axis=1)[used]).astype(float)
    mean = (coefficients * COMING_MONTH).sum(axis=1)
    is_signed = (quantity < 0).any(axis=1)  # a profit, not a demand
    average[is_signed] = np.nanmean(np.abs(quantity[is_signed]), axis=1)
    fit = DemandFit(
        mean=np.where(is_signed, mean, np.maximum(mean, 0)),
        sd=np.sqrt(squares / degrees_of_freedom),
        effective_months=np.where(used == STEADY, months, 1 / design.leverage[design.calendar]),
        degrees_of_freedom=degrees_of_freedom,
    )
    residuals[~observed] = np.nan
    return Regression(used, months, average, coefficients, fit), residuals
