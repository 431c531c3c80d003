"""Which product each row is about, where the id column does not say so by itself."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from ....core.arrays import Bools, Ints
from ...base.arrow import from_texts, matches
from ...base.wording import counted
from .. import vocabulary as words
from ..coded import Coded
from ..findings import Findings
from ..table import Column
from ..values import ids
from .layout import Layout

_NONE, _SEVERAL = -1, -2


def needs_spare_ids(layout: Layout, catalog_ids: pa.Array | None) -> bool:
    """A table of typed columns reads only those that it must."""
    if not layout.spare_ids or layout.header.table.is_laid_out:
        return bool(layout.spare_ids)
    first = layout.header.first_cells(layout.ids[0])
    return "" in first or (
        catalog_ids is not None and not _listed(from_texts(first), catalog_ids).any()
    )


def keyed_as_the_catalog(
    layout: Layout, columns: dict[int, Column], catalog_ids: pa.Array | None
) -> Layout:
    """A till gives both SKU and name, and the catalog may go by either."""
    spares = [at for at in layout.spare_ids if at in columns]
    if not spares or catalog_ids is None:
        return layout
    if _listed(from_texts(layout.header.sample(layout.ids[0])), catalog_ids).any():
        return layout
    if _listed(ids.read_ids(columns[layout.ids[0]]).texts, catalog_ids).any():
        return layout
    for at in spares:
        texts = ids.read_ids(columns[at]).texts
        if 2 * np.count_nonzero(_listed(texts, catalog_ids)) >= max(len(texts), 1):
            others = [each for each in layout.ids + spares if each != at]
            return replace(layout, ids=[at], spare_ids=others)
    return layout


def with_blanks_named(
    product: Coded,
    layout: Layout,
    columns: dict[int, Column],
    catalog_ids: pa.Array | None,
    findings: Findings,
) -> Coded:
    """A row without an id takes the one that its name has elsewhere, or else goes by its name."""
    header = layout.header
    for at in (at for at in layout.spare_ids if at in columns):
        lacks_id = product.equals("")
        if not lacks_id.any():
            break
        name = ids.read_ids(columns[at])
        if catalog_ids is None:
            found = _ids_by_name(product, name, np.arange(len(product.texts)))
            is_usable = (found == _NONE) & ~matches(name.texts, f"{words.TOTAL}|{words.SUBTOTAL}")
        else:
            rows = ids.catalog_rows(product.texts, catalog_ids, Findings())
            found = _ids_by_name(product, name, np.where(rows < 0, -1 - np.arange(rows.size), rows))
            has_listed_id = (found >= 0) & (rows[np.maximum(found, 0)] >= 0)
            is_usable = _listed(name.texts, catalog_ids) & ~has_listed_id
        found = np.where(is_usable, len(product.texts) + np.arange(found.size), found)
        found[ids.is_blank(name)] = _NONE
        is_named = lacks_id & (found[name.codes] >= 0)
        if is_named.any():
            shared = Coded.of(pa.chunked_array([product.texts, name.texts]))
            codes = np.where(is_named, found[name.codes], product.codes)
            product = Coded(shared.texts, shared.codes[codes])
            findings.notice_in(
                header.table.place,
                f"{header.title(layout.ids[0])} is blank in "
                f"{counted(int(is_named.sum()), 'row')}, which went by {header.title(at)}.",
            )
    return product


def _ids_by_name(product: Coded, name: Coded, identity: Ints) -> Ints:
    """For each name the code of its id. Spellings of one id have one `identity`."""
    has_id = ~product.equals("")
    names, codes = name.codes[has_id], product.codes[has_id]
    found = np.full(len(name.texts), _NONE)
    found[names] = codes
    found[names[identity[found[names]] != identity[codes]]] = _SEVERAL
    return found


def _listed(texts: pa.Array, catalog_ids: pa.Array) -> Bools:
    return ids.catalog_rows(texts, catalog_ids, Findings()) >= 0
