"""A synthetic till's export up to today, with no catalog, which needs every setting here."""

from datetime import UTC, datetime, timedelta
from types import MappingProxyType

import numpy as np

from shelfrank.sql import Store


class Till:
    SETTINGS = MappingProxyType(
        {
            "selling_period": "day",
            "margin": 0.6,
            "where": ["status=Paid", "channel!=Staff"],
            "timezone": "Asia/Tokyo",
            "correction": "fdr",
        }
    )

    def __init__(self, folder):
        self.folder, self.store = folder, Store(folder / "store")
        self._sales, events = folder / "sales.csv", folder / "events.csv"
        self._lines = ["product_id,date,quantity,unit_price,status,channel\n"]
        self._random, self._today = np.random.default_rng(8), datetime.now(UTC).date()
        fairs = (self._today + timedelta(days) for days in range(-200, 40, 17))
        events.write_text("date,event\n" + "".join(f"{day},Fair\n" for day in fairs))
        for product in ("Rye", "Bagel", "Bun"):
            self.sell(product, days=330)
        self.sell("Voided", days=330, status="Void")
        self.sell("Lunch", days=330, channel="Staff")

        self.settings = {"demand": self._sales, "events": events, "store": self.store.path}
        self.settings |= self.SETTINGS
        self.options = [
            f"--{name.replace('_', '-')}={each}"
            for name, value in self.settings.items()
            for each in (value if isinstance(value, list) else [value])
        ]

    def sell(self, product, days, status="Paid", channel="Shop"):
        """At an hour when Tokyo's date is the next."""
        self._lines += [
            f"{product},{self._today - timedelta(ago)}T22:00:00Z,{sold},2.5,{status},{channel}\n"
            for ago, sold in enumerate(self._random.poisson(30, days))
        ]
        self.export()

    def export(self, before="9999"):
        header, *lines = self._lines
        draft = self.folder / "draft"
        draft.write_text(header + "".join(each for each in lines if each.split(",")[1] < before))
        draft.replace(self._sales)
