"""What the watcher takes for a new product. The tests pass it the time."""

from datetime import date, timedelta

import pytest
from support.shop import shop_of
from support.till import Till

from shelfrank.flows import introduce, review
from shelfrank.flows.serving import watcher
from shelfrank.flows.serving.watcher import DOUBT_SECONDS, SETTLE_SECONDS, CatalogWatcher
from shelfrank.flows.settings import Settings
from shelfrank.flows.sources import read_catalog

RETRY_SECONDS = 3600


class Watch:
    def __init__(self, shop):
        self.watcher = CatalogWatcher(Settings(**shop.settings), shop.store, RETRY_SECONDS)
        self.now = 0

    def after(self, seconds=SETTLE_SECONDS):
        """What a look now and another after that long announce."""
        ids = self.watcher.new_ids(self.now)
        self.now += seconds
        ids = sorted({*ids, *self.watcher.new_ids(self.now)})
        self.watcher.announced(ids, self.now)
        return ids


@pytest.fixture
def shop(tmp_path):
    shop = shop_of(tmp_path, 8).add("skipped", 1, 2).write()
    review(**shop.settings)
    return shop


def test_the_products_of_a_first_review_are_not_new(tmp_path):
    shop = shop_of(tmp_path, 3)
    watch = Watch(shop)
    assert watch.after() == []
    shop.add("new", 1).write()
    assert watch.after() == ["new"]


def test_a_product_added_while_down_is_announced_until_it_has_its_row(shop):
    watch = Watch(shop.add("new", 1).write())
    assert [watch.after(), watch.after(), watch.after(RETRY_SECONDS)] == [["new"], [], ["new"]]
    introduce("new", **shop.settings)
    assert watch.after(RETRY_SECONDS) == Watch(shop).after() == []


def test_a_review_between_two_looks_hides_nothing(shop):
    watch = Watch(shop)
    review(**shop.add("new", 1).write().settings)
    assert watch.after() == ["new"]


def test_a_file_that_keeps_growing_is_announced_once_when_it_stops(shop):
    watch = Watch(shop)
    for number in range(3):
        shop.add(f"new{number}", 1).write()
        watch.now += SETTLE_SECONDS
        assert watch.watcher.new_ids(watch.now) == []
    assert watch.after() == ["new0", "new1", "new2"]


def test_a_rewrite_that_stalls_at_any_byte_announces_nothing(shop):
    watch = Watch(shop)
    assert watch.after() == []
    shop.rows = {"new": shop.add("new", 1).rows["new"]} | shop.rows
    text = shop.catalog_text()
    # Short of just its last row, it is a catalog in which one product took another's place.
    whole_but_one = len(text) - len(shop.rows["skipped"])
    for length in sorted({*range(0, len(text), 3)} - {whole_but_one}):
        shop.catalog.write_bytes(text[:length].encode())
        assert watch.after(60) == [], text[:length]
    shop.write()
    assert watch.after() == ["new"]


def test_a_catalog_that_really_shrank_is_believed_in_the_end(shop):
    shop.rows = {name: shop.rows[name] for name in ("P0", "P1")}
    watch = Watch(shop.add("new", 1).write())
    assert [watch.after(), watch.after(DOUBT_SECONDS)] == [[], ["new"]]


def test_without_a_catalog_the_sales_are_watched_and_read_only_when_they_change(
    tmp_path, monkeypatch
):
    till, readings = Till(tmp_path), []
    (tmp_path / "daily").mkdir()
    till.settings["demand"].rename(tmp_path / "daily" / "earlier.csv")
    till.settings["demand"] = tmp_path / "daily"
    monkeypatch.setattr(
        watcher, "read_catalog", lambda settings: readings.append(1) or read_catalog(settings)
    )
    watch = Watch(till)
    assert watch.after() == watch.after() == []
    assert len(readings) == 1
    (tmp_path / "daily" / "later.csv").write_text(
        "product_id,date,quantity,unit_price,status,channel\n"
        f"Stollen,{date.today() + timedelta(3)}T22:00:00Z,4,9.5,Paid,Shop\n"
        f"Mistake,{date.today() + timedelta(3)}T22:00:00Z,1,9.5,Void,Shop\n"
    )
    assert watch.after() == ["Stollen"]
