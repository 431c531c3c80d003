"""Reviews with given values: a test names the values that matter and the rest are filled in."""

import json
from datetime import date, timedelta

from shelfrank.sql.records import schema_of
from support.stored import table_of

_RANKING = {
    "product_id": "",
    "name": None,
    "peer_group": None,
    "rank": 1,
    "rank_low": 1,
    "rank_high": 1,
    "beats": 0,
    "beaten_by": 0,
    "profitability": 0.75,
    "profitability_low": 0.6,
    "profitability_high": 0.9,
    "year_round_profitability": None,
    "capacity_index": 0.7,
    "index_low": 0.3,
    "index_high": 1.3,
    "order_quantity": 10.0,
    "expected_profit_order_quantity": 12.0,
    "target_profit": 20.0,
    "observed_hit_rate": 0.5,
    "months": 6,
    "mean_demand": 12.0,
    "sd_demand": 3.0,
    "model": "steady",
    "is_reliable": True,
    "advice": "watch",
    "warnings": None,
}
_MONEY = {
    "recommended_order": 11.0,
    "recommended_chance": 0.7,
    "expected_profit": 19.0,
    "expected_leftover": 0.75,
    "expected_waste_cost": 1.5,
    "expected_lost_sales": 1.75,
    "selling_period": "month",
    "abc_class": "A",
    "warning_codes": None,
    "is_target_assumed": False,
    "pack_size": None,
    "verdict": None,
    "past_year_margin": 240.0,
}
_TOTALS = ("expected_profit", "expected_leftover", "expected_waste_cost", "expected_lost_sales")
_ORDER = {
    "product_id": "",
    "name": None,
    "peer_group": None,
    "selling_period": "month",
    "quantity": 11.0,
    "expected_demand": 12.0,
    "expected_leftover": 0.75,
}
_OUTCOME = {
    "product_id": "",
    "planned_order": 11.0,
    "stated_chance": 0.7,
    "target_profit": 20.0,
    "expected_profit": 19.0,
    "demand": 11.0,
    "realised_profit": 22.0,
    "has_reached_target": True,
}
_FIT = {
    "product_id": "",
    "peer_group": None,
    "price": 4.0,
    "cost": 2.0,
    "disposal_cost": 0.0,
    "shortage_cost": 0.0,
    "omega": None,
    "target_demand": 10.0,
    "mean_demand": 12.0,
    "adjusted_sd": 3.0,
    "effective_months": 6.0,
    "degrees_of_freedom": 5.0,
    "serial_correlation": 0.0,
    "tail_weight": 0.0,
    "level": 12.0,
    **dict.fromkeys(
        ["slope", "yearly_cos", "yearly_sin", "half_yearly_cos", "half_yearly_sin"], 0.0
    ),
    # With these margins a product beats those whose score is lower by 0.5 or more.
    "score": 0.0,
    "lower_margin": 0.3,
    "defender_score": 0.0,
    "upper_margin": 0.4,
}
_SKIPPED = {
    **dict.fromkeys(["name", "peer_group", "verdict", "past_year_margin"]),
    **{"product_id": "", "months": 0, "reason": "no demand"},
}
_DEMAND = {"product_id": "", "quantity": [9.0, 15.0, 8.0, 14.0, 12.0, 14.0]}


def review_tables(
    products, *, month="2024-06", skipped=(), orders=None, outcomes=(), has_money=True, **summary
):
    """The tables of a review. Each product is a dict of ranking, fit and demand columns.

    Without money they are as the first release wrote them.
    """
    products = [
        {"defender_score": each.get("score", 0.0), "verdict": each.get("advice", "watch"), **each}
        for each in products
    ]
    advice = [each.get("advice", "watch") for each in products]
    year, month_of_year = divmod(int(month[:4]) * 12 + int(month[5:]) - 6, 12)
    review = {
        "month": month,
        "version": "0.1.0",
        "settings": json.dumps({"alpha": 0.05}),
        "method": "calibrated",
        "model": "steady",
        "model_reason": "Demand is taken as steady.",
        "alpha": 0.05,
        "delta": 0.0,
        "min_profitability": 0.8,
        "first_month": f"{year}-{month_of_year + 1:02d}",
        "demand_fingerprint": "d",
        "catalog_fingerprint": "c",
        "product_count": len(products) + len(skipped),
        "ranked_count": len(products),
        "skipped_count": len(skipped),
        "group_count": len({each.get("peer_group") for each in products}),
        **{f"{word}_count": advice.count(word) for word in ("keep", "watch", "curtail")},
        "grid_hits": None,
        "grid_misses": None,
        "notices": ["The data are synthetic."],
        "conclusion": "Nothing is decided.",
    }
    dated, money = {"month": month}, _MONEY if has_money else {}
    if has_money:
        review |= {name: sum(each.get(name, money[name]) for each in products) for name in _TOTALS}
    if orders is None:
        orders = [
            each | {"quantity": (money | each)["recommended_order"]} for each in products if money
        ]
    first_day = (date.fromisoformat(f"{month}-01") + timedelta(31)).replace(day=1)
    return {
        "reviews": _table("reviews", [{}], review | summary),
        "rankings": _table("rankings", products, dated | _RANKING | money),
        "fits": _table("fits", products, _FIT),
        "checks": _table("checks", products, dated | {"product_id": ""}),
        "skipped": _table("skipped", skipped, dated | _SKIPPED),
        "orders": _table("orders", orders, dated | _ORDER | {"date": first_day}),
        "outcomes": _table("outcomes", outcomes, dated | _OUTCOME),
        "demand": _table("demand", products, _DEMAND),
    }


def ladder(count, **columns):
    """Products P1, P2, … in rank order, with the chance falling evenly."""
    return [
        {
            "product_id": f"P{rank}",
            **dict.fromkeys(["rank", "rank_low", "rank_high"], rank),
            "profitability": 1 - rank / (count + 1),
            "score": -float(rank),
            "beats": count - rank,
            "beaten_by": rank - 1,
            **columns,
        }
        for rank in range(1, count + 1)
    ]


def _table(name, rows, defaults):
    columns = {key: [row.get(key, default) for row in rows] for key, default in defaults.items()}
    unsaid = {field.name: None for field in schema_of(name) if field.nullable}
    return table_of(name, len(rows), **unsaid | columns)
