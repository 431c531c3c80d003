import json
from datetime import date, datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from pyarrow import parquet
from support import exports
from support.exports import assert_is_the_shop, catalog_of, histories, read, save

from shelfrank.flows import InputError
from shelfrank.flows.settings import Settings
from shelfrank.flows.sources import read_inputs

NAMES = ("product_id", "month", "quantity")
CATALOG = pa.table({"product_id": list(exports.SALES), "price": [4, 5, 6], "cost": [1.234] * 3})


def columns(month=lambda year, month: date(year, month, 1), number=float):
    return dict(zip(NAMES, map(list, zip(*exports.rows(month, number), strict=True)), strict=True))


def long_frame():
    return pd.DataFrame(columns(lambda year, month: datetime(year, month, 1)))


ARROW = {
    "dates": pa.table(columns()),
    "decimals": pa.table(columns(number=lambda x: Decimal(str(x)))),
    "whole-number months": pa.table(columns(lambda year, month: year * 100 + month)),
    "zoned": pa.table(columns(lambda y, m: datetime(y, m, 1, tzinfo=ZoneInfo("Asia/Tokyo")))),
    "text": pa.table(columns(lambda y, m: f"{m}/{y}", str)).cast(
        pa.schema(zip(NAMES, [pa.large_string(), pa.string(), pa.large_string()], strict=True))
    ),
    "dictionary": pa.table({k: pa.array(v).dictionary_encode() for k, v in columns().items()}),
    "sliced": pa.concat_tables([pa.table(columns())] * 2).slice(5, 42),
}
FRAMES = {
    "pandas": long_frame,
    "pandas with an index": lambda: long_frame().set_index(["product_id", "month"]),
    "pandas periods": lambda: long_frame().assign(month=lambda f: f.month.dt.to_period("M")),
    "pandas mixed objects": lambda: long_frame().assign(
        quantity=lambda f: [str(x) if x < 100 else x for x in f.quantity]
    ),
    "pandas months across": lambda: long_frame().pivot(index="product_id", columns="month"),
    "pandas products across": lambda: pd.DataFrame(
        exports.SALES, pd.date_range("2023-11-01", periods=14, freq="MS")
    ),
    "polars": lambda: pl.DataFrame(columns()),
    "polars categories": lambda: pl.DataFrame(columns()).cast({"product_id": pl.Categorical}),
    "polars lazy": lambda: pl.LazyFrame(columns()),
}


@pytest.mark.parametrize("kind", ARROW)
def test_arrow_types_in_memory_and_in_parquet(tmp_path, kind):
    assert_is_the_shop(read_inputs(Settings(), ARROW[kind], CATALOG))
    parquet.write_table(ARROW[kind], tmp_path / "sales.parquet", row_group_size=10)
    assert_is_the_shop(read(tmp_path, tmp_path / "sales.parquet"))


@pytest.mark.parametrize("kind", FRAMES)
def test_frames(kind):
    assert_is_the_shop(read_inputs(Settings(), FRAMES[kind](), CATALOG.to_pandas()))


def test_ids_stored_as_floats_and_integers_match():
    demand = pa.table({"sku": [102900005115168.0], "month": ["2024-01"], "qty": [3]})
    catalog = pa.table({"sku": [102900005115168], "price": [4], "cost": [1]})
    assert histories(read_inputs(Settings(), demand, catalog)) == {"102900005115168": [3]}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"quantity": [float("inf")] * 42}, "row 1: 'inf' in 'quantity'"),
        ({"quantity": [[1]] * 42}, r"row 1: '\[1\]' in 'quantity'"),
        ({"quantity": [None] * 42}, "no quantities"),
        ({"month": [None] * 42}, "row 1: 'month' is blank"),
        ({"product_id": [None] * 42}, "row 1: .* no product id"),
        ({name: [] for name in NAMES}, "no quantities"),
    ],
)
def test_a_bad_typed_column(change, message):
    with pytest.raises(InputError, match=message):
        read_inputs(Settings(), pa.table(columns() | change), CATALOG)


def test_something_that_is_no_table():
    with pytest.raises(InputError, match="Pass an Arrow table"):
        read_inputs(Settings(), 42, CATALOG)


def test_json_lines_and_a_json_array(tmp_path):
    records = [dict(zip(NAMES, row, strict=True)) for row in exports.rows(number=lambda x: x)]
    lines = "\n\n".join(map(json.dumps, records))
    assert_is_the_shop(read(tmp_path, save(tmp_path / "a.jsonl", lines)))
    assert_is_the_shop(read(tmp_path, save(tmp_path / "a.json", json.dumps(records, indent=1))))


def test_json_numbers_keep_their_digits(tmp_path):
    line = '{"sku": 12345678901234567891, "month": 202401, "qty": 1.234}'
    inputs = read(tmp_path, line, catalog_of("12345678901234567891"))
    assert histories(inputs) == {"12345678901234567891": [1.234]}


@pytest.mark.parametrize(
    ("line", "message"), [('{"sku": ', "line 2 is not valid JSON"), ("[1]", "row 2")]
)
def test_a_broken_json_line(tmp_path, line, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, '{"sku": "A", "month": "2024-01", "qty": 1}\n' + line)
