"""Months in which the whole catalog sold nothing, or far too little."""

import numpy as np
import pyarrow as pa
import pytest
from support import exports
from support.days import daily_rows, daily_text
from support.exports import catalog_of, notices

from shelfrank.flows.settings import Settings
from shelfrank.flows.sources import read_inputs


def steady(products=3, months=12):
    means = np.linspace(30, 60, products)[:, None]
    return np.random.default_rng(1).poisson(means, (products, months)).astype(float)


def read(quantity, *, is_wide=False, **options):
    ids = [f"P{row:03d}" for row in range(len(quantity))]
    months = [f"{2021 + at // 12}-{at % 12 + 1:02d}" for at in range(quantity.shape[1])]
    demand = {
        "sku": np.repeat(ids, len(months)),
        "month": months * len(ids),
        "qty": quantity.ravel(),
    }
    if is_wide:
        demand = {"sku": ids, **dict(zip(months, quantity.T, strict=True))}
    catalog = {"sku": ids, "price": [4] * len(ids), "cost": [1] * len(ids)}
    return read_inputs(Settings(**options), pa.table(demand), pa.table(catalog))


@pytest.mark.parametrize("is_wide", [False, True])
@pytest.mark.parametrize(("share", "cause"), [(0, "a closure"), (0.3, "a partial export")])
def test_such_a_month_is_left_out_unless_it_is_asked_for(is_wide, share, cause):
    quantity = steady()
    quantity[:, 7] = np.round(quantity[:, 7] * share)
    inputs = read(quantity, is_wide=is_wide)
    np.testing.assert_equal(inputs.panel.quantity, np.where(np.arange(12) == 7, np.nan, quantity))
    assert f"in 2021-08: taken for {cause} and left out" in notices(inputs)
    np.testing.assert_equal(read(quantity, thin_months="keep").panel.quantity, quantity)


@pytest.mark.parametrize(
    ("shares", "span"),
    [
        ({11: 0.45}, ("2021-01", "2021-11")),
        ({0: 0.2, 11: 0.2}, ("2021-02", "2021-11")),
        ({9: 0.4, 10: 0, 11: 0}, ("2021-01", "2021-09")),
    ],
)
def test_at_either_end_it_shortens_the_history(shares, span):
    quantity = steady(20)
    for month, share in shares.items():
        quantity[:, month] *= share
    assert exports.span(read(quantity)) == span


def test_a_month_with_rows_for_few_of_the_products_is_partial(tmp_path):
    quantity = steady(20)
    rows = [[f"P{row}", f"2024-{at + 1:02d}", sold] for (row, at), sold in np.ndenumerate(quantity)]
    rows = [row for row in rows if row[1] != "2024-12" or row[0] in ("P0", "P1")]
    inputs = exports.read(tmp_path, exports.text(rows), catalog_of(*{row[0] for row in rows}))
    assert exports.span(inputs) == ("2024-01", "2024-11") and "missing" not in notices(inputs)


@pytest.mark.parametrize(
    ("products", "chance"), [(1, 0.9), (2, 0.6), (3, 0.5), (6, 0.3), (30, 0.1)]
)
def test_a_small_intermittent_catalog_keeps_its_quiet_months(products, chance):
    random = np.random.default_rng(2)
    had_one = 0
    for _ in range(12):
        quantity = random.poisson(20, (products, 24)) * (random.random((products, 24)) < chance)
        had_one += not quantity.sum(axis=0).all()
        np.testing.assert_equal(read(quantity).panel.quantity, quantity)
    assert had_one >= 4


def test_a_low_last_month_of_a_catalog_that_swings_is_kept_but_questioned():
    quantity = steady(10) * [1, 2, 1, 3, 1, 2, 4, 2, 1, 2, 3, 0.8]
    inputs = read(quantity)
    np.testing.assert_equal(inputs.panel.quantity, quantity)
    assert "Far less than before was sold in 2021-12" in notices(inputs)


def test_a_low_last_month_is_not_questioned_if_it_was_low_a_year_before():
    quantity = steady(10, 24) * ([1, 2, 1, 3, 1, 2, 4, 2, 1, 2, 3, 0.8] * 2)
    assert "Far less" not in notices(read(quantity))


def test_a_low_last_month_is_not_questioned_if_its_days_reach_its_end(tmp_path):
    days = np.arange("2024-01-01", "2024-04-01", dtype="datetime64[D]").astype(str)
    lines = [f"{id_},{day},{3 if day > '2024-03' else 10}" for id_ in "AB" for day in days]
    inputs = exports.read(tmp_path, "\n".join(["sku,date,qty", *lines]), catalog_of("A", "B"))
    assert inputs.panel.quantity[0].tolist() == [310, 290, 93]
    assert "Far less" not in notices(inputs)


def test_seasons_spikes_shifts_and_single_products_are_demand():
    yearly_dip, after_christmas, shift, giant = (steady(10, 36) for _ in range(4))
    yearly_dip[:, 7::12] *= 0.3
    after_christmas[:, 34] *= 3
    shift[:, 30:] *= 0.4
    giant[0, :35] *= 1000
    for quantity in (yearly_dip, after_christmas, shift, giant):
        np.testing.assert_equal(read(quantity).panel.quantity, quantity)


@pytest.mark.parametrize(("june", "is_kept"), [([2] * 30, True), ([9] * 8 + [None] * 22, False)])
def test_daily_rows_show_whether_a_low_month_is_whole(tmp_path, june, is_kept):
    rows = daily_rows({name: [9] * 152 + june + [9] * 92 for name in "ABC"})
    inputs = exports.read(tmp_path, daily_text(rows), catalog_of(*"ABC"))
    assert exports.histories(inputs)["A"][4:7] == [279, 60 if is_kept else None, 279]
