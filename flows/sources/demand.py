"""Reading the demand's tables into entries, with an account of every row."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pyarrow as pa

from ...core.arrays import Bools, Ints
from ..base.errors import InputError, NothingCountsError
from ..base.inputs import RowAccount
from ..settings.inputs import InputSettings
from . import vocabulary as words
from .coded import Coded
from .columns.detection import detect
from .columns.mapping import Mapping
from .entries import Entries, day_label
from .findings import Findings, Problem, one_message, quoted
from .layouts.outlines import last_where
from .layouts.sheets import Sheet
from .periods.overlap import pasted_exports
from .rows import account
from .rows.counting import Counted, Counting, without_returns_stated_twice
from .rows.lines import Lines, load_lines
from .rows.products import latest_labels, refuse_rounded_ids, shared_products
from .rows.statuses import report_absent_values
from .values.date_spellings import names_a_period
from .values.dates import date_texts, read_dates
from .values.numbers import decimal_mark
from .values.units import in_one_unit

_IMPOSSIBLE = 2_000  # times the usual quantity
_FEWEST_USUAL = 5  # lines, to know what is usual
_SHORTEST_BARCODE = 1e10


@dataclass(frozen=True)
class Demand:
    ids: pa.Array  # spelled as in the catalog; some may have no entry
    parts: list[Entries]  # one for each table that has any
    weeks_are_dated_by_end: bool
    account: RowAccount
    catalog_rows: Ints | None  # of each id, or -1; None without a catalog
    # The rest is read only on request. An id's name and group are null where there is none.
    names: pa.Array
    groups: pa.Array
    currencies: tuple[str, ...]
    mappings: tuple[Mapping, ...] = ()  # one for each set of headings
    locations: pa.Array | None = None  # their names, if any table has a column of them


def load_demand(
    settings: InputSettings,
    sheets: list[Sheet],
    catalog_ids: pa.Array | None,
    findings: Findings,
    *,
    describes: bool = False,
) -> Demand:
    """With `describes`, also what a catalog would say: prices, costs, names and groups.

    It stops at most once, with all that is in question. The `sheets` lose their cells.
    """
    detected = detect(sheets, catalog_ids, settings, findings, describes=describes)
    demand, findings.can_ask = None, True
    try:
        if all(each.is_complete for each in detected):
            tables = [
                load_lines(sheet, each.mapping, catalog_ids, settings, findings)
                for each in detected
                for sheet in each.sheets
            ]
            for sheet in (*sheets, *(sheet for each in detected for sheet in each.sheets)):
                sheet.columns.clear()
            demand = _counted(tables, catalog_ids, settings, findings)
    except InputError as error:
        if not findings.questions:
            raise
        findings.ask(str(error))
    finally:
        findings.can_ask = False
    if findings.questions:
        shown = next((each for each in detected if each.findings.questions), detected[0])
        message = one_message(findings.questions, str(shown), settings)
        if demand is None:
            raise InputError(message)
        findings.refuse(Problem(None, None, message))
    assert demand is not None
    return replace(demand, mappings=tuple(each.mapping for each in detected))


def _counted(
    tables: list[Lines], catalog_ids: pa.Array | None, settings: InputSettings, findings: Findings
) -> Demand:
    texts = [(lines.place, date_texts(lines.cells.date, lines.header.table)) for lines in tables]
    dates = read_dates(texts, settings.date_format, findings, _likely_period(tables[0]))
    products = shared_products(tables, catalog_ids, findings)
    rows = products.catalog_rows
    is_listed = None if rows is None else rows >= 0
    countings = [
        Counting(lines, own, _decimal_mark(lines, tables))
        for lines, own in zip(tables, dates, strict=True)
    ]
    for each, codes in zip(countings, products.codes, strict=True):
        each.sift(tables, codes, is_listed)
    without_returns_stated_twice(countings, products.codes)
    counts = [
        each.count(codes, is_listed) for each, codes in zip(countings, products.codes, strict=True)
    ]
    del countings
    counted = list(zip(tables, counts, strict=True))
    for lines, count in counted:
        refuse_rounded_ids(lines, count, products, catalog_ids)
    total = account.summed([count.account for count in counts])
    report_absent_values(tables, findings)
    entries = in_one_unit([count.measured for count in counts], products.ids, findings)
    _question_quantities(tables, entries, products.ids, is_listed)
    entries, locations = _located(counted, entries)
    parts = _filled_parts(counted, entries, total, findings)
    if total.counted < total.read:
        findings.remark(account.in_words(total))
    headers = [lines.header.keys[at] for lines in tables for at in lines.mapping.date]
    by_end = settings.week_date or ("end" if words.WEEK_ENDS.intersection(headers) else "start")
    return Demand(
        products.ids,
        parts,
        by_end == "end",
        total,
        rows,
        latest_labels(counted, len(products.ids), lambda lines: lines.mapping.name),
        latest_labels(counted, len(products.ids), lambda lines: lines.mapping.group),
        tuple(sorted(set().union(*(count.currencies for count in counts)))),
        locations=locations,
    )


def _likely_period(lines: Lines) -> Literal["day", "month"] | None:
    """What the dates stand for, to judge by the rest of the table."""
    mapping, header = lines.mapping, lines.header
    is_timed = lines.cells.has_times or header.having(words.TIMES)
    if is_timed or mapping.order is not None or not mapping.quantity:
        return "day"
    is_headed = any(header.keys[at] in words.MONTH.likely for at in mapping.date)
    return "month" if is_headed or header.is_standard or mapping.layout == "dates across" else None


def _located(
    tables: list[tuple[Lines, Counted]], entries: list[Entries]
) -> tuple[list[Entries], pa.Array | None]:
    """The entries with their locations, and those locations' names."""
    labels = {
        number: _location_labels(lines, count, at)
        for number, (lines, count) in enumerate(tables)
        if (at := lines.mapping.location) is not None
    }
    if not labels:
        return entries, None
    shared = Coded.of(pa.chunked_array([each.texts for each in labels.values()]))
    codes, located = np.where(shared.equals(""), -1, shared.codes), list(entries)
    for number, own in labels.items():
        is_entry = tables[number][1].is_entry
        location = np.broadcast_to(codes[own.codes], is_entry.shape)[is_entry]
        located[number], codes = (
            replace(entries[number], location=location),
            codes[len(own.texts) :],
        )
    return located, shared.texts


