import pyarrow as pa
import pytest
from click.testing import CliRunner

from shelfrank.flows import review
from shelfrank.flows.cli.main import main


@pytest.mark.parametrize("target", [None, 200])
def test_a_named_query_says_when_the_target_was_assumed(target, tmp_path):
    months = [f"2024-{month:02d}" for month in range(1, 9)]
    sold = [100, 120, 90, 110, 105, 95, 115, 98]
    demand = pa.table({"product_id": ["a"] * 8, "month": months, "quantity": sold})
    catalog = pa.table({"product_id": ["a"], "price": [5], "cost": [2]})
    review(demand, catalog, store=tmp_path, target_profit=target)
    result = CliRunner().invoke(main, ["sql", "best", "--store", str(tmp_path)])
    assert result.exit_code == 0
    assert ("--target-profit" in result.stderr) == (target is None)
