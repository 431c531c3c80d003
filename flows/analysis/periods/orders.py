"""Orders in long form."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ....core.arrays import Columns, Floats, Ints
from ....core.periods.history import Reals


@dataclass(frozen=True)
class PeriodOrders(Columns):
    """One entry for each product and selling period, by product and then by day."""

    row: Ints  # in the catalog
    day: Ints  # the period's first, counted from 1970-01-01
    length: Ints  # of the period, in days
    quantity: Floats
    expected_demand: Floats
    expected_leftover: Floats

    @classmethod
    def of(cls, rows: Ints, days: Ints, length: int, *amounts: Reals) -> Self:
        """From the three amounts, each with a row for each of `rows` and a column a period."""
        row, day = np.repeat(rows, len(days)), np.tile(days, len(rows))
        flat = (np.asarray(each, dtype=float).ravel() for each in amounts)
        return cls(row, day, np.full(len(row), length), *flat)

    @classmethod
    def merged(cls, parts: list[Self]) -> Self:
        if len(parts) == 1:
            return parts[0]
        nothing = np.zeros(0, dtype=np.int64)
        joined = cls.concatenate([cls.of(nothing, nothing, 1, *np.zeros((3, 0))), *parts])
        return joined[np.argsort(joined.row, kind="stable")]
