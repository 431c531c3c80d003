"""The cells of one demand table, with its totals, headings and notes marked.

Long and wide tables are held alike: quantities as a matrix of columns by rows, and products
and dates as codes that broadcast against it.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ....core.arrays import Bools, Floats, Ints
from ...base.arrow import from_numpy, from_texts, matches, take
from ...base.errors import InputError
from ...base.wording import counted
from ...settings.inputs import InputSettings
from .. import vocabulary as words
from ..coded import Coded
from ..columns.evidence import combined
from ..columns.headings import Topic, topics_of
from ..columns.mapping import Mapping
from ..findings import Findings, quoted
from ..layouts.header import Header
from ..layouts.outlines import dated_cells, filled_down, under_headings
from ..layouts.sheets import Sheet
from ..layouts.totals import other_measures, parent_rows, rows_saying_total, total_rows
from ..table import RawColumn, in_parallel
from ..values import ids
from ..values.date_spellings import bare_month, meanings
from ..values.dates import minutes_of_day, without_times
from ..values.moments import in_shop_time
from ..values.numbers import NumberColumn, Spellings
from ..vocabulary import PLACEHOLDERS, QUANTITY, header_key

_NONE, _SEVERAL = -1, -2
_ROUNDING = 1e-4
_MOST_HEADERS_COMPARED = 200


@dataclass(frozen=True)
class SalesCells:
    header: Header
    mapping: Mapping
    product: Coded  # codes of shape (1, rows) or (columns, 1)
    date: Coded
    quantity: NumberColumn  # column after column
    shape: tuple[int, int]
    is_header: Bools  # for each row: the header again
    is_aside: Bools  # for each row: a total, a heading or a note
    says_total: Bools  # for each row: it may be one, if its figures add up
    is_other_measure: Bools  # for each row: revenue, a budget or the like
    has_times: bool
    is_early: Bools | None  # for each row: before the shop's day starts
    is_placeholder: Bools | None  # for each row: its product is NULL or the like
    amounts_beside: list[Spellings]  # of the table's prices and revenues


def cells_of(
    sheet: Sheet,
    mapping: Mapping,
    catalog_ids: pa.Array | None,
    settings: InputSettings,
    findings: Findings,
) -> SalesCells:
    header, table, columns, count = sheet.header, sheet.header.table, sheet.columns, sheet.size
    quantity, id_parts, date_parts = in_parallel(
        lambda: NumberColumn(RawColumn.stacked([columns[at] for at in mapping.quantity])),
        lambda: [ids.read_ids(columns[at]) for at in mapping.product],
        lambda: [columns[at].coded() for at in mapping.date],
    )
    is_header, is_aside, says_total, is_other_measure = np.zeros((4, count), dtype=bool)
    for at, part in zip(mapping.product + mapping.date, id_parts + date_parts, strict=True):
        is_header |= part.equals(header.names[at]) if header.names[at] else False
    is_placeholder = None
    if id_parts:  # a size may well be "None"
        main = max(id_parts, key=lambda part: len(part.texts))
        if (is_placeholder := _placeholders(main, catalog_ids)) is not None:
            id_parts = [_blanked(part, is_placeholder) for part in id_parts]
    if mapping.spare_ids:
        id_parts = [_with_blanks_named(id_parts[0], sheet, mapping, catalog_ids, findings)]
    if mapping.name is not None and catalog_ids is None and len(id_parts) == 1:
        id_parts = [_joined_by_name(id_parts[0], ids.read_ids(columns[mapping.name]))]
    if mapping.layout == "grouped":
        id_parts, date_parts, is_aside = _grouped(sheet, mapping, id_parts, date_parts, findings)
    elif not _has_further_lines(sheet, mapping, date_parts):
        labels = filled_down(
            header, [*mapping.product, *mapping.date], id_parts + date_parts, findings
        )
        id_parts, date_parts = labels[: len(id_parts)], labels[len(id_parts) :]
    if len(date_parts) == 1:
        date_parts = [in_shop_time(date_parts[0], settings, table.place, findings)]
    timeless = [without_times(part) for part in date_parts]
    product = _products(header, mapping, id_parts)
    if len(id_parts) > 1 and not settings.id_column:  # a product that has no sizes
        bare = pc.replace_substring_regex(product.texts, f"{ids.JOINER}(?i:{words.NO_VALUE})?$", "")
        product = product.respelled(bare)
    others = [at for at in columns if at not in mapping.essentials and table.is_laid_out]
    if not mapping.quantity:
        is_unit = ~product.equals("")[0] & ~is_header
        quantity = NumberColumn(RawColumn(pa.chunked_array([from_numpy(np.ones(count), is_unit)])))
    if count:
        if is_header.any() and not mapping.is_wide:  # a product may be called as its column is
            is_header &= np.isnan(quantity.read(".").value) & np.isnan(quantity.read(",").value)
        is_total, says_total = total_rows(
            id_parts, timeless, product, catalog_ids, is_wide=mapping.is_wide
        )
        is_aside |= is_header | is_total
        is_aside[0] |= table.is_laid_out and header.has_units_row(
            [*mapping.quantity, *mapping.date]
        )
        if mapping.is_wide and len(mapping.product) == 1:
            is_aside |= parent_rows(columns[mapping.product[0]].coded(), product, catalog_ids)
        for at in (at for at in others if columns[at].is_text):
            says_total |= rows_saying_total(
                columns[at], is_name=header.keys[at] in words.KNOWN_HEADERS
            )
            if not header.is_standard:
                is_other_measure |= other_measures(header, at, columns[at], product, findings)
        _refuse_split_numbers(sheet, mapping)
    return SalesCells(
        header,
        mapping,
        product,
        _dates(sheet, mapping, timeless),
        quantity,
        (max(len(mapping.quantity), 1), count),
        is_header,
        is_aside,
        says_total,
        is_other_measure,
        has_times=bool(timeless) and len(date_parts[0].texts) > len(timeless[0].texts) + 1,
        is_early=_before_day_starts(sheet, mapping, date_parts, settings.day_starts),
        is_placeholder=is_placeholder,
        amounts_beside=[
            NumberColumn(columns[at].part(0, 10_000)).spellings
            for at in others
            if topics_of(header.bare_names[at]) & (Topic.PRICE | Topic.AMOUNT | Topic.COST)
            if not topics_of(header.bare_names[at]) & Topic.CALENDAR
            if columns[at].stored_numbers is None
        ],
    )


def _has_further_lines(sheet: Sheet, mapping: Mapping, dates: list[Coded]) -> bool:
    """Whether an order's number or status is blank just where its date is, as in no pivot table."""
    columns = [
        at for at in (mapping.order, *(each.at for each in mapping.statuses)) if at is not None
    ]
    if not (columns and dates and (is_undated := dates[0].equals("")).any()):
        return False
    return any(sheet.columns[at].coded().equals("")[is_undated].all() for at in columns)


