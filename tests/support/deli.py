"""A synthetic delicatessen with goods of every selling period, for reading its reports."""

import numpy as np
import pyarrow as pa

_DAYS = np.arange("2022-10-01", "2025-10-01", dtype="datetime64[D]")
_IS_OPEN = np.is_busday(_DAYS, weekmask="Tue Wed Thu Fri Sat Sun")

# Name, selling period, units a day, the share of them that the target takes, the season's height
# and the days on sale.
_COUNTERS = {
    "Fresh": [
        ("Focaccia", "day", 60, 0.5, 0.1, None),
        ("Crème brûlée", "day", 12, 0.7, 0.1, None),
        ("Quiche", "day", 8, 1.3, 0.1, None),
        ("Ricotta", "week", 9, 0.6, 0.1, None),
        ("Lasagne", "day", 15, 0.5, 0.0, 70),
    ],
    "Pantry": [
        ("Olive tin", "month", 30, 0.7, 0.2, None),
        ("Anchovy tin", "month", 6, 0.9, 0.1, None),
        ("Tomato tin", "month", 10, 1.3, 0.1, None),
        ("Panettone", "month", 14, 0.7, 0.5, None),
        ("Pesto", "month", 20, 0.95, 0.0, None),
        ("Capers", "month", 9, 0.7, 0.0, 183),
    ],
}


def deli_tables():
    """The daily sales and the catalog. The shop is closed on Mondays."""
    random = np.random.default_rng(3)
    season = np.cos(2 * np.pi * (_DAYS - np.datetime64("2023-04-01")).astype(float) / 365.25)
    sales, catalog = [], []
    for counter, products in _COUNTERS.items():
        for number, (name, period, daily, needed, swing, days) in enumerate(products, start=1):
            product_id = f"{counter[0]}{number}"
            on_sale = _IS_OPEN & (np.arange(len(_DAYS)) >= len(_DAYS) - (days or len(_DAYS)))
            quantity = random.poisson(daily * (1 + swing * season[on_sale]))
            ids = [product_id] * len(quantity)
            sales.append(
                pa.table({"product_id": ids, "date": _DAYS[on_sale], "quantity": quantity})
            )
            catalog.append(
                {
                    "product_id": product_id,
                    "name": name,
                    "counter": counter,
                    "price": "€5.00",
                    "cost": 2.0,
                    "disposal_cost": 0.1,
                    "shortage_cost": 0.5,
                    "target_profit": round(needed * daily * 26 * 3),
                    "selling_period": period,
                }
            )
    return pa.concat_tables(sales), pa.Table.from_pylist(catalog)
