"""Reports that give revenue or budgets beside the units sold."""

import numpy as np

from ....core.arrays import Bools
from ...base.arrow import from_texts
from .. import vocabulary as words
from ..coded import Coded
from ..findings import Findings, quoted, quoted_list
from ..table import Column
from .header import Header
from .total_labels import cells_among

_OTHER_SPELLINGS = from_texts(
    [
        spell(word)
        for word in words.OTHER_MEASURES
        for spell in (str.lower, str.capitalize, str.upper, str.title)
    ]
)
_RETURNS = words.keys("returns, Retouren")  # these rows are subtracted
_MOST_MEASURES = 12


def other_measures(
    header: Header, at: int, column: Column, product: Coded, findings: Findings
) -> Bools:
    """The rows to leave out, if the column tells 'Units' or 'Actual' from 'Revenue' or 'Budget'."""
    none = np.zeros(len(column), dtype=bool)
    if not cells_among(column, _OTHER_SPELLINGS).any():
        return none
    labels = column.coded()
    if len(labels.texts) > _MOST_MEASURES:
        return none
    texts = labels.texts.to_pylist()
    sold = [text for text in texts if words.header_key(text) in words.SOLD_MEASURES]
    if len(sold) != 1:
        return none
    others = [text for text in texts if text not in ("", *sold, header.names[at])]
    others = [text for text in others if words.header_key(text) not in _RETURNS]
    is_other: Bools = np.isin(texts, others)[labels.codes]
    if product.codes.shape[1] > 1:
        products = product.codes[0]
        is_shared = np.isin(products, products[labels.equals(sold[0])]) | product.equals("")[0]
        if is_shared[is_other].mean() <= 0.5:
            return none  # kinds of product, not measures of one
    findings.notice(
        f"{header.table.place}: used the rows where {header.title(at)} says {quoted(sold[0])}, "
        f"and left out {quoted_list(others, most=_MOST_MEASURES)}."
    )
    return is_other
