"""The part of a regression that depends only on which months were observed.

Most products of a catalog share a few such calendars, so it is worked out once for each.
"""

from dataclasses import dataclass

import numpy as np

from ...arrays import Bools, Floats, Ints
from .terms import TERMS, past_regressors, regressors, solve_model

COMING_MONTH = regressors(np.array([0]))[0]


@dataclass(frozen=True)
class Design:
    calendar: Ints  # for each product, its row in the arrays below
    observed: Bools  # calendar × month
    model: Ints  # after any fallback
    inverse_gram: Floats  # calendar × term × term

    @classmethod
    def of(cls, observed: Bools, wanted_model: Ints) -> "Design":
        first, calendar = distinct_rows(np.column_stack([np.packbits(observed, 1), wanted_model]))
        observed = observed[first]
        months = past_regressors(observed.shape[1])
        gram = (observed @ term_products(months)).reshape(-1, len(TERMS), len(TERMS))
        used, inverses = wanted_model[first], np.empty(gram.shape)
        for model in np.unique(used).tolist():
            rows = wanted_model[first] == model
            used[rows], inverses[rows] = solve_model(gram[rows], COMING_MONTH, model)
        return cls(calendar, observed, used, inverses)

    @property
    def leverage(self) -> Floats:
        """Variance of the coming month's fitted value, over that of one month's demand."""
        return np.asarray(np.einsum("i,cij,j", COMING_MONTH, self.inverse_gram, COMING_MONTH))


def term_products(months: Floats) -> Floats:
    """What each month adds to X'X, flattened."""
    return (months[:, :, None] * months[:, None, :]).reshape(len(months), -1)


def distinct_rows(small_numbers: Ints) -> tuple[Ints, Ints]:
    """One row number for each distinct row of bytes, and which of them each row equals."""
    rows = np.ascontiguousarray(small_numbers, dtype=np.uint8)
    keys = rows.view(f"V{rows.shape[1]}").ravel()
    _, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
    return first, inverse
