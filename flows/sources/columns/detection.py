"""From the demand's tables to their mappings: which are read, how they join, and what they hold."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np
import pyarrow as pa

from ....core.arrays import Floats, Ints
from ...base.errors import InputError
from ...base.notices import Remark
from ...settings.inputs import InputSettings
from .. import vocabulary as words
from ..findings import Findings, quoted
from ..layouts.header import MissingColumnError, find_layout
from ..layouts.sheets import Sheet, roles_named, sheet_under
from ..locations import with_location_of_folder
from ..source import Source, mention_hidden_rows, no_one_sheet
from ..table import RawTable
from ..values import ids
from ..values.currencies import CURRENCY
from ..values.date_spellings import names_a_period
from ..values.dates import without_times
from . import leftovers, products
from .baskets import unpacked
from .dates import are_months, date_columns, year_of
from .evidence import STEADY, combined, ratio, scatter
from .headings import Topic, topics_of
from .joins import joined
from .leftovers import position
from .mapping import Mapping
from .prices import Sold, possible_prices, prices_and_costs
from .quantities import quantity_column
from .sample import Profile, RowSample, UnmappedError, first

_NOT_SALES = Topic.OTHER | Topic.COST  # in a sheet's name, such as "Budget"
_WIDE = 2 * STEADY  # a scatter of prices that no discount explains


@dataclass(frozen=True)
class Detected:
    """The tables that have the same headings, and what their columns are."""

    sheets: Sequence[Sheet]
    mapping: Mapping
    findings: Findings
    examples: dict[int, list[str]]  # each column's first cells
    is_complete: bool = True

    def __str__(self) -> str:
        mapping = self.mapping
        rows = [*mapping.roles(), *(("not used", (at,)) for at in mapping.unused()[:20])]
        rows += [("one unit a row", ())] * (self.is_complete and not mapping.quantity)
        lines = [f"{self.sheets[0].header.table.place} would be read so:"]
        for role, columns in rows:
            cells = dict.fromkeys(self.examples.get(columns[0], []) if columns else [])
            shown = ", ".join(quoted(cell[:24]) for cell in list(cells)[:3])
            lines.append(f"  {role:<24} {mapping.titles(columns):<24} {shown}".rstrip())
        return "\n".join(lines)


def _with_cells(sheet: Sheet, columns: list[int]) -> Sheet:
    return replace(sheet, columns=sheet.header.read(columns)) if columns else sheet


def read_sheets(
    settings: InputSettings,
    frame: Any,
    findings: Findings,
    *,
    keep: Callable[[Sheet, list[int]], Sheet] = _with_cells,
) -> list[Sheet]:
    """Every table that has a header. `keep` gets each while it is open, and its columns."""
    interpret = partial(sheet_under, settings=settings)
    passed_over: dict[str, list[str]] = defaultdict(list)

    def load(table: RawTable) -> Sheet | None:
        try:
            sheet = find_layout(with_location_of_folder(table, settings), interpret)
        except MissingColumnError:
            if table.sheet is None:
                raise
            passed_over[table.sheet[0]].append(table.sheet[1])
            return None
        shown = [at for at in range(len(sheet.header.names)) if at not in sheet.header.hidden]
        return keep(sheet, shown)

    sheets = list(
        filter(None, Source("demand", settings, findings, interpret).each_table(frame, load))
    )
    for workbook in passed_over.keys() - {_workbook(each) for each in sheets}:
        raise no_one_sheet(workbook, "demand", [], passed_over[workbook], "--sheet")
    for name in settings.ignore_column or ():
        headers = [replace(each.header, hidden=frozenset()) for each in sheets]
        next((each for each in headers if each.called(name)), headers[0]).named(
            name, "ignore_column"
        )
    return sheets


def detect(
    sheets: list[Sheet],
    catalog_ids: pa.Array | None,
    settings: InputSettings,
    findings: Findings,
    *,
    describes: bool,
) -> list[Detected]:
    """With `describes`, also the columns that stand in for a catalog."""
    found = []
    for family in joined(_families(sheets), settings, findings, describes=describes):
        sample = RowSample(family, settings)
        sample = unpacked(sample) or sample
        detector = _Detector(sample, catalog_ids, describes=describes)
        try:
            detector.run()
            is_complete = True
        except (UnmappedError, MissingColumnError) as error:
            if isinstance(error, InputError) and _workbook(family[0]) is None:
                raise
            is_complete = False
        examples = {at: sample.header.sample(at) for at in list(sample.columns)[:200]}
        found.append(
            Detected(sample.sheets, detector.mapping, sample.findings, examples, is_complete)
        )
    found = _chosen_sheets(found, settings)
    for each in found:
        findings.questions += each.findings.questions
        for notice in each.findings.notices:
            findings.notice(notice)
        for sheet in each.sheets:
            mention_hidden_rows(sheet.header.table, findings)
    return found


class _Detector:
    """Gives the columns their roles, the surest first."""

    def __init__(self, sample: RowSample, catalog_ids: pa.Array | None, *, describes: bool) -> None:
        self.sample, self.catalog_ids, self.describes = sample, catalog_ids, describes
        self.mapping = Mapping(tuple(sample.header.names))

    def assign(self, **columns: Any) -> None:
        """A column that --where names may have a role too."""
        self.mapping = replace(self.mapping, **columns)
        self.sample.take(*self.sample.among(replace(self.mapping, conditions=()).beside))

    def run(self) -> None:
        sample, sheet = self.sample, self.sample.sheets[0]
        self.assign(conditions=leftovers.conditions(sample))
        self.assign(location=position(sample.named("location_column")))
        if sheet.header_dates:
            self.assign(
                layout="dates across",
                quantity=sample.take(*sample.among(list(sheet.header_dates))),
                date=sample.take(*sample.among(sheet.years)),
                returns=leftovers.returns_by_month(sample),
            )
            product = products.product_columns(sample, None, self.catalog_ids)
            self.assign(product=sample.take(*product))
            return self._wide(product)
        dates = date_columns(sample)
        self.assign(date=sample.take(*dates), year=year_of(sample, dates))
        if across := products.products_across(sample, dates, self.catalog_ids):
            self.assign(layout="products across", quantity=sample.take(*across))
            return self._wide([])
        settings = sample.settings
        is_named = settings.id_column or settings.quantity_column or settings.revenue_column
        if sample.header.is_standard and len(sample.columns) == 3 and not is_named:
            product, quantity = (sample.headed(words.keys(c)) for c in ("product_id", "quantity"))
            return self.assign(product=sample.take(*product), quantity=sample.take(*quantity))
        period = _periods(sample, dates)
        if len(dates) == 1:
            self.assign(time=position(leftovers.time_column(sample, dates[0])))
        if headings := products.heading_columns(sample, dates):
            self.assign(layout="grouped", product=sample.take(*headings))
            return self._long([], products.products_under(headings, dates), period)
        product = products.product_columns(sample, period, self.catalog_ids)
        self.assign(product=sample.take(*product))
        return self._long(product, self._names(product), period)

    def _wide(self, product: list[Profile]) -> None:
        sample = self.sample
        self.assign(unit=leftovers.unit_columns(sample, is_foreign=False)[0])
        if product:
            codes = self._names(product)
            sold = Sold(codes, np.ones(sample.size), None, np.full(sample.size, -1))
            self._money(self._with_variants(sold, product))
        self._labels()

    def _long(self, product: list[Profile], codes: Ints, period: Ints) -> None:
        sample = self.sample
        quantity, divisor, is_priced_by_catalog = quantity_column(sample, codes, period)
        self.assign(is_priced_by_catalog=is_priced_by_catalog)
        self.assign(quantity=sample.take(*filter(None, [quantity])))
        units = np.abs(quantity.numbers) if quantity else np.ones(sample.size)
        if quantity and divisor:
            units = ratio(units, divisor.numbers)
            kind = Remark if quantity is sample.named("revenue_column") else str
            sample.say(
                kind(
                    f"{quantity.title} holds takings: the units are that over {divisor.title}. "
                    "--quantity-column overrules that."
                )
            )
        self._counts(product, codes, quantity, units)

        order = leftovers.order_column(sample, period)
        self.assign(order=position(order))
        sold = Sold(codes, units, _filled_down(order.codes, period) if order else None, period)
        sold = self._with_variants(sold, product)
        line = leftovers.line_column(sample, sold, order, quantity)
        if (
            product
            and quantity
            and not line
            and are_months([sample.columns[at] for at in self.mapping.date])
            and not sample.header.is_standard
        ):
            line = leftovers.repeated_totals(sample, sold, product[0], quantity)
        self.assign(line=position(line))
        signed = None if self.mapping.returns else order and leftovers.signed_amount(sample, sold)
        self._money(sold)
        self.assign(divisor=position(divisor), signed_amount=position(signed))
        if self.describes:
            self.assign(kinds_of_goods=tuple(c.at for c in leftovers.kinds_of_goods(sample, codes)))
        self._labels()

    def _counts(
        self, product: list[Profile], codes: Ints, quantity: Profile | None, units: Floats
    ) -> None:
        """The other columns of units. Where no heading is understood, their values must do."""
        sample = self.sample
        is_foreign = all(each and each.is_unlabelled for each in (first(product), quantity))
        if quantity and quantity.key in words.OUT_QUANTITIES:
            self.assign(inflow=position(first(sample.headed(words.IN_QUANTITIES))))
        returns = leftovers.returns_columns(sample, quantity, codes, is_foreign)
        self.assign(returns=tuple((each.at,) for each in returns))
        self.assign(stock=leftovers.stock_columns(sample, units))
        unit, factor = leftovers.unit_columns(sample, is_foreign)
        self.assign(unit=unit, unit_factor=factor)

    def _names(self, product: list[Profile]) -> Ints:
        """Each row's product, which goes by its name where its id is blank."""
        sample, settings = self.sample, self.sample.settings
        codes = combined(product[0].codes, *(each.labels.codes for each in product[1:]))
        others = products.other_names(sample, product[0])
        name = None
        if self.describes:
            given = sample.named("name_column") if self.catalog_ids is None else None
            name = position(given or products.name_column(sample, codes, others))
        has_blanks = bool(others) and any(
            ids.read_ids(each.columns[product[0].at]).matching(f"|{words.PLACEHOLDERS}").any()
            for each in sample.sheets
        )
        if has_blanks and not (settings.id_column or sample.header.is_standard or product[1:]):
            self.assign(spare_ids=sample.take(*others))
            spare = max(others, key=lambda each: each.is_filled.sum()).codes
            codes = np.where((codes < 0) & (spare >= 0), spare + codes.max(initial=0) + 1, codes)
        self.assign(name=name)
        return codes

    def _money(self, sold: Sold) -> None:
        if self.describes:
            price, cost = prices_and_costs(self.sample, sold)
            currency = position(first(self.sample.headed(CURRENCY.likely)))
            self.assign(price=price and price.money, cost=cost and cost.money, currency=currency)

    def _with_variants(self, sold: Sold, columns: list[Profile]) -> Sold:
        """A slice and a whole cake are two products."""
        sample = self.sample
        if len(columns) != 1 or sample.settings.id_column or sample.header.is_standard:
            return sold
        product = columns[0]
        for prices in possible_prices(sample, sold):
            if variant := leftovers.variant_column(sample, sold.product, prices, sold.period):
                break
        else:
            return sold
        is_slight = not variant.speaks_of(Topic.VARIANT) and scatter(prices, sold.product) < _WIDE
        if products.is_an_id(product) and is_slight:
            return sold  # the shop's own id says what one product is
        spares = [sample.columns[at] for at in self.mapping.spare_ids]
        both = [max([product, *spares], key=lambda each: each.is_filled.sum()), variant]
        split = f"{variant.title} splits products into clearly different prices"
        if self.catalog_ids is not None:
            sample.say(
                f"{split}, but the catalog has one price for each, so they were added up. To keep "
                f"them apart, list them as {quoted(ids.JOINER.join(c.examples[0] for c in both))}."
            )
            return sold
        if variant.speaks_of(Topic.VARIANT):
            sample.say(f"{split}, so each is a product of its own. --id-column overrules that.")
        else:
            both.sort(key=lambda each: each.at)
            sample.findings.questions = [
                each for each in sample.findings.questions if "id_column" not in each.proposal
            ]
            sample.ask(
                f"{split}, as sizes do. Name both columns with --id-column to keep them apart, "
                "or only one to add them up.",
                id_column=sample.name_of(*both),
            )
        self.assign(product=sample.take(*both), spare_ids=(), name=None)
        return replace(sold, product=combined(sold.product, variant.labels.codes))

    def _labels(self) -> None:
        sample, settings = self.sample, self.sample.settings
        if self.mapping.layout != "products across" and self.mapping.location is None:
            location = leftovers.location_column(sample)
            self.assign(location=location and location.at)
        self.assign(statuses=leftovers.status_columns(sample))
        has_groups = self.catalog_ids is None or sample.header.called(settings.group_by or "")
        if self.describes and has_groups and (group := sample.named("group_by")):
            self.assign(group=group.at)


