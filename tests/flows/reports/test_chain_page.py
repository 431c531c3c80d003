"""A chain's page in a real browser."""

from support.chains import CATALOG, sales
from support.report_page import page_of

from shelfrank.flows import review
from shelfrank.sql import Store

SMALL = '</td><script>alert("&")</script>'


def test_a_product_opens_to_its_shops_the_weakest_first(visit, tmp_path):
    options = {"location_column": "shop", "target_profit": 150, "model": "steady"}
    review(sales({"Large": 200, SMALL: 8}), CATALOG, store=tmp_path, **options)
    page = visit(page_of(Store(tmp_path)), width=390)
    product = page.locator("#products details").first
    assert "keep at 1 · curtail at 1" in product.inner_text()
    product.locator("summary").click()
    assert product.locator("tbody a").all_inner_texts() == [SMALL, "Large"]
    assert product.locator(".tag").all_inner_texts() == ["curtail", "keep"]
    assert page.locator("#locations tbody th").all_inner_texts() == [SMALL, "Large"]
    assert page.evaluate("document.documentElement.scrollWidth") == 390
