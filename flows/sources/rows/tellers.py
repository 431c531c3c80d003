"""Finding the columns that may say what kind of row each is, by their headings or their values."""

import re
from dataclasses import dataclass
from typing import Literal

from ..layouts.header import Header
from ..layouts.total_labels import cells_among
from ..table import Column
from . import headings
from .meanings import VOID_SPELLINGS, Meaning, meanings_of

MOST_KINDS = 200  # a column with more values holds no kinds
_OF_OTHER_THINGS = re.compile(
    r"pay|tender|zahl|paiement|pago|customer|client|kunde|member|subscr|account|supplier|vendor"
    r"|product|stock|store|shop|staff|employee|user"
)


@dataclass(frozen=True)
class Teller:
    at: int
    # What its heading promises. An "other" one has to prove itself by its values.
    heading: Literal["status", "type", "bare type", "other"]
    flag: Meaning | None = None  # what a yes means, in a column of yes and no

    @property
    def is_type(self) -> bool:
        return self.heading != "status" and not self.flag


def tellers_in(header: Header, free: list[int]) -> list[Teller]:
    return list(filter(None, (_teller(header, at) for at in free)))


def tellers_of_voids(header: Header, columns: dict[int, Column]) -> list[Teller]:
    """Whatever its heading, a column may say "void" in a row far below the first."""
    return [
        Teller(at, "other")
        for at, column in columns.items()
        if column.is_text
        and not _OF_OTHER_THINGS.search(header.keys[at])
        and cells_among(column, VOID_SPELLINGS).any()
    ]


def _teller(header: Header, at: int) -> Teller | None:
    key = header.keys[at]
    if key in headings.FLAGS:
        return Teller(at, "other", headings.FLAGS[key])
    if key in headings.STATUSES:
        return Teller(at, "status")
    if key in headings.TYPES | headings.BARE_TYPES:
        return Teller(at, "type" if key in headings.TYPES else "bare type")
    if _OF_OTHER_THINGS.search(key):
        return None
    found = meanings_of(header.sample(at), key)
    telling = [meaning for meaning in found if meaning > Meaning.PLAIN]
    is_telling = {Meaning.SALE, Meaning.OUT} & set(telling) and 2 * len(telling) > len(found)
    is_named = key in headings.VAGUE_KINDS or key.endswith("status")
    return Teller(at, "other") if is_telling or is_named or Meaning.VOID in found else None