def _location_labels(lines: Lines, count: Counted, at: int) -> Coded:
    labels = lines.labels(at)
    is_blank = labels.equals("")
    if not (lines.settings.location_column and is_blank.any()):
        return labels
    is_lacking, title = is_blank & count.is_entry.any(axis=0), lines.header.title(at)
    if is_lacking.any() and np.bincount(labels.codes[~is_blank], minlength=1).max() == 1:
        lines.say(f"a blank in {title} was taken for the label above it, as in a pivot table.")
        labels = Coded(labels.texts, labels.codes[last_where(~is_blank)])
        is_lacking &= labels.equals("")
    message = (
        f"{title} is blank. Fill in the location, or leave all such rows out with "
        f"--where {quoted(f'{lines.mapping.name_of(at)}!=')}."
    )
    first = lines.header.first_row_number
    lines.findings.refuse_each(is_lacking, lambda row: Problem(lines.place, first + row, message))
    return labels


def _decimal_mark(lines: Lines, tables: list[Lines]) -> str:
    return decimal_mark(
        lines.cells.quantity.spellings,
        lines.header.table,
        lines.settings.decimal,
        lines.findings,
        beside=lines.cells.amounts_beside,
        continued_in=[each.cells.quantity.spellings for each in tables],
    )


def _question_quantities(
    tables: list[Lines], parts: list[Entries], ids: pa.Array, is_listed: Bools | None
) -> None:
    """A quantity thousands of times its product's usual one is more likely a scanned barcode."""
    sample = np.concatenate([each.quantity[:: each.quantity.size // 1_000 + 1] for each in parts])
    largest = max(
        abs(end.reduce(each.quantity, initial=0)) for each in parts for end in (np.fmax, np.fmin)
    )
    if not (sample > 0).any() or largest < _IMPOSSIBLE * np.median(sample[sample > 0]):
        return
    whole = Entries.concatenate(parts)
    sales = whole.where(np.abs(whole.quantity) > 0)
    size = np.abs(sales.quantity)
    lines, logs = (np.bincount(sales.product, each, len(ids)) for each in (None, np.log(size)))
    usual = np.exp((logs[sales.product] - np.log(size)) / np.maximum(lines[sales.product] - 1, 1))
    is_odd = (size > _IMPOSSIBLE * np.maximum(usual, 1)) & (lines[sales.product] > _FEWEST_USUAL)
    is_odd[is_odd] = ~np.isin(-sales.quantity[is_odd], sales.quantity)  # and not taken back
    settings, mapping = tables[0].settings, tables[0].mapping
    if is_listed is not None and settings.unlisted == "skip":
        is_odd &= is_listed[sales.product]
    if not is_odd.any():
        return
    at = int(np.argmax(np.where(is_odd, size, 0)))
    text = (
        f"{whole.place}: {mapping.titles(mapping.quantity)} "
        f"gives {sales.quantity[at]:.15g} for {quoted(ids[int(sales.product[at])].as_py())} on "
        f"{day_label(sales.day[at])}, where about {usual[at]:.2g} is usual. Correct it"
    )
    odd = np.unique(sales.quantity[is_odd])
    is_barcode = size[at] >= _SHORTEST_BARCODE and size[at] % 1 == 0
    is_vouched = settings.quantity_column or tables[0].header.is_standard
    if mapping.is_wide and is_barcode:
        tables[0].findings.ask(f"{text}.")
        return
    if mapping.is_wide or mapping.holds_takings or (is_vouched and not is_barcode):
        tables[0].findings.notice(f"{text} if it is a slip.")
        return
    name = mapping.name_of(mapping.quantity[0])
    vouch = f", or give --quantity-column {quoted(name)} if it is true" * (not is_barcode)
    tables[0].findings.ask(
        f"{text}, or leave such rows out with --where{vouch}.",
        where=tuple(f"{name}!={each:.15g}" for each in odd[-20:]),
    )


def _filled_parts(
    tables: list[tuple[Lines, Counted]],
    entries: list[Entries],
    total: RowAccount,
    findings: Findings,
) -> list[Entries]:
    """The exports that hold a quantity. One table may be several, pasted under each other."""
    parts, empty = [], []
    for (lines, count), own in zip(tables, entries, strict=True):
        cells = lines.cells
        if np.isnan(own.quantity).all():
            empty.append(lines.place)
        elif cells.is_header.any():
            section = np.broadcast_to(np.cumsum(cells.is_header, dtype=np.int64), cells.shape)[
                count.is_entry
            ]
            parts += pasted_exports(own, section, is_wide=cells.mapping.is_wide)
        else:
            parts.append(own)
    is_sifted = bool(total.left_out.keys() - {account.ASIDE, account.BLANK, account.FAULTY})
    if not parts and is_sifted:
        raise NothingCountsError(
            f"{empty[0]} has no sale that counts. {account.in_words(total)} "
            "`shelfrank check` shows why; --where chooses the rows that count."
        )
    if not parts:
        raise InputError(f"{empty[0]} has a header but no quantities. Export it again.")
    _refuse_reversed_signs(parts)
    for place in empty:
        findings.notice(
            f"{place} has {'no sale that counts' if is_sifted else 'a header but no quantities'}."
        )
    return _with_sheets_joined(parts, [lines for lines, _ in tables])


def _with_sheets_joined(parts: list[Entries], tables: list[Lines]) -> list[Entries]:
    """An export that runs on over sheets is one, though a day may lie on two of them."""
    sheets = {lines.place: lines.header.table.sheet for lines in tables}
    exports: dict[str, list[Entries]] = {}
    for part in parts:
        sheet = sheets.get(part.place)
        runs_on = sheet and not names_a_period(sheet[1])
        exports.setdefault(sheet[0] if sheet and runs_on else part.place, []).append(part)
    return [replace(Entries.concatenate(own), place=own[0].place) for own in exports.values()]


def _refuse_reversed_signs(parts: list[Entries]) -> None:
    """A stock ledger writes what leaves the shelf as negative."""
    if any((part.quantity > 0).any() for part in parts):
        return
    if sum(np.count_nonzero(part.quantity < 0) for part in parts) > 2:
        raise InputError(
            f"{parts[0].place} has negative quantities and no positive one, so all would count as "
            "returns. Export the units sold as positive numbers."
        )
