"""What the synthetic bakery sells."""

from typing import NamedTuple

MONTHS = 27


class Product(NamedTuple):
    name: str
    price: float
    demand: int  # a month, today, season aside
    needed: float  # the target, as a share of what that demand leaves after waste
    noise: float = 0.08  # sd of a day's demand over its mean, beyond that of counting customers
    peak: int = 12  # the calendar month of highest demand
    swing: float = 0.06  # the season's height over demand
    growth: float = 0.0  # a year, over today's demand
    months: int = MONTHS
    keeps: str = "day"
    tray: int | None = None
    shelf_life: int | None = None  # days, where what is left can be sold on the next


RANGE = {
    "Bread": [
        Product("Country sourdough", 5.20, 2400, 0.74, growth=0.06),
        Product("Baguette", 2.10, 5200, 0.80, noise=0.06, peak=7),
        Product("Seeded rye", 4.80, 900, 0.78, peak=1),
        Product("Wholemeal tin", 3.40, 1700, 0.84),
        Product("White tin", 2.90, 1500, 1.12, growth=-0.14),
        Product("Ciabatta", 2.80, 1100, 0.86, peak=7, swing=0.18),
        Product("Rosemary focaccia", 4.20, 640, 0.76, peak=7, swing=0.2, growth=0.08),
        Product("Brioche loaf", 4.90, 480, 0.88, noise=0.11),
        Product("Spelt and honey", 5.60, 260, 1.02, noise=0.13, growth=-0.05),
        Product("Walnut levain", 5.90, 330, 0.82, noise=0.12, swing=0.2),
        Product("Soda bread", 3.60, 210, 0.90, noise=0.14, peak=3),
        Product("Olive fougasse", 4.40, 380, 0.75, noise=0.10, months=2),
    ],
    "Pastry": [
        Product("Butter croissant", 2.40, 6100, 0.76, noise=0.06, growth=0.04, tray=12),
        Product("Pain au chocolat", 2.70, 3900, 0.80, noise=0.07, tray=12),
        Product("Almond croissant", 3.30, 1600, 0.82, growth=0.09),
        Product("Cinnamon bun", 3.20, 2200, 0.85, swing=0.22, growth=0.1, tray=6),
        Product("Cardamom knot", 3.40, 870, 0.72, noise=0.10, months=6),
        Product("Pain aux raisins", 2.90, 760, 1.00, growth=-0.09),
        Product("Apricot Danish", 3.00, 690, 0.86, peak=7, swing=0.25),
        Product("Apple turnover", 2.80, 820, 0.92, peak=10, swing=0.24),
        Product("Kouign-amann", 3.90, 240, 0.86, noise=0.15),
        Product("Palmier", 1.80, 310, 1.20, noise=0.14, growth=-0.12, keeps="week"),
    ],
    "Cake": [
        Product("Carrot cake", 3.80, 1250, 0.76),
        Product("Chocolate brownie", 3.10, 2050, 0.79, noise=0.07, tray=8),
        Product("Lemon drizzle", 3.30, 980, 0.80, peak=6, swing=0.14),
        Product("Strawberry tart", 4.60, 720, 0.74, peak=6, swing=0.6),
        Product("Pumpkin pie", 4.10, 420, 0.95, peak=11, swing=0.65, noise=0.1),
        Product("Gingerbread", 2.20, 900, 0.88, swing=0.55, keeps="week"),
        Product("Baked cheesecake", 4.50, 610, 0.85, noise=0.11, growth=0.05, shelf_life=3),
        Product("Coffee éclair", 3.60, 450, 0.93, noise=0.12),
        Product("Battenberg", 3.20, 190, 1.15, noise=0.15, growth=-0.15),
        Product("Celebration cake", 42.00, 2, 1.00, noise=0.5, keeps="week"),
    ],
    "Savoury": [
        Product("Sausage roll", 3.20, 3300, 0.80, peak=1, swing=0.12),
        Product("Cheese twist", 2.40, 1400, 0.81),
        Product("Quiche Lorraine", 4.70, 780, 0.84, peak=6, swing=0.16),
        Product("Spinach and feta roll", 3.50, 950, 0.78, growth=0.11),
        Product("Steak pasty", 4.90, 1150, 0.87, peak=1, swing=0.24),
        Product("Pretzel", 2.00, 540, 0.97, noise=0.13, peak=10, swing=0.15),
        Product("Ham and cheese croissant", 4.20, 1300, 0.83, noise=0.09),
        Product("Pork pie", 3.90, 280, 1.10, noise=0.12, growth=-0.1),
    ],
}
