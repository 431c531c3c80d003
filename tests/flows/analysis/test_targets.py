"""The target that is assumed when no product has one."""

import numpy as np
from support.catalogs import by_id

WOBBLE = np.resize([-3.0, 3.0], 12)
HISTORIES = {
    name: mean + WOBBLE for name, mean in zip("ABCDE", (41, 113, 900, 20, 30), strict=True)
}
COLUMNS = {"target_profit": None, "aisle": ["x", "x", "x", None, None]}


def targets(record):
    return [row["target_profit"] for row in by_id(record).values()]


def test_it_is_half_the_median_monthly_margin_of_the_group_to_two_digits(reviewed):
    record = reviewed(HISTORIES, COLUMNS, group_by="aisle")
    assert targets(record) == [340] * 3 + [75] * 2  # 6 × 113 / 2 and 6 × 25 / 2
    assert all(row["is_target_assumed"] for row in by_id(record).values())
    assert targets(reviewed(HISTORIES, COLUMNS)) == [120] * 5  # 6 × 41 / 2


def test_products_that_cannot_be_ranked_have_no_say(reviewed):
    assert targets(reviewed(HISTORIES, COLUMNS | {"price": [4, 10, 10, 4, 10]})) == [340] * 3


def test_it_is_kept_for_later_months_until_a_target_is_given(reviewed, tmp_path):
    grown = {name: np.append(each, 5 * each) for name, each in HISTORIES.items()}
    assert targets(reviewed(grown, COLUMNS, store=tmp_path, month="2020-12")) == [120] * 5
    assert targets(reviewed(grown, COLUMNS, store=tmp_path)) == [120] * 5
    assert targets(reviewed(grown, COLUMNS)) == [370] * 5
    given = reviewed(grown, COLUMNS, store=tmp_path, target_profit=50)
    assert targets(given) == [50] * 5
    assert given.summary["assumed_targets"] is None


def test_repeating_the_only_review_with_other_costs_assumes_it_afresh(reviewed, tmp_path):
    reviewed(HISTORIES, COLUMNS, store=tmp_path)
    assert targets(reviewed(HISTORIES, COLUMNS | {"cost": 8}, store=tmp_path)) == [41] * 5
