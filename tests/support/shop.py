"""A synthetic shop on disk, whose products have chosen indices."""

from datetime import UTC, datetime

import numpy as np

from shelfrank.flows.base.months import month_label, month_number
from shelfrank.sql import Store

MEAN, SD, MARGIN = 1000, 50, 6
CATALOG_HEADER = "product_id,price,cost,disposal_cost,shortage_cost,target_profit,aisle\n"


def months_ago(count):
    return month_label(month_number(f"{datetime.now(UTC):%Y-%m}") - count)


class Shop:
    """Each history has exactly the mean and sd that give the product its index."""

    def __init__(self, folder, last_month="2024-12"):
        self.folder, self.last_month = folder, month_number(last_month)
        self.demand, self.catalog = folder / "demand.csv", folder / "catalog.csv"
        self.store = Store(folder / "store")
        self.settings = {"demand": self.demand, "catalog": self.catalog, "store": self.store.path}
        self.options = [f"--{name}={value}" for name, value in self.settings.items()]
        self.histories, self.rows = {}, {}
        self._random = np.random.default_rng(6)

    def add(self, product_id, index, months=36, *, shortage=0, aisle="a", price=10):
        noise = self._random.normal(size=months)
        if months > 1:
            noise = (noise - noise.mean()) / noise.std(ddof=1)
        self.histories[product_id] = MEAN + SD * noise
        target = MARGIN * (MEAN - SD * index)
        self.rows[product_id] = (
            f"{product_id},{price},{10 - MARGIN},1,{shortage},{target},{aisle}\n"
        )
        return self

    def write(self, *, until=None):
        """Both files, with the demand up to the month `until`."""
        last = self.last_month if until is None else month_number(until)
        lines = [
            f"{product_id},{month_label(month)},{quantity!r}\n"
            for product_id, history in self.histories.items()
            for month, quantity in enumerate(history.tolist(), self.last_month + 1 - len(history))
            if month <= last
        ]
        self._replace(self.demand, "product_id,month,quantity\n" + "".join(lines))
        self._replace(self.catalog, self.catalog_text())
        return self

    def catalog_text(self):
        return CATALOG_HEADER + "".join(self.rows.values())

    def select(self, sql):
        return [tuple(row.values()) for row in self.store.query(sql).to_pylist()]

    def _replace(self, path, text):
        draft = self.folder / "draft"
        draft.write_text(text, encoding="utf-8")
        draft.replace(path)


def shop_of(folder, count, last_month="2024-12", months=36):
    """Products P0, P1, … with indices from 0 to 3, in two aisles and on mixed costs."""
    shop = Shop(folder, last_month)
    for number, index in enumerate(np.linspace(0, 3, count)):
        shop.add(f"P{number}", index, months, shortage=number % 3, aisle="ab"[number % 2])
    return shop.write()
