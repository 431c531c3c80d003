"""Reports that name a product once, as a heading over its rows."""

import numpy as np
import pyarrow as pa

from ....core.arrays import Bools
from ...base.arrow import from_texts
from ...settings.inputs import InputSettings
from .. import vocabulary as words
from ..coded import Coded
from .date_columns import is_date
from .header import Header
from .outlines import last_where


def heading_columns(
    header: Header, dates: list[int], quantity: list[int], settings: InputSettings
) -> list[int]:
    """The columns whose text stands only on rows of its own. There is one for each depth."""
    if not (dates and quantity and header.table.is_laid_out) or header.is_standard:
        return []
    is_dated = [
        is_date(text, settings) or (len(dates) > 1 and text != "")
        for text in header.first_cells(dates[-1])
    ]
    if not any(is_dated) or is_dated[0]:
        return []

    def heads(at: int) -> bool:
        cells = list(zip(header.first_cells(at), is_dated, strict=True))
        is_above = any(text for text, _ in cells[: is_dated.index(True)])
        return is_above and (at in dates or not any(text and dated for text, dated in cells))

    named = header.having(words.PRODUCT_ID.likely | words.PRODUCT_ID.possible)
    named = [at for at in named or header.having(words.LAST_RESORT_IDS[0]) if header.sample(at)]
    if settings.id_column:
        named = header.id_columns(settings.id_column, "id_column")
    if named:
        return named if len(named) == 1 and heads(named[0]) else []
    unnamed = [at for at in range(dates[0]) if not header.names[at] and heads(at)]
    return unnamed or list(filter(heads, range(dates[0] + 1)))[-1:]


def under_headings(parts: list[Coded], is_dated: Bools) -> tuple[Coded, Bools]:
    """Each row's product, and which rows are headings or the totals that end them."""
    shared = Coded.of(pa.chunked_array([from_texts([""]), *(part.texts for part in parts)]))
    codes, start = np.zeros(is_dated.size, np.int32), 1
    for part in parts:
        own = shared.codes[start:][part.codes]
        codes, start = np.where(own > 0, own, codes), start + len(part.texts)
    is_heading = (codes > 0) & ~is_dated
    labels = Coded(shared.texts, codes)
    # "Colgate Total" heads its rows, where "Total for Colgate" ends them.
    ends = labels.matching(rf"{words.TOTAL}|(?:{'|'.join(words.TOTAL_WORDS)}) (?:for|für|pour) .*")
    above = last_where(is_heading)
    products = np.where(is_dated & is_heading[above] & ~ends[above], codes[above], 0)
    return Coded(shared.texts, products.astype(np.int32)), is_heading
