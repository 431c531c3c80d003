"""The example of Su and Pearn (2011). Expected values are from quadrature on their Table 1."""

import pytest
from support.catalogs import by_id

from shelfrank.flows import review
from shelfrank.flows.cli.examples import MAGAZINES_CATALOG, MAGAZINES_DEMAND

COLUMNS = ("capacity_index", "profitability", "order_quantity", "index_low", "index_high")
EXPECTED = {
    "I": (2.419902, 0.976064, 22.66797, 2.04498, 2.82838),
    "II": (3.731880, 0.998186, 22.60970, 3.20041, 4.31739),
    "III": (3.968343, 0.997023, 19.35531, 3.40757, 4.58683),
}


@pytest.mark.parametrize("adjust", [True, False])
def test_estimates_orders_intervals_and_decisions(tmp_path, adjust):
    record = review(
        MAGAZINES_DEMAND, MAGAZINES_CATALOG, store=tmp_path, model="steady", adjust=adjust
    )
    rows = by_id(record)
    for product, expected in EXPECTED.items():
        assert [rows[product][name] for name in COLUMNS] == pytest.approx(expected, abs=2e-5)
    outcomes = {id_: (row["rank"], row["beats"], row["beaten_by"]) for id_, row in rows.items()}
    assert outcomes == {"II": (1, 1, 0), "III": (2, 1, 0), "I": (3, 0, 2)}
    assert record.summary["conclusion"].endswith(
        "Magazine II and Magazine III cannot be told apart, and both beat Magazine I."
    )


def test_all_pass_the_papers_normality_test_and_fail_lilliefors_yet_none_is_warned(tmp_path):
    record = review(MAGAZINES_DEMAND, MAGAZINES_CATALOG, store=tmp_path)
    for row in by_id(record, "checks").values():
        assert row["lilliefors_p_value"] < 0.05 < row["ks_p_value"]
        assert not row["has_failed"]
