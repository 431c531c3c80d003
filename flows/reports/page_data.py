"""What the page's scripts need: the shown products, column by column."""

import base64
from typing import Any

import numpy as np
import pyarrow as pa

from ..base.arrow import from_numpy, to_ints
from ..base.months import month_number
from .phrases import clipped, in_page_terms
from .querying import Database, Row, select

_COLUMNS = """
    product_id name peer_group group_size rank rank_low rank_high beats beaten_by advice reason
    profitability profitability_low profitability_high year_round_profitability capacity_index
    order_quantity expected_profit_order_quantity target_profit target_demand observed_hit_rate
    months mean_demand sd_demand model is_reliable warnings flag demand_json previous_advice
    price cost disposal_cost shortage_cost level slope
    yearly_cos yearly_sin half_yearly_cos half_yearly_sin
    score lower_margin defender_score upper_margin
""".split()  # noqa: SIM905


def page_data(database: Database, review: Row, details: pa.Table, products: list[Row]) -> Row:
    columns: dict[str, list[Any]] = {name: [row[name] for row in products] for name in _COLUMNS}
    columns["name"] = [name and clipped(name) for name in columns["name"]]
    columns["warnings"] = [text and in_page_terms(text) for text in columns["warnings"]]
    return {
        "firstMonth": month_number(review["first_month"]),
        "line": review["min_profitability"],
        "rankedCount": review["ranked_count"],
        "columns": columns,
        "paperWins": _paper_wins(database, details) if review["method"] == "paper" else None,
    }


def _paper_wins(database: Database, details: pa.Table) -> str:
    """A bit for each ordered pair. The calibrated test needs none: its margins decide a pair."""
    count = details.num_rows
    places = from_numpy(np.arange(count))
    database.register("shown", details.select(["product_id"]).append_column("place", places))
    wins = np.zeros((count, count), dtype=bool)
    for batch in select(database, "paper_wins").to_batches():
        wins[to_ints(batch["winner"]), to_ints(batch["loser"])] = True
    return base64.b64encode(np.packbits(wins, bitorder="little").tobytes()).decode()