def _grouped(
    sheet: Sheet,
    mapping: Mapping,
    id_parts: list[Coded],
    date_parts: list[Coded],
    findings: Findings,
) -> tuple[list[Coded], list[Coded], Bools]:
    """The products and dates under a report's headings, and the rows that are headings."""
    date = date_parts[-1]
    if mapping.product == mapping.date:  # the headings stand among the dates
        product, is_heading = under_headings(id_parts, dated_cells(date))
        date_parts = [_blanked(date, is_heading)]
    else:
        product, is_heading = under_headings(id_parts, ~date.equals(""))
    findings.notice_in(
        sheet.header.table.place,
        "each row's product was taken for the label above it, as in a report with headings.",
    )
    return [product], date_parts, is_heading


def _refuse_split_numbers(sheet: Sheet, mapping: Mapping) -> None:
    """An unquoted 1,234 can hide in the empty column that ends every row of some exports."""
    columns, header, beside = sheet.columns, sheet.header, max(mapping.quantity, default=-2) + 1
    if mapping.is_wide or beside not in columns or header.names[beside] or beside in header.hidden:
        return
    spill = columns[beside].coded()
    is_split = spill.matching(r"\d{1,3}")
    if header.table.point_is_usual and is_split.any() and spill.equals("").any():
        row = int(np.argmax(is_split))
        raise InputError(
            f"{header.table.place}, row {header.first_row_number + row}: {quoted(spill[row])} "
            "follows the quantity in a column without a name. Put quotes around numbers that "
            "hold a comma, or name that column."
        )


def _products(header: Header, mapping: Mapping, parts: list[Coded]) -> Coded:
    if parts:
        product = ids.joined(parts, ids.JOINER, header.table.place)
        return Coded(product.texts, product.codes[None, :])
    product = Coded.of(from_texts([header.names[at] for at in mapping.quantity]))
    return Coded(product.texts, product.codes[:, None])


