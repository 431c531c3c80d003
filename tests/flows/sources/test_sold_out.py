"""Periods in which sales are only a floor under the demand."""

import numpy as np
import pytest
from support import exports
from support.days import daily_rows, daily_text
from support.exports import catalog_of, notices, read


def sold_out_days(tmp_path, rows, heading="stock"):
    inputs = read(tmp_path, daily_text(rows, heading), catalog_of("A"), selling_period="day")
    assert not inputs.catalog.faults
    return np.flatnonzero(inputs.days.sold_out[0]).tolist()


def test_a_month_is_sold_out_when_all_its_stock_was_sold(tmp_path):
    rows = [["A", f"2024-0{month}", sold, 10] for month, sold in enumerate([9, 10, 8], 1)]
    inputs = read(tmp_path, daily_text([*rows, ["A", "2024-04", 12, ""]], "stock"), catalog_of("A"))
    assert inputs.panel.sold_out.tolist() == [[False, True, False, False]]
    assert inputs.sold_out_days is None


@pytest.mark.parametrize(("heading", "no", "yes"), [("sold_out", 0, 1), ("stock", 6, 5)])
def test_the_days_behind_a_sold_out_month_are_kept(tmp_path, heading, no, yes):
    sales = {"A": [(5, no)] * 60, "B": [(5, no)] * 40 + [(5, yes)] + [(5, no)] * 19}
    inputs = read(tmp_path, daily_text(daily_rows(sales), heading), catalog_of("A", "B"))
    assert inputs.panel.sold_out.tolist() == [[False, False], [False, True]]
    assert inputs.sold_out_days.rows.tolist() == [1]
    assert np.flatnonzero(inputs.sold_out_days.sold_out).tolist() == [40]
    plain = [row[:3] for row in daily_rows(sales)]
    unmarked = read(tmp_path, daily_text(plain), catalog_of("A", "B"))
    assert unmarked.demand_fingerprint != inputs.demand_fingerprint


@pytest.mark.parametrize("later_stock", [10, ""], ids=["repeated", "on the first line"])
def test_invoice_lines_share_their_day_s_stock(tmp_path, later_stock):
    mornings = daily_rows({"A": [(4, 10)] * 31})
    evenings = daily_rows({"A": [(6 if day in (3, 9) else 5, later_stock) for day in range(31)]})
    assert sold_out_days(tmp_path, mornings + evenings) == [3, 9]


def test_a_return_does_not_hide_that_the_shelf_was_empty(tmp_path):
    rows = daily_rows({"A": [(10, 10)] + [(4, 10)] * 30}) + daily_rows({"A": [(-2, 10)]})
    assert sold_out_days(tmp_path, rows) == [0]


@pytest.mark.parametrize("other_stock", [10, 25])
def test_rows_of_several_shops_have_a_stock_each(tmp_path, other_stock):
    north = daily_rows({"A": [(10 if day == 7 else 8, 10) for day in range(31)]})
    south = daily_rows({"A": [(9, other_stock)] * 31})
    assert sold_out_days(tmp_path, north + south) == [7]


def test_sales_above_the_stock_skip_the_product_by_name(tmp_path):
    rows = [[*row, 30 if row[0] == "Bagel" else 20_000] for row in exports.rows()]
    rows[16][2] = 31
    inputs = read(tmp_path, daily_text(rows, "stock"))
    ((reason, applies),) = inputs.catalog.faults.items()
    assert "above the stock" in reason and applies.tolist() == [False, True, False]
    assert "'Bagel' sold 31 from a stock of 30 on 2024-01-01" in notices(inputs)
