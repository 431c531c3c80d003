"""The next days' orders at each location of a chain."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pyarrow as pa

from ...sql.records import at_location
from ..analysis.chain import ShopSample, learn
from ..analysis.periods.planning import Forecasters, upcoming_shelves
from ..base.errors import InputError
from ..base.inputs import DailyInputs, StockCount
from ..base.locations import Location, Span, chain_span, merged_notices
from ..base.wording import listed
from ..runners.direct import QuietRunner, Runner
from ..settings import Settings
from ..sources.chain import Chain, read_stock, stock_at
from .chain import about_left_out, asked_for, sampled, shop_by_shop
from .request import Request
from .shop_orders import OrderPlan, plan_shop

_LONGEST_DELAY = 31  # days. A location whose sales end earlier gets no orders


@dataclass(frozen=True)
class _Shared:
    """All that one shop's orders need. It travels to a cluster's workers."""

    settings: Settings
    count: int
    days: Span
    stock: StockCount | None  # by row of `product_ids`
    product_ids: pa.Array

    def inputs(self, location: Location[DailyInputs]) -> DailyInputs:
        inputs = location.load(None, self.days)
        if self.stock is None:
            return inputs
        return replace(
            inputs, on_hand=stock_at(location.name, inputs, self.stock, self.product_ids)
        )

    def plan(self, forecasters: Forecasters, location: Location[DailyInputs]) -> OrderPlan:
        own = plan_shop(
            self.inputs(location), self.settings, self.count, QuietRunner(), forecasters
        )
        return replace(own, table=at_location(own.table, location.name))


def plan_chain(chain: Chain[DailyInputs], request: Request, count: int, run: Runner) -> OrderPlan:
    """All start on the chain's next day. The days that a late shop lacks are unknown."""
    settings = request.settings
    spans = {each.name: each.days for each in chain.locations if each.days}
    days = chain_span(list(spans.values()), _LONGEST_DELAY)
    stock, notices = read_stock(chain, settings, request.on_hand, days.last + 1, settings.location)
    left_out = chain.left_out | {
        name: f"Its sales end on {_date(own.last)}."
        for name, own in spans.items()
        if own.last < days.last - _LONGEST_DELAY
    }
    current = [each for each in chain.locations if each.name not in left_out]
    wanted = asked_for(settings, current, left_out)

    shared, some = _Shared(settings, count, days, stock, chain.product_ids), sampled(current)
    samples = (
        ShopSample.of(inputs, None, upcoming_shelves(inputs, count), len(some))
        for inputs in map(shared.inputs, some)
    )
    work = partial(shared.plan, run.step("model", learn, samples, settings, ()).forecasters)
    plans, refused = shop_by_shop(work, InputError, wanted, settings, run)

    if late := [
        f"{name!r} ({_date(spans[name].last)})" for name in plans if spans[name].last < days.last
    ]:
        notices.append(
            f"The sales of {listed(late)} end before {_date(days.last)}. The days between count as "
            "unknown, not as a fall."
        )
    notices += about_left_out(refused if settings.location else left_out | refused)
    notices += merged_notices({name: each.notices for name, each in plans.items()})
    return _joined(plans, (*chain.notices, *notices))


def _joined(plans: dict[str, OrderPlan], notices: tuple[str, ...]) -> OrderPlan:
    skipped: dict[str, set[str]] = defaultdict(set)
    for plan in plans.values():
        for reason, ids in plan.skipped.items():
            skipped[reason].update(ids)
    return replace(
        min(plans.values(), key=lambda each: each.today or each.first_date),
        table=pa.concat_tables(each.table for each in plans.values()),
        first_date=min(each.first_date for each in plans.values()),
        last_date=max(each.last_date for each in plans.values()),
        expected_profit=sum(each.expected_profit for each in plans.values()),
        expected_waste_cost=sum(each.expected_waste_cost for each in plans.values()),
        skipped={reason: sorted(ids) for reason, ids in skipped.items()},
        notices=notices,
        expiring={
            f"{product} at {name}": units
            for name, plan in plans.items()
            for product, units in plan.expiring.items()
        },
        limits="",
        locations=plans,
    )


def _date(day: int) -> str:
    return str(np.datetime64(day, "D"))
