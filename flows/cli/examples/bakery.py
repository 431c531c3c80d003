"""A synthetic bakery, invented to show every part of the report. It is the same on every run."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from ....core.arrays import Floats
from ...base.months import month_label, month_number

LABEL = "synthetic bakery"
NOTE = "This bakery is synthetic: its products, prices, targets and demand are all invented."
FIRST_REVIEW = "2025-06"

_LAST_MONTH = month_number("2025-09")
_MONTHS = 48
_SEED = 7


class _Product(NamedTuple):
    name: str
    price: float
    demand: int  # a month, today, season aside
    needed: float  # the share of that demand which the target takes
    noise: float = 0.08  # sd over demand
    peak: int = 12  # the calendar month of highest demand
    swing: float = 0.06  # the season's height over demand
    growth: float = 0.0  # a year, over today's demand
    months: int = _MONTHS


_RANGE = {
    "Bread": [
        _Product("Country sourdough", 5.20, 2400, 0.74, growth=0.06),
        _Product("Baguette", 2.10, 5200, 0.80, noise=0.06, peak=7),
        _Product("Seeded rye", 4.80, 900, 0.78, peak=1),
        _Product("Wholemeal tin", 3.40, 1700, 0.84),
        _Product("White tin", 2.90, 1500, 1.12, growth=-0.14),
        _Product("Ciabatta", 2.80, 1100, 0.86, peak=7, swing=0.18),
        _Product("Rosemary focaccia", 4.20, 640, 0.76, peak=7, swing=0.2, growth=0.08),
        _Product("Brioche loaf", 4.90, 480, 0.88, noise=0.11),
        _Product("Spelt and honey", 5.60, 260, 1.02, noise=0.13, growth=-0.05),
        _Product("Walnut levain", 5.90, 330, 0.82, noise=0.12, swing=0.2),
        _Product("Soda bread", 3.60, 210, 0.90, noise=0.14, peak=3),
        _Product("Olive fougasse", 4.40, 380, 0.75, noise=0.10, months=2),
    ],
    "Pastry": [
        _Product("Butter croissant", 2.40, 6100, 0.76, noise=0.06, growth=0.04),
        _Product("Pain au chocolat", 2.70, 3900, 0.80, noise=0.07),
        _Product("Almond croissant", 3.30, 1600, 0.82, growth=0.09),
        _Product("Cinnamon bun", 3.20, 2200, 0.85, swing=0.22, growth=0.1),
        _Product("Cardamom knot", 3.40, 870, 0.72, noise=0.10, months=6),
        _Product("Pain aux raisins", 2.90, 760, 1.00, growth=-0.09),
        _Product("Apricot Danish", 3.00, 690, 0.86, peak=7, swing=0.25),
        _Product("Apple turnover", 2.80, 820, 0.92, peak=10, swing=0.24),
        _Product("Kouign-amann", 3.90, 240, 0.86, noise=0.15),
        _Product("Palmier", 1.80, 310, 1.20, noise=0.14, growth=-0.12),
    ],
    "Cake": [
        _Product("Carrot cake", 3.80, 1250, 0.76),
        _Product("Chocolate brownie", 3.10, 2050, 0.79, noise=0.07),
        _Product("Lemon drizzle", 3.30, 980, 0.80, peak=6, swing=0.14),
        _Product("Strawberry tart", 4.60, 720, 0.74, peak=6, swing=0.6),
        _Product("Pumpkin pie", 4.10, 420, 0.95, peak=11, swing=0.65, noise=0.1),
        _Product("Gingerbread", 2.20, 900, 0.88, swing=0.55),
        _Product("Baked cheesecake", 4.50, 610, 0.85, noise=0.11, growth=0.05),
        _Product("Coffee éclair", 3.60, 450, 0.93, noise=0.12),
        _Product("Battenberg", 3.20, 190, 1.15, noise=0.15, growth=-0.15),
        _Product("Celebration cake", 42.00, 2, 1.00, noise=1.2),
    ],
    "Savoury": [
        _Product("Sausage roll", 3.20, 3300, 0.80, peak=1, swing=0.12),
        _Product("Cheese twist", 2.40, 1400, 0.81),
        _Product("Quiche Lorraine", 4.70, 780, 0.84, peak=6, swing=0.16),
        _Product("Spinach and feta roll", 3.50, 950, 0.78, growth=0.11),
        _Product("Steak pasty", 4.90, 1150, 0.87, peak=1, swing=0.24),
        _Product("Pretzel", 2.00, 540, 0.97, noise=0.13, peak=10, swing=0.15),
        _Product("Ham and cheese croissant", 4.20, 1300, 0.83, noise=0.09),
        _Product("Pork pie", 3.90, 280, 1.10, noise=0.12, growth=-0.1),
    ],
}


def bakery() -> tuple[pa.Table, pa.Table]:
    """The demand and the catalog."""
    random = np.random.default_rng(_SEED)
    demand, catalog = [], []
    for category, products in _RANGE.items():
        for number, product in enumerate(products, start=1):
            product_id = f"{category[0]}{number:02d}"
            cost = round(product.price * random.uniform(0.3, 0.42), 2)
            catalog.append(
                {
                    "product_id": product_id,
                    "name": product.name,
                    "category": category,
                    "price": product.price,
                    "cost": cost,
                    "disposal_cost": 0.05,
                    "shortage_cost": round(0.2 * product.price, 2),
                    "target_profit": round(
                        product.needed * product.demand * (product.price - cost), -1
                    ),
                }
            )
            demand += [
                {"product_id": product_id, "month": month_label(month), "quantity": quantity}
                for month, quantity in enumerate(
                    _history(product, random).tolist(), start=_LAST_MONTH - product.months + 1
                )
            ]
    return pa.Table.from_pylist(demand), pa.Table.from_pylist(catalog)


def _history(product: _Product, random: np.random.Generator) -> Floats:
    ago = np.arange(product.months)[::-1]
    calendar_month = (_LAST_MONTH - ago) % 12 + 1
    season = product.swing * np.cos(2 * np.pi * (calendar_month - product.peak) / 12)
    noise = random.normal(0, product.noise, product.months)
    demand = product.demand * (1 - product.growth * ago / 12 + season + noise)
    return np.asarray(np.maximum(demand.round(), 0))
