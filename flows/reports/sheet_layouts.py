"""The columns of the workbook's tables."""

import pyarrow as pa

from ...core.advice import ADVICE
from . import phrases
from .book import COUNT, TEXT, Column, Style
from .querying import column_of

_AMOUNT = {"num_format": "#,##0.00"}
_INDEX = {"num_format": "0.00"}
_SHARE = {"num_format": "0.0%"}
_CHANCE = {"num_format": '[>0.999]"above 99.9%";[<0.001]"below 0.1%";0.0%'}

# By column of the query: the header, in which ¤ stands for the currency, the style and the width.
_Layout = dict[str, tuple[str, Style, int]]
_GROUP: _Layout = {"peer_group": ("Group", TEXT, 16)}
_PRODUCT: _Layout = {"product_id": ("Product id", TEXT, 18), "name": ("Name", TEXT, 28), **_GROUP}
_MONEY: _Layout = {
    "expected_profit": ("Expected profit¤", _AMOUNT, 15),
    "expected_waste_cost": ("Waste¤", _AMOUNT, 13),
    "expected_leftover": ("Leftover units", _AMOUNT, 13),
    "expected_lost_sales": ("Missed sales", _AMOUNT, 13),
}
_RANKING: _Layout = {
    **_PRODUCT,
    "recommended_order": ("Order", _AMOUNT | {"bold": True}, 13),
    "recommended_chance": ("Chance", _CHANCE, 13),
    **_MONEY,
    "abc_class": ("Class", TEXT, 8),
    "advice": ("Advice", TEXT, 10),
    "verdict": ("Why", TEXT, 30),
    "target_profit": ("Target profit¤", _AMOUNT, 13),
    "rank": ("Rank", COUNT, 9),
    "rank_low": ("Could be, at best", COUNT, 11),
    "rank_high": ("Could be, at worst", COUNT, 11),
    "profitability": ("Best chance", _CHANCE, 13),
    "profitability_low": ("Likely range, from", _CHANCE, 13),
    "profitability_high": ("Likely range, to", _CHANCE, 13),
    "year_round_profitability": ("Chance over a year", _CHANCE, 13),
    "order_quantity": ("Order for target", _AMOUNT, 13),
    "expected_profit_order_quantity": ("Order for average", _AMOUNT, 13),
    "mean_demand": ("Expected demand", _AMOUNT, 13),
    "beats": ("Beats", COUNT, 9),
    "beaten_by": ("Beaten by", COUNT, 10),
    "capacity_index": ("Index", _INDEX, 9),
    "months": ("Months", COUNT, 10),
    "observed_hit_rate": ("Months on target", _SHARE, 13),
    "warnings": ("Warnings", TEXT, 80),
}
_GROUPS: _Layout = {
    **_GROUP,
    "products": ("Products", COUNT, 11),
    **_MONEY,
    **{advice: (advice.title(), COUNT, 10) for advice in ADVICE},
}
_OUTCOMES: _Layout = {
    **_PRODUCT,
    "planned_order": ("Order planned", _AMOUNT, 13),
    "demand": ("Units sold", _AMOUNT, 13),
    "expected_profit": _MONEY["expected_profit"],
    "realised_profit": ("Would have earned¤", _AMOUNT, 15),
    "target_profit": _RANKING["target_profit"],
    "stated_chance": ("Chance stated", _CHANCE, 13),
}
_SKIPPED: _Layout = {**_PRODUCT, "months": ("Months", COUNT, 10), "reason": ("Reason", TEXT, 80)}
_LAYOUTS = {"Ranking": _RANKING, "Groups": _GROUPS, "Last month": _OUTCOMES, "Skipped": _SKIPPED}
_UNLIMITED_WHEN_NULL = ("order_quantity", "expected_profit_order_quantity")


def columns_of(sheet: str, table: pa.Table, unit: str) -> list[Column]:
    """Those that hold anything."""
    return [
        Column(header.replace("¤", unit), column_of(table, name), style, width, if_null)
        for name, (header, style, width) in _LAYOUTS[sheet].items()
        for if_null in [phrases.order(None) if name in _UNLIMITED_WHEN_NULL else ""]
        if if_null or not 0 < len(table) == table[name].null_count
    ]
