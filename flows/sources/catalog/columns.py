"""Which of a catalog's columns hold what, and which of its rows are products."""

import re
from dataclasses import dataclass

import numpy as np

from ....core.arrays import Bools
from ...base.wording import listed
from ...settings.inputs import InputSettings
from .. import vocabulary as words
from ..findings import Findings, Problem, rows_listed
from ..layouts.header import Header, MissingColumnError
from ..table import Coded
from ..values import ids
from ..values.numbers import Numbers

AMOUNTS = (words.PRICE, words.COST, words.DISPOSAL_COST, words.SHORTAGE_COST, words.TARGET_PROFIT)
REQUIRED = ("price", "cost")


@dataclass(frozen=True)
class CatalogLayout:
    header: Header
    ids: list[int]
    amounts: dict[str, int]
    texts: dict[str, int]  # name and peer_group

    @property
    def is_complete(self) -> bool:
        return all(name in self.amounts for name in REQUIRED)


def catalog_layout(header: Header, settings: InputSettings) -> CatalogLayout:
    id_columns = _id_columns(header, settings)
    amounts: dict[str, int] = {}
    for role in (*AMOUNTS, words.SALVAGE_VALUE):
        option = f"{role.name}_column"
        given = getattr(settings, option, None)
        taken = [*id_columns, *amounts.values()]
        if role.name not in REQUIRED:  # such as a 'target' of "women", or a 'disposal' of "compost"
            synonyms = header.having((role.likely | role.possible) - {words.header_key(role.name)})
            taken += filter(header.holds_words, synonyms)
        if (column := header.find(role, given, option, taken)) is not None:
            amounts[role.name] = column
    texts = {}
    if settings.name_column:
        texts["name"] = header.named(settings.name_column, "name_column")
    elif names := header.candidates(words.NAME, id_columns):
        texts["name"] = names[0]
    layout = CatalogLayout(header, id_columns, amounts, texts)
    below = header.table.top[header.index + 1 :] if header.table.is_laid_out else []
    if not layout.is_complete and any(
        words.header_key(cell) in words.PRICE.likely for row in below[:50] for cell in row
    ):
        raise header.lacks("the price", "price_column")  # a title: the real header is below
    if settings.group_by:
        texts["peer_group"] = header.named(settings.group_by, "group_by")
    return layout


def _id_columns(header: Header, settings: InputSettings) -> list[int]:
    if settings.id_column and not settings.catalog_id_column:
        try:
            return header.id_columns(settings.id_column, "id_column")
        except MissingColumnError:
            pass  # the option was for the demand alone
    found = header.id_columns(settings.catalog_id_column, "catalog_id_column")
    if not found and not header.table.is_laid_out and header.names[:1] == [""]:
        return [0]  # a frame's unnamed index
    if not found:
        raise header.lacks("the product id", "catalog_id_column")
    return found


def describe_layout(layout: CatalogLayout, findings: Findings) -> None:
    header = layout.header
    roles = {"product_id": layout.ids[0], **layout.texts, **layout.amounts}
    sources = {name: header.title(at) for name, at in roles.items()}
    sources["product_id"] = listed([header.title(at) for at in layout.ids], most=5)
    is_tidy = all(header.names[at] == name for name, at in roles.items() if name != "peer_group")
    # An amount under a name that was not recognised would otherwise count as 0 unnoticed.
    unused = (key for at, key in enumerate(header.keys) if at not in roles.values())
    is_tidy &= not any(
        re.search("cost|price|profit|target|dispos|short|salv", key) for key in unused
    )
    used = ", ".join(f"{name.replace('_', ' ')} from {title}" for name, title in sources.items())
    findings.understood(header.summary(used, [*layout.ids, *roles.values()]), is_obvious=is_tidy)


def product_rows(
    layout: CatalogLayout, product: Coded, numbers: dict[str, Numbers], findings: Findings
) -> Bools:
    """All rows but blank ones, totals, notes, units and repeats of the header."""
    header = layout.header
    has_id = ~ids.is_blank(product)[product.codes]
    has_number = np.zeros_like(has_id)
    has_text = np.zeros_like(has_id)
    for column in numbers.values():
        has_number |= ~np.isnan(column.value)
        has_text |= column.is_unreadable
    is_aside = np.zeros_like(has_id)
    if header.table.is_laid_out and has_id.size:
        is_aside = product.equals(ids.JOINER.join(header.names[at] for at in layout.ids))
        is_aside &= ~has_number
        is_aside[0] |= header.has_units_row(list(layout.amounts.values()))
        is_aside |= ~has_id & ~has_number & has_text
        # Below a blank row, with no amount anywhere further down: notes.
        is_after_gap = np.maximum.accumulate(~has_id & _is_below_last(has_number))
        if is_after_gap.any() and has_number.any():
            is_aside |= is_after_gap & product.matching(r".*[\s:].*")
        if not has_number.all():
            is_aside |= ~has_number & product.matching(r"```.*|# .*|\(\d+ rows?.*\)")
        may_be_total = product.matching(words.TOTAL) | (~has_id & has_number)
        for row in np.flatnonzero(may_be_total)[-50:]:
            is_aside[row] |= _is_total(int(row), may_be_total, numbers, bool(has_id[row]))
    if is_aside.any():
        rows = rows_listed(is_aside, header.first_row_number)
        findings.notice(f"{header.table.place}: left out {rows}, being totals, headings or notes.")
    message = "this row has amounts but no product id. Give it one, or delete the row."
    findings.refuse_each(
        ~has_id & (has_number | has_text) & ~is_aside,
        lambda row: Problem(header.table.place, header.first_row_number + row, message),
    )
    return np.asarray(has_id & ~is_aside)


def _is_below_last(flags: Bools) -> Bools:
    return ~np.maximum.accumulate(flags[::-1])[::-1]


def _is_total(row: int, may_be_total: Bools, numbers: dict[str, Numbers], has_id: bool) -> bool:
    """A product may be called Total, but its price is not the sum of the others."""
    if has_id and all(np.isnan(numbers[name].value[row]) for name in REQUIRED if name in numbers):
        return True
    for column in numbers.values():
        others, own = column.value[~may_be_total], column.value[row]
        others = others[~np.isnan(others)]
        if not np.isnan(own) and not (others.size > 1 and np.isclose(own, others.sum(), rtol=1e-3)):
            return False
    return True