def _placeholders(product: Coded, catalog_ids: pa.Array | None) -> Bools | None:
    """The rows with NULL, #N/A or the like, unless the catalog lists that."""
    suspects = np.flatnonzero(matches(product.texts, PLACEHOLDERS))
    if suspects.size and catalog_ids is not None:
        suspects = suspects[~_listed(take(product.texts, suspects), catalog_ids)]
    return np.isin(product.codes, suspects) if suspects.size else None


def _blanked(cells: Coded, rows: Bools) -> Coded:
    shared = Coded.of(pa.chunked_array([cells.texts, from_texts([""])]))
    return Coded(shared.texts, np.where(rows, shared.codes[-1], cells.codes))


def _before_day_starts(
    sheet: Sheet, mapping: Mapping, dates: list[Coded], start: str
) -> Bools | None:
    if start == "00:00" or not sheet.size:
        return None
    times = dates[:1] if mapping.time is None else [sheet.columns[mapping.time].coded()]
    minutes = minutes_of_day(times[0].texts) if times else np.empty(0)
    if not (minutes > 0).any():
        raise InputError(
            f"--day-starts is {start}, but {sheet.header.table.place} gives no times of day. "
            "Export them, or leave the option out."
        )
    return np.asarray((minutes < 60 * int(start[:2]) + int(start[3:]))[times[0].codes])


def _dates(sheet: Sheet, mapping: Mapping, parts: list[Coded]) -> Coded:
    """One text for each cell's date, from the columns, the header or the name that hold it."""
    header, header_dates = sheet.header, list(sheet.header_dates.values())
    if not (parts or header_dates):
        if not (month := sheet.named_month()):
            raise header.lacks("the month or date", "date_column")
        header_dates = [month]
    headers = without_times(Coded.of(from_texts(header_dates)))
    if not parts:
        return Coded(headers.texts, headers.codes[:, None])
    if mapping.year:
        parts = [_respelled(parts[0], lambda text: text and f"{text} {mapping.year}")]
    if len(parts) == 1 and not header_dates:
        is_week = header.keys[mapping.date[0]] in words.WEEK.likely
        date = _respelled(parts[0], _year_and_week) if is_week else parts[0]
        return Coded(date.texts, date.codes[None, :])
    year, *rest = parts
    year = _respelled(year, _full_year)
    if header_dates:
        years = year.texts.to_pylist()
        texts = [f"{each}-{month}" for month in header_dates for each in years]
        offsets = len(years) * np.arange(len(header_dates), dtype=np.int32)
        return Coded(from_texts(texts), offsets[:, None] + year.codes)
    is_week = header.keys[mapping.date[1]] in words.WEEK.likely
    rest[0] = _respelled(rest[0], _week if is_week else lambda text: str(bare_month(text) or text))
    date = ids.joined([year, *rest], " ", header.table.place)
    return Coded(date.texts, date.codes[None, :])


def _respelled(cells: Coded, spell: Callable[[str], str]) -> Coded:
    return cells.respelled(from_texts([spell(text) for text in cells.texts.to_pylist()]))


def _full_year(text: str) -> str:
    year = re.sub(r"[.,]0{1,2}$|(?<=^\d)[,.](?=\d{3}$)|年", "", text)
    return f"20{year}" if re.fullmatch(r"\d\d", year) else year


def _year_and_week(text: str) -> str:
    text = re.sub(r"^(?:K?W ?)?(\d\d?)[-/. ](\d{4})$", r"\2-W\1", text)
    return re.sub(r"^(\d{4})[-/. ]?(\d\d)$|^(\d{4})[-/. ](\d)$", r"\1\3-W\2\4", text)


def _week(text: str) -> str:
    return f"W{text}" if text.isdigit() else text


def _joined_by_name(product: Coded, name: Coded) -> Coded:
    """Codes that differ only in case are one if they have one name."""
    lower = pc.utf8_lower(product.texts)
    if len(lower.unique()) == len(lower):
        return product
    named = np.zeros(len(lower), np.int64)
    named[product.codes] = name.codes
    alike = combined(Coded.of(lower).codes, named)
    return product.respelled(take(product.texts, np.unique(alike, return_index=True)[1][alike]))


