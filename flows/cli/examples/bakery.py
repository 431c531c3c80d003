"""A synthetic bakery's till export, catalog and events. They are the same on every run."""

import csv
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from ....core.arrays import Bools, Floats
from ...base.days import first_days
from ...base.months import month_number
from .bakery_range import MONTHS, RANGE, Product

NOTE = "This bakery is synthetic: its products, prices, targets and sales are all invented."
FIRST_REVIEW = "2025-06"

_SEED = 7
_END = month_number("2025-10")  # the month after the sales, which the events still cover
_DATES = np.arange(*first_days([_END - MONTHS, _END + 1])).astype("datetime64[D]")
_SOLD = int(first_days(_END) - first_days(_END - MONTHS))  # the days with sales behind them
_WEEKDAY = (_DATES.astype(int) + 3) % 7
_TRADE = np.array([0, 0.85, 0.9, 0.95, 1.15, 1.75, 1.4])[_WEEKDAY]  # closed on Mondays
_DAYS_A_MONTH = 30.4
_SPELL_DAYS = 21
_HOLIDAYS = ("12-25", "12-26", "01-01")
_PROMOTION_LIFT, _MARKET_LIFT = 1.5, 1.3
_PROMOTED = {"Cinnamon bun": 2, "Country sourdough": 5, "Carrot cake": 7, "Sausage roll": 10}
_PROMOTION_WEEKS = 11  # from one to the next; the numbers above say in which of them
_SHORT_STOCKED = ("Almond croissant", "Cardamom knot", "Rosemary focaccia", "Spinach and feta roll")


def write_bakery(folder: Path) -> tuple[Path, Path, Path]:
    """Write sales.csv, catalog.csv and events.csv."""
    random = np.random.default_rng(_SEED)
    is_holiday = np.array([str(date)[5:] in _HOLIDAYS for date in _DATES])
    is_market = (_WEEKDAY == 5) & (_DATES - _DATES.astype("datetime64[M]") < 7)
    weather = random.normal(1, 0.05, len(_DATES))
    trade = _TRADE * weather * ~is_holiday * np.where(is_market, _MARKET_LIFT, 1)

    sales, catalog = [], []
    events = [(date, date, "market day", "") for date in _DATES[is_market]]
    for category, products in RANGE.items():
        for number, product in enumerate(products, start=1):
            sku = f"{category[0]}{number:02d}"
            week = (_DATES.astype(int) + 3) // 7
            is_promoted = week % _PROMOTION_WEEKS == _PROMOTED.get(product.name, -1)
            mondays = _DATES[is_promoted & (_WEEKDAY == 0)]
            events += [(monday, monday + 6, "promotion", sku) for monday in mondays]
            sold, is_out = _sales(
                product, trade * np.where(is_promoted, _PROMOTION_LIFT, 1), random
            )
            price = f"€{product.price:.2f}"
            sales += [
                (
                    _DATES[day],
                    sku,
                    product.name,
                    int(sold[day]),
                    price,
                    "yes" if is_out[day] else "no",
                )
                for day in np.flatnonzero(sold[:_SOLD])
            ]
            catalog.append((sku, product.name, category, price, *_terms(product, random)))

    folder.mkdir(parents=True, exist_ok=True)
    return (
        _write(
            folder / "sales.csv", "Date,SKU,Product,Quantity,Unit price,Sold out", sorted(sales)
        ),
        _write(
            folder / "catalog.csv",
            "product_id,name,category,price,cost,disposal_cost,target_profit,selling_period,"
            "pack_size,shelf_life",
            catalog,
        ),
        _write(folder / "events.csv", "date,end_date,event,product_id", sorted(events)),
    )


def _sales(product: Product, trade: Floats, random: np.random.Generator) -> tuple[Floats, Bools]:
    """Each day's sales, and whether the shelf ran empty."""
    years_ago = (_SOLD - np.arange(len(_DATES))) / 365
    month = (_DATES - _DATES.astype("datetime64[Y]")).astype(int) / _DAYS_A_MONTH + 0.5
    season = product.swing * np.cos(2 * np.pi * (month - product.peak) / 12)
    level = product.demand / _DAYS_A_MONTH * np.maximum(1 - product.growth * years_ago + season, 0)
    is_launched = first_days(_END - product.months) <= _DATES.astype(int)
    # Tastes wander: a good or a bad spell lasts a few weeks.
    spells = random.normal(1, 0.3 * product.noise, len(_DATES) // _SPELL_DAYS + 1).clip(0)
    mean = level * trade * is_launched * spells.repeat(_SPELL_DAYS)[: len(_DATES)]
    demand = random.poisson(mean * random.gamma(product.noise**-2, product.noise**2, len(mean)))
    stock = np.ceil(1.05 * level * _TRADE) if product.name in _SHORT_STOCKED else np.inf
    return np.minimum(demand, stock), demand >= stock


def _terms(product: Product, random: np.random.Generator) -> tuple[object, ...]:
    """The catalog's columns from `cost` on."""
    cost = round(product.price * random.uniform(0.3, 0.42), 2)
    mean = product.demand / _DAYS_A_MONTH * (7 if product.keeps == "week" else 7 / 6)
    # Well-judged orders lose about 0.38 of the price on each standard deviation of demand.
    waste = 0.38 * product.price * np.sqrt(1 / mean + product.noise**2 + 0.05**2)
    earned = product.demand * max(product.price - cost - waste, 0.2 * product.price)
    return (
        f"€{cost:.2f}",
        0.05,
        int(round(1.06 * product.needed * earned, -1)),
        product.keeps,
        product.tray,
        product.shelf_life,
    )


def _write(path: Path, header: str, rows: Iterable[Sequence[object]]) -> Path:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([header.split(","), *rows])
    return path
