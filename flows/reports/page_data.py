"""What the page's scripts need: the shown products, column by column."""

import base64

import numpy as np
import pyarrow as pa

from ...core.arrays import Floats
from ..base.arrow import from_numpy, to_ints
from ..base.months import month_number
from ..base.wording import day_name
from .curves import curves_of
from .order_grid import OrderGrid
from .overview import Overview
from .phrases import clipped
from .querying import Database, Row, select

# Shown to a few digits. The others go in exactly: they are text, or decide something.
_ROUNDED = """
    profitability profitability_low profitability_high year_round_profitability
    expected_profit expected_leftover expected_waste_cost expected_lost_sales
    expected_profit_order_quantity observed_hit_rate mean_demand profit_low profit_high
    past_year_margin
""".split()  # noqa: SIM905
_EXACT = """
    product_id name peer_group group_size rank rank_low rank_high beats beaten_by
    profit_rank profit_rank_low profit_rank_high verdict previous_verdict explanation order_chance
    warnings flag abc_class selling_period is_target_assumed model
    recommended_order order_quantity target_profit target_demand price cost pack_size min_order
    months is_reliable score lower_margin defender_score upper_margin
""".split()  # noqa: SIM905
_UNRANKED = """
    product_id name peer_group verdict reason recommended_order expected_profit expected_waste_cost
    past_year_margin
""".split()  # noqa: SIM905
_STEPS = 2**16 - 2  # the one above stands for no value


def page_data(
    database: Database,
    overview: Overview,
    details: pa.Table,
    products: list[Row],
    unranked: list[Row],
) -> Row:
    review = overview.review
    database.register("shown", details.append_column("place", from_numpy(np.arange(len(details)))))
    # As text from DuckDB, which is far quicker than a Python float for every value.
    lists = {name: f"{name}::float" for name in _ROUNDED} | {"quantity": "quantity"}
    texts = database.sql(
        "select "
        + ", ".join(
            f"replace(replace(list({value} order by place)::varchar, 'NULL', 'null'), '.0,', ',')"
            for value in lists.values()
        )
        + " from shown"
    ).fetchall()[0]
    return {
        "firstMonth": month_number(review["first_month"]),
        "line": review["min_profitability"],
        "currency": review["currency"],
        "productCount": review["product_count"],
        "isByMoney": overview.is_by_money,
        "columns": _columns(products, _EXACT),
        "unranked": _columns(unranked, _UNRANKED),
        "columnsAsText": {
            name: text.replace(" ", "") for name, text in zip(lists, texts, strict=True)
        },
        "curves": {name: _packed(rows) for name, rows in curves_of(details).items()},
        "paperWins": None if details["score"][0].is_valid else _paper_wins(database, len(details)),
    }


def plan_data(plan: OrderGrid, products: pa.Table) -> Row:
    columns = _columns(products.to_pylist(), ["product_id", "name", "peer_group", "selling_period"])
    places = range(len(plan.days))
    return {
        "days": [day_name(day) for day in plan.days],
        "weeks": [list(places[start : start + 7]) for start in places[::7]],
        "columns": columns,
        "quantity": _base64(plan.of("quantity").astype("<f8").tobytes()),
        "demand": _packed(plan.of("expected_demand")),
    }


def _columns(rows: list[Row], names: list[str]) -> Row:
    columns = {name: [row[name] for row in rows] for name in names}
    return columns | {"name": [name and clipped(name) for name in columns["name"]]}


def _packed(rows: Floats) -> Row:
    """Each value in two bytes, as a step between its row's least and most: enough for a chart."""
    is_known = np.isfinite(rows)
    known = np.where(is_known, rows, np.nan)
    least, most = (np.nan_to_num(end.reduce(known, axis=1)) for end in (np.fmin, np.fmax))
    size = (most - least) / _STEPS
    steps = np.rint((known - least[:, None]) / np.where(size > 0, size, 1)[:, None])
    return {
        "scales": _base64(np.column_stack([least, size]).astype("<f4").tobytes()),
        "steps": _base64(np.where(is_known, steps, _STEPS + 1).astype("<u2").tobytes()),
    }


def _paper_wins(database: Database, count: int) -> str:
    """A bit for each ordered pair. The calibrated test needs none: its margins decide a pair."""
    wins = np.zeros((count, count), dtype=bool)
    for batch in select(database, "paper_wins").to_batches():
        wins[to_ints(batch["winner"]), to_ints(batch["loser"])] = True
    return _base64(np.packbits(wins, bitorder="little").tobytes())


def _base64(data: bytes) -> str:
    return base64.b64encode(data).decode()