def _with_blanks_named(
    product: Coded,
    sheet: Sheet,
    mapping: Mapping,
    catalog_ids: pa.Array | None,
    findings: Findings,
) -> Coded:
    """A row without an id takes the one that its name has elsewhere, or else goes by its name."""
    header = sheet.header
    for at in mapping.spare_ids:
        lacks_id = product.equals("")
        if not lacks_id.any():
            break
        name = ids.read_ids(sheet.columns[at])
        if catalog_ids is None:
            found = _ids_by_name(product, name, np.arange(len(product.texts)))
            is_usable = (found == _NONE) & ~matches(name.texts, f"{words.TOTAL}|{words.SUBTOTAL}")
        else:
            rows = ids.catalog_rows(product.texts, catalog_ids, Findings())
            found = _ids_by_name(product, name, np.where(rows < 0, -1 - np.arange(rows.size), rows))
            has_listed_id = (found >= 0) & (rows[np.maximum(found, 0)] >= 0)
            is_usable = _listed(name.texts, catalog_ids) & ~has_listed_id
        found = np.where(is_usable, len(product.texts) + np.arange(found.size), found)
        found[matches(name.texts, f"|{PLACEHOLDERS}")] = _NONE
        is_named = lacks_id & (found[name.codes] >= 0)
        if is_named.any():
            shared = Coded.of(pa.chunked_array([product.texts, name.texts]))
            codes = np.where(is_named, found[name.codes], product.codes)
            product = Coded(shared.texts, shared.codes[codes])
            findings.notice_in(
                header.table.place,
                f"{header.title(mapping.product[0])} is blank in "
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


def rows_aside(
    cells: SalesCells, quantity: Floats, is_unreadable: Bools, has_id: Bools, has_date: Bools
) -> Bools:
    """All the rows that hold no demand of their own. The arrays have the cells' shape."""
    mapping, is_aside = cells.mapping, cells.is_aside.copy()
    if has_id.all() and has_date.all() and not cells.says_total.any():
        return is_aside
    is_labelled = np.logical_and.reduce(has_id & has_date)
    sums = np.nansum(quantity, axis=0)
    has_number = np.logical_or.reduce(~np.isnan(quantity))
    is_nameless = has_number | np.logical_or.reduce(is_unreadable)
    is_nameless &= ~np.logical_or.reduce(has_id if mapping.product else has_date)
    is_aside |= is_nameless & (cells.says_total | ~has_number)
    counted = sums * (is_labelled & ~is_aside)
    if np.count_nonzero(counted) > 1:
        is_aside |= is_nameless & np.isclose(sums, counted.sum(), rtol=_ROUNDING)
    if mapping.date and not mapping.is_wide:
        is_aside |= is_nameless & cells.date.equals("")[0]
        is_aside |= has_id[0] & ~has_date[0] & ~has_number & ~is_unreadable[0]
        date, is_left = cells.date.codes[0], is_nameless & ~is_aside
        if np.allclose(sums[is_left], np.bincount(date, counted)[date[is_left]], rtol=_ROUNDING):
            is_aside |= is_left  # a subtotal for each date
    if (left := np.flatnonzero(is_nameless & ~is_aside)).size > 1:
        since_the_last = np.diff(np.cumsum(counted)[left], prepend=0)
        is_aside[left] = np.allclose(sums[left], since_the_last, rtol=_ROUNDING)  # of each group
    # "Total" may be a brand, so its rows have to add up to the rest.
    is_suspect = cells.says_total & ~is_aside
    if np.isclose(sums[is_suspect].sum(), sums[~is_suspect & ~is_aside].sum(), rtol=_ROUNDING):
        is_aside |= is_suspect
    return is_aside


def refuse_second_table(cells: SalesCells, is_aside: Bools, is_unreadable: Bools) -> None:
    """Under a later header with other columns, figures would go to the wrong month or product."""
    mapping, header = cells.mapping, cells.header
    is_heading = cells.is_header
    if mapping.is_wide:
        is_heading = is_heading | (is_aside & is_unreadable[0])
    for row in np.flatnonzero(is_heading)[:_MOST_HEADERS_COMPARED].tolist():
        for column, at in enumerate(mapping.quantity):
            text = cells.quantity.text_at(column * cells.shape[1] + row)
            is_title = cells.is_header[row] or meanings(text) or bare_month(text)
            if not is_title:
                break
            key = header_key(text)
            is_synonym = not mapping.is_wide and key in QUANTITY.likely
            if is_synonym or key in ("", header_key(header.names[at])):
                continue
            raise InputError(
                f"{header.table.place}, row {header.first_row_number + row}: a second table "
                f"begins, with {quoted(text)} where the first has {header.title(at)}. Join the "
                "tables under one header, or save each as a file and give their folder."
            )
