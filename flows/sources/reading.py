"""The inputs, from their locations to a catalog, its demand by month and day, and its events.

Tables in memory (Arrow, pandas or Polars) replace the locations in the settings. Bad input
raises InputError; SourceUnavailableError says that another try may succeed.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import Any

import pyarrow as pa

from ..base.errors import InputError
from ..base.inputs import Catalog, DailyInputs, Events, Inputs
from ..settings.inputs import InputSettings
from .catalog.from_sales import needs_prices, with_currency, with_margin
from .catalog.loading import load_catalog
from .columns.detection import read_sheets
from .demand import Demand, load_demand
from .events import load_events
from .findings import Findings
from .fingerprints import catalog_fingerprint, demand_fingerprint
from .layouts.sheets import Sheet, Sheets
from .on_hand import load_on_hand
from .periods.days import MONTH, notice_pooling, period_of_rows, with_period
from .sales import Sales
from .table import in_parallel

EventsOf = Callable[[pa.Array, range], Events | None]  # takes the products and the years


def read_inputs(
    settings: InputSettings,
    demand: Any = None,
    catalog: Any = None,
    events: Any = None,
    *,
    meanwhile: Callable[[], object] | None = None,
) -> Inputs:
    """The catalog, and its demand in all complete months.

    `meanwhile` is called as the demand's turn comes, which leaves Python's lock mostly free.
    """
    findings = Findings()
    sheets = sheets_of(settings, demand, findings)
    written = _written(settings, catalog, sheets, findings)
    if meanwhile:
        meanwhile()
    listed = partial(load_events, settings, events, findings=findings)
    return monthly_inputs(_sales(settings, sheets, written, findings), listed, settings, findings)


def monthly_inputs(
    sales: Sales, events_of: EventsOf, settings: InputSettings, findings: Findings
) -> Inputs:
    products = sales.catalog(settings.selling_period)
    listed = events_of(products.product_id, sales.years)
    sales.heed(listed)
    panel, days = in_parallel(sales.panel, partial(sales.days, products))
    if settings.selling_period == "month":
        notice_pooling(sales.products, sales.timeline, findings)
    if days:
        sales.notice_closures()
    sold_out_days = sales.sold_out_days(products, panel)
    account = sales.account
    del sales
    pa.default_memory_pool().release_unused()  # the entries, before the analysis allocates
    of_catalog, of_demand = in_parallel(
        lambda: catalog_fingerprint(products),
        lambda: demand_fingerprint(products, panel, [days, sold_out_days], listed),
    )
    notices = tuple(findings.notices)
    return Inputs(
        products, panel, notices, of_catalog, of_demand, days, sold_out_days, listed, account
    )


def read_days(
    settings: InputSettings,
    demand: Any = None,
    catalog: Any = None,
    events: Any = None,
    on_hand: Any = None,
    *,
    assume_period: bool = False,
) -> DailyInputs:
    """The catalog, and the demand for what keeps a day or a week, up to the latest day.

    With `assume_period`, the demand's rows take the place of the `selling_period` setting.
    """
    findings = Findings()
    sheets = sheets_of(settings, demand, findings)
    sales = _sales(settings, sheets, _written(settings, catalog, sheets, findings), findings)
    listed = partial(load_events, settings, events, findings=findings)
    inputs = daily_inputs(sales, listed, settings, findings, assume_period=assume_period)
    stock = load_on_hand(settings, on_hand, inputs.catalog, inputs.days.last_day + 1, findings)
    return replace(inputs, notices=tuple(findings.notices), on_hand=stock)


def daily_inputs(
    sales: Sales,
    events_of: EventsOf,
    settings: InputSettings,
    findings: Findings,
    *,
    assume_period: bool = False,
) -> DailyInputs:
    """As yet without the stock on hand."""
    for problem in findings.against_orders:
        findings.refuse(problem)
    period = settings.selling_period
    if assume_period:
        period = period_of_rows(sales.products, sales.timeline, findings)
    products = sales.catalog(period)
    listed = events_of(products.product_id, sales.years)
    sales.heed(listed)
    if (days := sales.days(products)) is None:
        raise _nothing_daily(products)
    sales.notice_closures()
    return DailyInputs(products, days, listed, tuple(findings.notices))


def read_catalog(settings: InputSettings, catalog: Any = None, demand: Any = None) -> Catalog:
    """The products that `read_inputs` would give. The demand is read only for want of prices."""
    findings = Findings()
    if settings.location_column:  # whose shops sell the same products on the same dates
        settings = replace(settings, overlap="sum")

    def first_rows() -> list[Sheet]:
        with suppress(InputError):
            return read_sheets(settings, demand, findings, keep=lambda sheet, _: sheet)
        return []

    sheets = sheets_of(settings, demand, findings)
    products = _written(settings, catalog, sheets and first_rows, findings)
    if products is None or needs_prices(products, settings):
        products = _sales(settings, sheets, products, findings).products
    products = with_currency(with_margin(products, settings.margin, findings), settings.currency)
    return with_period(products, settings.selling_period)


def sheets_of(settings: InputSettings, frame: Any, findings: Findings) -> Sheets | None:
    """The demand's tables, read when they are first asked for; None if there is no demand."""
    if frame is None and settings.demand is None:
        return None
    return cache(partial(read_sheets, settings, frame, findings))


def demand_for(
    written: Catalog | None, settings: InputSettings, sheets: Sheets | None, findings: Findings
) -> Demand:
    """With the names, prices and costs on its lines, if there is no catalog to give them."""
    ids = None if written is None else written.product_id
    tables = sheets() if sheets else read_sheets(settings, None, findings)
    demand = load_demand(settings, tables, ids, findings, describes=needs_prices(written, settings))
    pa.default_memory_pool().release_unused()  # the cells, before NumPy allocates the panel
    return demand


def _written(
    settings: InputSettings, catalog: Any, sheets: Sheets | None, findings: Findings
) -> Catalog | None:
    if catalog is None and settings.catalog is None and (sheets or settings.margin):
        return None
    return load_catalog(settings, catalog, findings, sheets)


def _sales(
    settings: InputSettings, sheets: Sheets | None, written: Catalog | None, findings: Findings
) -> Sales:
    return Sales(written, demand_for(written, settings, sheets, findings), settings, findings)


def _nothing_daily(catalog: Catalog) -> InputError:
    is_daily = catalog.selling_period != MONTH
    if reasons := [reason for reason, applies in catalog.faults.items() if applies[is_daily].any()]:
        return InputError(
            f"Every product that keeps for a day or a week is skipped: {'; '.join(reasons)}. "
            "`shelfrank check` shows where."
        )
    return InputError(
        "Every product keeps for a month, so there are no days to plan. Give --selling-period day "
        "or week; `shelfrank review` gives monthly orders."
    )
