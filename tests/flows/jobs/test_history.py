"""`review --from` fills history month by month."""

import shutil

import pytest
from support.shop import shop_of

from shelfrank.flows import InputError, review


def test_each_month_is_the_review_that_would_have_been_made_then(tmp_path):
    shop = shop_of(tmp_path, 6).add("late", 2, 7).write()
    review(**shop.settings, from_month="2024-10")
    filled = shop.select("from ranking_history order by month, product_id")
    shutil.rmtree(shop.store.path)
    for month in ("2024-10", "2024-11", "2024-12"):
        review(**shop.write(until=month).settings)
    assert shop.select("from ranking_history order by month, product_id") == filled
    assert len(filled) == 6 + 7 + 7


def test_an_older_month_never_displaces_the_latest(tmp_path):
    shop = shop_of(tmp_path, 4)
    review(**shop.settings)
    latest = [shop.select(f"from {name} order by all") for name in ("rankings", "comparisons")]
    review(**shop.settings, from_month="2024-09", month="2024-10")
    assert shop.store.months() == ["2024-09", "2024-10", "2024-12"]
    assert [shop.select(f"from {n} order by all") for n in ("rankings", "comparisons")] == latest


def test_months_too_early_to_rank_are_left_out_and_a_later_start_is_refused(tmp_path):
    shop = shop_of(tmp_path, 3, months=7)
    with pytest.raises(InputError, match="--from is 2025-01"):
        review(**shop.settings, from_month="2025-01")
    review(**shop.settings, from_month="2020-01")
    assert shop.store.months() == ["2024-11", "2024-12"]
