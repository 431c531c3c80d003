"""The demand's products: one id for each, spelled as in the catalog, with its name and group."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ....core.arrays import Bools, Ints
from ...base.arrow import from_numpy, from_texts, looked_up, matches, take, to_flags
from ..coded import Coded
from ..entries import Codes
from ..findings import Findings, Problem, quoted, quoted_list
from ..values import ids
from .counting import Counted
from .lines import Lines

_ROUNDED = r"\d(?:[.,]\d+)?E\+\d{2,3}|\d[.,]\d+E\d\d"
_PADDED = r"\d{6}0{5,}"  # the same, saved again as a plain number
_SHOWN_DIGITS = 6


@dataclass(frozen=True)
class ProductCodes:
    ids: pa.Array
    codes: list[Codes]  # for each table, its cells' positions among the ids
    catalog_rows: Ints | None  # -1 for an id that the catalog lacks


def shared_products(
    tables: Sequence[Lines], catalog_ids: pa.Array | None, findings: Findings
) -> ProductCodes:
    own = [lines.cells.product for lines in tables]
    texts, recoding = own[0].texts, None
    if len(own) > 1:
        shared = Coded.of(pa.chunked_array([product.texts for product in own]))
        texts, recoding = shared.texts, shared.codes
    spelled, rows = _spelled(texts, catalog_ids, findings)
    if not spelled.equals(texts):
        merged = Coded.of(spelled)
        texts, recoding = merged.texts, merged.codes if recoding is None else merged.codes[recoding]
        if rows is not None:
            rows = rows[np.unique(merged.codes, return_index=True)[1]]
    if recoding is None:
        return ProductCodes(texts, [own[0].codes], rows)
    pieces = np.split(recoding, np.cumsum([len(product.texts) for product in own])[:-1])
    return ProductCodes(
        texts, [looked_up(p, each.codes) for p, each in zip(pieces, own, strict=True)], rows
    )


def _spelled(
    texts: pa.Array, catalog_ids: pa.Array | None, findings: Findings
) -> tuple[pa.Array, Ints | None]:
    if catalog_ids is None:  # only an apostrophe before a number is plainly the spreadsheet's
        if to_flags(pc.starts_with(texts, "'")).any():
            texts = pc.replace_substring_regex(texts, r"^'(\d+)$", r"\1")
        return _in_one_case(texts, findings), None
    rows = ids.catalog_rows(texts, catalog_ids, findings)
    return pc.coalesce(catalog_ids.take(from_numpy(rows, present=rows >= 0)), texts), rows


def _in_one_case(texts: pa.Array, findings: Findings) -> pa.Array:
    """Names that differ only in case are one product. Codes need not be."""
    lower = Coded.of(pc.utf8_lower(texts))
    if len(lower.texts) == len(texts) or len(lower.texts) == len(texts.unique()):
        return texts
    twins = np.flatnonzero(lower.codes == np.argmax(np.bincount(lower.codes)))
    is_name = matches(lower.texts, r"\pL{3,}|.*\pL{3} .*")[lower.codes]
    apart = "kept apart. A catalog that lists one spelling joins them."
    outcome = "taken for one product." if is_name[twins].all() else apart
    findings.notice(
        f"Ids such as {quoted_list(take(texts, twins).to_pylist())} differ only in the letters' "
        f"case, and were {outcome}"
    )
    first = np.unique(lower.codes, return_index=True)[1][lower.codes]
    return take(texts, np.where(is_name, first, np.arange(len(texts))))


def refuse_rounded_ids(
    lines: Lines, counted: Counted, products: ProductCodes, catalog_ids: pa.Array | None
) -> None:
    """4.00638E+12 may stand for any number of barcodes, and their sales would be lost or mixed."""
    rows, ids_ = products.catalog_rows, products.ids
    suspects = np.flatnonzero(matches(ids_, f"{_ROUNDED}|{_PADDED}"))
    if suspects.size:
        suspects = np.intersect1d(suspects, counted.measured.entries.product)
    texts = take(ids_, suspects[:100]).to_pylist()
    is_own = [True] * len(texts) if rows is None else (rows[suspects[:100]] >= 0).tolist()
    long_ids = np.empty(0)
    if texts and catalog_ids is not None:
        long_ids = np.array(
            catalog_ids.filter(from_numpy(matches(catalog_ids, r"\d{9,}"))).to_pylist(), float
        )
    # One barcode may end in zeros, but not all of them.
    are_padded = (
        bool(texts) and 1 < sum(len(t) > 11 for t in texts) >= matches(ids_, r"\d{12,}").sum()
    )
    texts = [
        text
        for text, own in zip(texts, is_own, strict=True)
        if ((are_padded or not text.isdigit()) if own else _stands_for_any(text, long_ids))
    ]
    if texts:
        mapping = lines.mapping
        where = lines.header.title(mapping.product[0]) if mapping.product else "the header"
        message = (
            f"a spreadsheet has rounded long ids in {where}, such as {quoted(texts[0])}, so their "
            "products cannot be told apart. Export it again, and do not save it from a spreadsheet "
            "unless that column is text."
        )
        if mapping.name is None or catalog_ids is not None:
            lines.findings.refuse(Problem(lines.place, None, message))
        else:
            message = f"{lines.place}: {message} Or go by their names, with --id-column."
            lines.findings.ask(message, id_column=mapping.name_of(mapping.name))


def _stands_for_any(text: str, numbers: np.ndarray) -> bool:
    digits = len(text.upper().partition("E")[0].replace(",", "").replace(".", ""))
    value = float(text.replace(",", "."))
    return bool((np.abs(numbers - value) <= value * 10.0 ** (1 - min(digits, _SHOWN_DIGITS))).any())


def latest_labels(
    tables: Sequence[tuple[Lines, Counted]], count: int, column: Callable[[Lines], int | None]
) -> pa.Array:
    """For each product what the column says on its latest line that fills it; else null."""
    texts, latest = [from_texts([])], np.full(count, -1, np.int64)
    for lines, counted in tables:
        if (at := column(lines)) is None:
            continue
        labels, entries = lines.labels(at), counted.measured.entries
        codes = np.broadcast_to(labels.codes, counted.is_entry.shape)[counted.is_entry]
        is_filled: Bools = ~ids.is_blank(labels)[codes]
        # The day above the label's position, so that the largest is the latest.
        key = ((entries.day.astype(np.int64) + 2**20) << 32) + codes + sum(map(len, texts))
        np.maximum.at(latest, entries.product[is_filled], key[is_filled])
        texts.append(labels.texts)
    return pa.concat_arrays(texts).take(from_numpy(latest & (2**32 - 1), present=latest >= 0))
