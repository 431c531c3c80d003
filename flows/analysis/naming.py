"""Products in a sentence."""

from collections.abc import Sequence

from ...core.arrays import Ints
from ..base.inputs import Catalog
from ..base.wording import listed

MOST_NAMED = 3


def named(catalog: Catalog, rows: Ints | Sequence[int]) -> str:
    """By their names where those tell them apart, else by their ids."""
    first = [int(row) for row in rows[:MOST_NAMED]]
    ids = [catalog.product_id[row].as_py() for row in first]
    names = [catalog.name[row].as_py() or id_ for row, id_ in zip(first, ids, strict=True)]
    return listed(names if len(set(names)) == len(names) else ids, total=len(rows))
