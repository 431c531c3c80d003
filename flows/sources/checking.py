"""Reading the inputs as a review would, to say how they were understood and what is wrong."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.errors import InputError, OverlapError
from ..base.inputs import Catalog, Panel, RowAccount
from ..base.locations import merged_notices
from ..base.months import month_label
from ..settings.inputs import InputSettings
from .catalog.from_sales import catalog_rows, listed_in_sales, priced_by_sales
from .catalog.loading import CatalogRows, load_catalog, read_catalog_rows
from .chain import by_location, sales_at
from .columns.detection import read_sheets
from .demand import Demand, load_demand
from .entries import day_label
from .events import EventRows, events_at, load_events, read_event_rows
from .findings import Findings, Problem, quoted
from .locations import question_strangers
from .periods.grid import rows_with
from .reading import demand_for, sheets_of
from .sales import Sales


@dataclass(frozen=True)
class InputCheck:
    readings: tuple[str, ...]  # how each table was understood
    figures: dict[str, int | float | str]  # counts and totals, to hold against the source
    notices: tuple[str, ...]
    problems: tuple[Problem, ...]  # any of them would stop a review
    row_account: RowAccount | None = None  # what became of the demand's rows


@dataclass(frozen=True)
class Start:
    """What a demand gives to start a project with."""

    settings: dict[str, str]  # that fix its mapping
    catalog: Catalog  # with the prices and costs that its lines show
    notices: tuple[str, ...]


def start_from(settings: InputSettings) -> Start:
    findings = Findings()
    sheets = read_sheets(settings, None, findings)
    ids = (
        load_catalog(settings, None, findings, lambda: sheets).product_id
        if settings.catalog
        else None
    )
    demand = load_demand(settings, sheets, ids, findings, describes=ids is None)
    catalog = listed_in_sales(demand, findings)
    if ids is None and any(each.revenue is not None for each in demand.parts):
        rows = catalog_rows(demand, catalog.product_id, findings)
        catalog = priced_by_sales(catalog, demand, rows, findings)
    first, *others = (each.settings() for each in demand.mappings)
    shared = {key: name for key, name in first.items() if all(o.get(key) == name for o in others)}
    return Start(shared, catalog, tuple(findings.notices))


def check_inputs(
    settings: InputSettings, demand: Any = None, catalog: Any = None, events: Any = None
) -> InputCheck:
    """Read whichever inputs are given, and list the problems. Writes nothing."""
    findings = Findings(keeps_going=True)
    sheets = sheets_of(settings, demand, findings)
    has_catalog = catalog is not None or settings.catalog is not None
    if not (sheets or has_catalog):
        raise InputError("There is nothing to check. Give --demand, --catalog or both.")
    figures: dict[str, int | float | str] = {}
    products = account = sales = listed = written = None
    if has_catalog:
        with _recording(findings):
            written = read_catalog_rows(settings, catalog, findings, sheets)
            products = written.whole
            figures["catalog_products"] = len(products.product_id)
    if sheets:
        with _recording(findings):
            if products is None and not settings.margin:  # the demand is checked by itself
                entries = load_demand(settings, sheets(), None, findings)
                products = listed_in_sales(entries, findings)
            else:
                entries = demand_for(products, settings, sheets, findings)
            figures |= _as_read(entries)
            account = entries.account
            if settings.location_column:
                rows, products = read_event_rows(settings, events, findings), None
                figures |= _by_location(entries, written, rows, settings, findings)
            else:
                joined = Sales(products, entries, settings, findings)
                products, sales = joined.catalog(settings.selling_period), joined
    if products is not None:
        with _recording(findings):
            years = range(0) if sales is None else sales.years
            if listed := load_events(settings, events, products.product_id, years, findings):
                figures["kinds_of_event"] = len(listed.names)
    if sales is not None:
        with _recording(findings):
            sales.heed(listed)
            figures |= _as_used(sales.panel())
    notices = (notice for notice in findings.notices if notice not in findings.readings)
    problems = tuple(findings.problems)
    return InputCheck(tuple(findings.readings), figures, tuple(notices), problems, account)


def _by_location(
    demand: Demand,
    catalog: CatalogRows | None,
    events: EventRows | None,
    settings: InputSettings,
    findings: Findings,
) -> dict[str, int | float | str]:
    names, notices, used = [], {}, 0.0
    for name, own in by_location(demand):
        names.append(name)
        found = Findings()
        try:
            if catalog or settings.margin:
                sales = sales_at(name, own, catalog, settings, found)
            else:  # the demand is checked by itself
                sales = Sales(listed_in_sales(own, found), own, settings, found)
            products = sales.catalog(settings.selling_period)
            sales.heed(events_at(name, events, settings, products.product_id, sales.years))
            used += float(np.nansum(sales.panel().quantity))
            notices[name] = found.notices
        except OverlapError as error:
            findings.refuse(Problem(None, None, f"At {quoted(name)}: {error}"))
        except InputError as error:
            findings.notice(f"A review would leave out {quoted(name)}. {error}")
    if not (notices or findings.problems):
        raise InputError("No location could be reviewed. The notices say why.")
    findings.notices += merged_notices(notices)
    for rows in (catalog, events):
        if rows:
            question_strangers(rows.location, names, rows.place, findings)
    return {"locations": len(names), "quantity_used": round(used, 6)}


@contextmanager
def _recording(findings: Findings) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        findings.refuse(Problem(None, None, str(error)))


def _as_read(demand: Demand) -> dict[str, int | float | str]:
    codes = np.arange(len(demand.ids), dtype=np.int32)
    return {
        "demand_products": int(rows_with(demand.parts, codes, codes.size).sum()),
        "entries": sum(part.day.size for part in demand.parts),
        "first_date": day_label(min(part.day.min() for part in demand.parts)),
        "last_date": day_label(max(part.day.max() for part in demand.parts)),
        "quantity_read": round(sum(float(np.nansum(part.quantity)) for part in demand.parts), 6),
    }


def _as_used(panel: Panel) -> dict[str, int | float | str]:
    is_known = ~np.isnan(panel.quantity)
    return {
        "first_month": month_label(panel.first_month),
        "last_month": month_label(panel.last_month),
        "months": int(is_known.any(axis=0).sum()),
        "products_with_demand": int(is_known.any(axis=1).sum()),
        "quantity_used": round(float(np.nansum(panel.quantity)), 6),
    }