def _periods(sample: RowSample, dates: list[Profile]) -> Ints:
    """A code for each row's day or month, or -1."""
    days = (np.where(each.is_filled, without_times(each.labels).codes, -1) for each in dates)
    return combined(*days) if dates else sample.sheet_of_rows


def _filled_down(order: Ints, period: Ints) -> Ints:
    """A line without a number or a date belongs to the order above it."""
    is_own = (order >= 0) | (period >= 0)
    return order[np.maximum.accumulate(np.where(is_own, np.arange(order.size), 0))]


def _workbook(sheet: Sheet) -> str | None:
    return sheet.header.table.sheet[0] if sheet.header.table.sheet else None


def _sheet_name(sheet: Sheet) -> str:
    return sheet.header.table.sheet[1] if sheet.header.table.sheet else ""


def _families(sheets: list[Sheet]) -> list[list[Sheet]]:
    """Tables with the same headings are judged together."""
    families: dict[object, list[Sheet]] = defaultdict(list)
    for number, sheet in enumerate(sheets):
        header, before = sheet.header, sheets[number - 1]
        goes_on = number and _workbook(sheet) and _workbook(sheet) == _workbook(before)
        if goes_on and header.index < 0 and len(header.names) == len(before.header.names):
            header = replace(header, renamed=dict(enumerate(before.header.names)))
            sheet = sheets[number] = replace(sheet, header=header)
        is_apart = bool(topics_of(_sheet_name(sheet)) & _NOT_SALES)
        families[*header.names, *sheet.header_dates.values(), header.hidden, is_apart].append(sheet)
    return list(families.values())


