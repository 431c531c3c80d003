"""A catalog and its demand brought together, ready to be summed by month or by day."""

from dataclasses import replace

import numpy as np

from ...core.arrays import Bools
from ..base.days import month_of
from ..base.inputs import Catalog, Days, Events, Panel
from ..settings.inputs import InputSettings
from .catalog.faults import with_faults
from .catalog.from_sales import (
    catalog_rows,
    in_units_at_catalog_prices,
    listed_in_sales,
    needs_prices,
    priced_by_sales,
    with_currency,
    with_margin,
    with_money_required,
    with_unlisted,
)
from .catalog.supply import with_supply
from .demand import Demand
from .findings import Findings
from .periods.days import (
    MONTH,
    build_days,
    finest_period,
    notice_closures,
    with_period,
    with_selling_faults,
)
from .periods.panel import build_panel
from .periods.stock import ABOVE_STOCK, against_stock
from .periods.timeline import timeline_of


class Sales:
    """Without a written catalog, the products are those that the demand names."""

    def __init__(
        self, written: Catalog | None, demand: Demand, settings: InputSettings, findings: Findings
    ) -> None:
        self._settings, self._findings, self._ids = settings, findings, demand.ids
        catalog = written or listed_in_sales(demand, findings)
        if written and settings.unlisted == "keep":
            catalog = with_unlisted(written, demand, findings)
            demand = replace(demand, catalog_rows=None)
        self._rows = catalog_rows(demand, catalog.product_id, findings)
        if needs_prices(written, settings):
            catalog = priced_by_sales(catalog, demand, self._rows, findings)
            catalog = with_money_required(catalog, settings.margin, demand.parts[0].place)
        demand = in_units_at_catalog_prices(demand, catalog, self._rows, settings, findings)
        catalog = with_currency(with_margin(catalog, settings.margin, findings), settings.currency)
        demand, is_oversold = against_stock(demand, findings)
        is_above = np.isin(np.arange(catalog.price.size), self._rows[is_oversold])
        self.timeline = timeline_of(demand, settings, findings)
        catalog = with_supply(catalog, settings, finest_period(self.timeline), findings)
        self.products = with_faults(catalog, {ABOVE_STOCK: is_above})
        self.account = demand.account

    def catalog(self, default_period: str) -> Catalog:
        """The products, each with a selling period."""
        catalog = with_period(self.products, default_period)
        return with_selling_faults(catalog, self.timeline, self._rows, self._findings)

    @property
    def months(self) -> range:
        """From the first with a row to the last, complete or not."""
        parts = [*self.timeline.monthly, *filter(None, [self.timeline.dated])]
        ends = [month_of(int(end(part.day))) for part in parts for end in (np.min, np.max)]
        return range(min(ends), max(ends) + 1)

    @property
    def years(self) -> range:
        """Those with sales, and the two that a plan may reach."""
        months = self.months
        return range(months[0] // 12, months[-1] // 12 + 3)

    def heed(self, events: Events | None) -> None:
        """Events tell on which days without sales the shop was closed."""
        self.timeline = self.timeline.with_events(events)

    def panel(self) -> Panel:
        count = self.products.price.size
        return build_panel(
            self.timeline, self._ids, self._rows, count, self._settings, self._findings
        )

    def days(self, catalog: Catalog) -> Days | None:
        return self._days((catalog.selling_period != MONTH) & ~catalog.is_faulty)

    def notice_closures(self) -> None:
        notice_closures(self.timeline, self._findings)

    def sold_out_days(self, catalog: Catalog, panel: Panel) -> Days | None:
        if panel.sold_out is None:
            return None
        is_monthly = (catalog.selling_period == MONTH) & ~catalog.is_faulty
        return self._days(is_monthly & panel.sold_out.any(axis=1))

    def _days(self, is_wanted: Bools) -> Days | None:
        return build_days(self.timeline, self._rows, is_wanted, self._settings.missing)
