"""Array types, and row-wise handling of dataclasses whose fields are all arrays."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]
Numbers: TypeAlias = Floats | Ints | float
# Single precision is ample for a forecast, and halves the time and memory that days take.
Singles: TypeAlias = NDArray[np.float32]


def broadcast(*values: Numbers) -> tuple[Floats, ...]:
    return tuple(np.broadcast_arrays(*(np.asarray(value, dtype=float) for value in values)))


def count_by_row(flags: Bools) -> Ints:
    """As `flags.sum(axis=1)`, but several times quicker for short rows."""
    kind = np.uint8 if flags.shape[1] < 256 else np.int64
    return np.asarray(np.einsum("pm->p", flags.view(np.uint8), dtype=kind), dtype=np.int64)


def unrolled(counts: Ints) -> tuple[Ints, Ints]:
    """Each position as often as its count, and 0, 1, … within each."""
    position = np.repeat(np.arange(len(counts)), counts)
    return position, np.arange(len(position)) - (np.cumsum(counts) - counts)[position]


@dataclass(frozen=True)
class Columns:
    """Base of dataclasses that hold one row a product, in arrays or in other `Columns`."""

    def __getitem__(self, rows: Any) -> Self:
        return type(self)(*(getattr(self, each.name)[rows] for each in fields(self)))

    @classmethod
    def concatenate(cls, parts: Sequence[Self]) -> Self:
        def joined(pieces: list[Any]) -> Any:
            first = pieces[0]
            is_nested = isinstance(first, Columns)
            return first.concatenate(pieces) if is_nested else np.concatenate(pieces)

        return cls(*(joined([getattr(part, each.name) for part in parts]) for each in fields(cls)))

    @classmethod
    def merge(cls, parts: Sequence[tuple[Ints, Self]]) -> Self:
        """From parts that each come with their row numbers, and between them cover every row."""
        if len(parts) == 1:
            return parts[0][1]
        order = np.argsort(np.concatenate([rows for rows, _ in parts]), kind="stable")
        return cls.concatenate([part for _, part in parts])[order]