def _chosen_sheets(found: list[Detected], settings: InputSettings) -> list[Detected]:
    """Of each workbook the sheets that fit best, if together they are one export."""

    def fit(each: Detected) -> tuple[bool, bool, int]:
        sheet = each.sheets[0]
        named = roles_named(sheet.header, settings) + (not each.mapping.date) + each.mapping.is_wide
        return each.is_complete, not topics_of(_sheet_name(sheet)) & _NOT_SALES, min(named, 3)

    workbooks: dict[str, list[tuple[Sheet, Detected]]] = defaultdict(list)
    for each in found:
        for sheet in each.sheets:
            if workbook := _workbook(sheet):
                workbooks[workbook].append((sheet, each))
    dropped = set()
    for workbook, own in workbooks.items():
        best = max(fit(each) for _, each in own)
        fitting = [(sheet, each) for sheet, each in own if best[0] and fit(each) == best]
        names = [_sheet_name(sheet) for sheet, _ in fitting]
        are_periods = all(map(names_a_period, names))
        if not (names and (are_periods or _run_on(fitting))):
            raise no_one_sheet(
                workbook, "demand", names, [_sheet_name(s) for s, _ in own], "--sheet"
            )
        dropped |= {id(sheet) for sheet, each in own if fit(each) != best}
    found = [
        replace(each, sheets=[s for s in each.sheets if id(s) not in dropped]) for each in found
    ]
    return [each for each in found if each.sheets]


def _run_on(sheets: list[tuple[Sheet, Detected]]) -> bool:
    """Whether each sheet has other products or dates, but for the day on which two meet."""
    if len(sheets) == 1:
        return True
    mapping = sheets[0][1].mapping
    if not mapping.date or any(each.mapping != mapping for _, each in sheets):
        return False
    sample = RowSample([sheet for sheet, _ in sheets], InputSettings(), None)
    parts = (
        without_times(sample.columns[at].labels).codes for at in (*mapping.product, *mapping.date)
    )
    cells = combined(*parts)
    own = [np.unique(cells[sample.sheet_of_rows == number]) for number in range(len(sheets))]
    return all(
        np.intersect1d(a, b).size <= 0.1 * min(a.size, b.size) for a, b in combinations(own, 2)
    )
