import shutil
from datetime import date

import pyarrow as pa
import pyarrow.compute as pc
import pytest
from click.testing import CliRunner
from support.deli import deli_tables
from support.given import review_tables
from support.needs import missing
from support.processes import PATIENCE_SECONDS

from shelfrank.flows import review
from shelfrank.flows.cli.main import main
from shelfrank.sql import Store


def demo_store(folder, example):
    arguments = ["demo", "--example", example, "--runner", "direct", "--store", str(folder)]
    result = CliRunner().invoke(main, arguments, catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return Store(folder)


@pytest.fixture(scope="session")
def bakery(tmp_path_factory):
    return demo_store(tmp_path_factory.mktemp("bakery"), "bakery")


@pytest.fixture(scope="session")
def deli(tmp_path_factory):
    folder = tmp_path_factory.mktemp("deli")
    options = {"group_by": "counter", "model": "trend-season", "runner": "direct"}
    review(*deli_tables(), store=folder, from_month="2025-08", **options)
    return Store(folder)


@pytest.fixture(scope="session")
def deli_without_targets(tmp_path_factory):
    """Its tomatoes have stopped selling, and its anchovies cost more than their price."""
    folder, (sales, catalog) = tmp_path_factory.mktemp("deli"), deli_tables()
    sales = sales.filter((pc.field("product_id") != "P3") | (pc.field("date") < date(2025, 2, 1)))
    costs = [6.0 if each == "P2" else 2.0 for each in catalog["product_id"].to_pylist()]
    catalog = catalog.drop_columns(["target_profit", "cost"]).append_column("cost", pa.array(costs))
    review(sales, catalog, store=folder, from_month="2025-08", group_by="counter", runner="direct")
    return Store(folder)


@pytest.fixture(scope="session")
def magazines(tmp_path_factory):
    return demo_store(tmp_path_factory.mktemp("magazines"), "magazines")


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path / "the analyst's store")


@pytest.fixture
def publish(store):
    return lambda products, **more: store.publish_review(review_tables(products, **more))


@pytest.fixture
def shelfrank():
    return lambda *words, **more: CliRunner().invoke(main, [str(word) for word in words], **more)


# Not for the whole session: Playwright keeps an event loop running, which Prefect would trip on.
@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import Error, sync_playwright

    names = ("chromium", "chromium-browser", "google-chrome")
    installed = next(filter(None, map(shutil.which, names)), None)
    with sync_playwright() as playwright:
        try:
            launched = playwright.chromium.launch(
                executable_path=installed, timeout=1000 * PATIENCE_SECONDS
            )
        except Error as error:
            missing(f"Chromium is needed: {error}")
        yield launched
        launched.close()


@pytest.fixture
def visit(browser):
    """Open a page. The test fails if it logs anything or asks for any other resource."""
    troubles, pages = [], []

    def open_page(path, *, width=1280, address="", **options):
        url = path.as_uri()
        page = browser.new_page(viewport={"width": width, "height": 900}, offline=True, **options)
        page.set_default_timeout(1000 * PATIENCE_SECONDS)
        page.on("console", lambda message: troubles.append(message.text))
        page.on("pageerror", lambda error: troubles.append(str(error)))
        page.on("request", lambda request: request.url.startswith(url) or troubles.append(request))
        page.goto(url + address)
        pages.append(page)
        return page

    yield open_page
    for page in pages:
        page.close()
    assert troubles == []
