"""Rows whose labels say that they are totals, or hold another measure than the units sold."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ....core.arrays import Bools
from ...base.arrow import from_texts, matches, to_flags, to_ints
from .. import vocabulary as words
from ..coded import Coded, flags_at
from ..findings import Findings, quoted, quoted_list
from ..table import RawColumn
from .header import Header

_SAMPLE = 2_000
_MOST_GROUPS = 200  # a column with more values in the sample holds receipts or names
_ANY_TOTAL = f"{words.TOTAL}|{words.SUBTOTAL}"
_TOTAL_SPELLINGS = from_texts(
    [spell(word) for word in words.TOTAL_WORDS for spell in (str.capitalize, str.upper, str.title)]
    + ["total", "All", "ALL", "(All)"]
    + [
        spell(f"{word} {places}")
        for word in ("all", "total")
        for places in ("stores", "shops", "branches", "locations", "sites", "regions", "channels")
        for spell in (str.capitalize, str.upper, str.title)
    ]
)
_OTHER_SPELLINGS = from_texts(
    [
        spell(word)
        for word in words.OTHER_MEASURES
        for spell in (str.lower, str.capitalize, str.upper, str.title)
    ]
)
_RETURNS = words.keys("returns, Retouren")  # these rows are subtracted
_MOST_MEASURES = 12


def total_rows(
    id_parts: list[Coded],
    date_parts: list[Coded],
    product: Coded,
    catalog_ids: pa.Array | None,
    *,
    is_wide: bool,
) -> tuple[Bools, Bools]:
    """The rows that are totals by their labels, and those that are if their figures add up."""
    is_total, says_so, may_be = np.zeros((3, (id_parts + date_parts)[0].codes.size), dtype=bool)
    for part in date_parts:
        is_total |= part.matching(_ANY_TOTAL)
    for part in id_parts:
        if (is_suspect := matches(part.texts, _ANY_TOTAL)).any():
            # "Colgate Total" on a dated row is a product; "Bakery Total" without one is not.
            is_undated = date_parts[-1].equals("") if date_parts and not is_wide else is_wide
            may_be |= is_suspect[part.codes]
            says_so |= part.matching(words.TOTAL) | (is_suspect[part.codes] & is_undated)
            says_so |= part.matching(words.PLAINLY_SUBTOTAL)
    if may_be.any():
        is_unlisted = _unlisted(np.ones(len(product.texts), bool), product.texts, catalog_ids)
        may_be &= is_unlisted[product.codes[0]]
        is_total |= says_so & may_be
    return is_total, may_be


def parent_rows(labels: Coded, product: Coded, catalog_ids: pa.Array | None) -> Bools:
    """A pivot table indents the rows that a row sums up."""
    lengths = (to_ints(pc.utf8_length(t)) for t in (labels.texts, pc.utf8_ltrim(labels.texts, " ")))
    indent = np.subtract(*lengths)[labels.codes]
    is_parent = np.append(np.diff(indent) > 1, False) & ~labels.equals("")
    if np.count_nonzero(indent > 1) < indent.size / 2:  # stray spaces, or none
        return np.zeros(indent.size, dtype=bool)
    is_unlisted = _unlisted(np.ones(len(product.texts), bool), product.texts, catalog_ids)
    return np.asarray(is_parent & is_unlisted[product.codes[0]])


def rows_saying_total(column: RawColumn, *, is_name: bool) -> Bools:
    """Such as "Bread Total" among categories, but not "Colgate Total" among the products' names."""
    says_so = cells_among(column, _TOTAL_SPELLINGS)
    if not is_name and len(column.part(0, _SAMPLE).coded().texts) < _MOST_GROUPS:
        says_so = says_so | column.coded().matching(words.SUBTOTAL)
    return says_so


def cells_among(column: RawColumn, texts: pa.Array) -> Bools:
    """Without coding the column, which costs much where its cells all differ."""
    if column.is_coded:
        coded = column.coded()
        return flags_at(to_flags(pc.is_in(coded.texts, texts)), coded.codes)
    return to_flags(pc.is_in(column.cells, texts).combine_chunks())


def _unlisted(is_suspect: Bools, texts: pa.Array, catalog_ids: pa.Array | None) -> Bools:
    """What the catalog lists is a product, whatever it is called."""
    if catalog_ids is None or not is_suspect.any():
        return is_suspect
    return is_suspect & ~to_flags(pc.is_in(texts, catalog_ids))


def other_measures(
    header: Header, at: int, column: RawColumn, product: Coded, findings: Findings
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
