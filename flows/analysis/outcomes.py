"""Last month's plan against what happened, had its orders been followed."""

from dataclasses import fields

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...core.arrays import Bools, Floats, Ints
from ...core.costs import Costs
from ...core.ordering import realised_money
from ...core.profit_ranges import ProfitRanking, RangeCheck
from ...sql import ReviewRecord, Store
from ..base.arrow import from_numpy, take, text_scalar, to_flags, to_floats, to_ints
from ..base.inputs import Inputs
from ..base.months import month_label
from ..runners.direct import Runner
from .periods import PeriodOrders, ShelfPlan, follow_orders, plan_periods
from .periods.following import follow_cut_orders
from .result import Analysis
from .tables.columns import identity_of, table_of

_PLANNED = {
    "planned_order": "recommended_order",
    "stated_chance": "recommended_chance",
    "target_profit": "target_profit",
    "expected_profit": "expected_profit",
}
_RANKING = [each.name for each in fields(ProfitRanking)]
_AMOUNTS = ["price", "cost", "disposal_cost", "shortage_cost"]


def outcomes(store: Store, analysis: Analysis) -> dict[str, pa.Table]:
    """The table to publish with the review, if the month before has a plan."""
    inputs, panel = analysis.inputs, analysis.screened.panel
    if (before := month_label(panel.last_month - 1)) not in store.months():
        return {}
    if (record := store.review(before)).locations:  # no plan was made for the shops added up
        return {}
    rankings = record.stored(
        "rankings", ["product_id", "peer_group", "selling_period", *_PLANNED.values(), *_RANKING]
    )
    rows = _catalog_rows(rankings, inputs)
    plan = {name: _numbers(rankings, column) for name, column in _PLANNED.items()}
    fits = record.stored("fits", _AMOUNTS)
    costs = Costs(*(_numbers(fits, name) for name in _AMOUNTS))

    demand = np.where(rows >= 0, panel.quantity[rows, -1], np.nan)
    profit = realised_money(demand, costs, plan["planned_order"]).profit
    is_perishable = ~_is_period(rankings, "month")
    if is_perishable.any():
        by_month = [demand, profit, plan["expected_profit"]]
        followed = np.where(is_perishable, _follow(record, analysis, rows, costs), by_month)
        demand, profit, expected = followed
        plan["expected_profit"] = np.where(np.isnan(expected), plan["expected_profit"], expected)

    known = np.flatnonzero(~np.isnan(profit + plan["planned_order"]))
    table = table_of(
        **identity_of(analysis, rows[known]),
        **{name: values[known] for name, values in plan.items()},
        demand=demand[known],
        realised_profit=profit[known],
        has_reached_target=(profit >= plan["target_profit"] * (1 - 1e-12))[known],
        **_ranges(rankings, known, profit, plan["expected_profit"]),
    )
    return {"outcomes": table} if len(known) else {}


def _ranges(
    rankings: pa.Table, known: Ints, profit: Floats, when_open: Floats
) -> dict[str, pa.Array]:
    """NULL for a product without an order, and after a review that stated no ranges."""
    stated = {name: _numbers(rankings, name)[known] for name in _RANKING}
    order = _numbers(rankings, "recommended_order")[known]
    is_placed = (order > 0) & ~np.isnan(stated["profit_rank"])
    rows = known[is_placed]
    groups = take(rankings["peer_group"].cast(pa.string()).combine_chunks(), rows)
    check = RangeCheck.of(
        ProfitRanking(**stated)[is_placed],  # type: ignore[arg-type]
        _numbers(rankings, "expected_profit")[rows],
        when_open[rows],
        profit[rows],
        to_ints(groups.dictionary_encode(null_encoding="encode").indices),
    )
    ends = {name: stated[name][is_placed].astype(int) for name in _RANKING[-2:]}
    place = np.maximum(np.cumsum(is_placed) - 1, 0)
    return {
        name: from_numpy(np.append(values, np.zeros(1, values.dtype))[place], is_placed)
        for name, values in (vars(check) | ends).items()
    }


def _follow(record: ReviewRecord, analysis: Analysis, rows: Ints, costs: Costs) -> Floats:
    """Demand, profit and expected profit on the days that were open. NaN without any."""
    inputs, now = analysis.inputs, analysis.screened.history.plan
    if inputs.days is None:
        return np.full((3, len(rows)), np.nan)
    stored = record.stored("orders")
    row = _catalog_rows(stored, inputs)
    orders = PeriodOrders(
        row,
        to_ints(stored["date"].combine_chunks().view(pa.int32())),
        np.where(_is_period(stored, "week"), 7, 1),
        *(_numbers(stored, name) for name in ("quantity", "expected_demand", "expected_leftover")),
        *np.full((2, len(row)), np.nan),
    )[(row >= 0) & ~_is_period(stored, "month")]
    place = np.zeros(len(inputs.catalog.product_id), dtype=np.int64)
    place[rows[rows >= 0]] = np.flatnonzero(rows >= 0)
    stocked: tuple[ShelfPlan, ...] = ()
    if now is not None and now.stocked:
        # Their stored orders are only expectations, so the policy is planned again as it was then.
        month = analysis.screened.panel.last_month - 1
        then = plan_periods(inputs, analysis.settings, month, Runner().spread)
        stocked = () if then is None else then.stocked
    followed = follow_orders(orders, inputs.days, costs[place], stocked)
    if len(record.stored("limits")):
        follow_cut_orders(followed, orders, inputs.days, costs[place], stocked)
    followed = followed[rows]
    is_known = (rows >= 0) & (followed.periods > 0)
    amounts = [followed.demand, followed.profit, followed.expected_profit]
    return np.where(is_known, amounts, np.nan)


def _catalog_rows(table: pa.Table, inputs: Inputs) -> Ints:
    """−1 for a product that has left the catalog."""
    ids = table["product_id"].cast(pa.string()).combine_chunks()
    return to_ints(pc.index_in(ids, inputs.catalog.product_id))


def _numbers(table: pa.Table, name: str) -> Floats:
    return to_floats(table[name].combine_chunks())


def _is_period(table: pa.Table, period: str) -> Bools:
    periods = table["selling_period"].cast(pa.string()).combine_chunks()
    return to_flags(pc.equal(periods, text_scalar(period)))
