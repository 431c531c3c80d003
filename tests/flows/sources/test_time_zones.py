"""Timestamps with a zone: the machine's zone never counts, and the shop's does if it is named."""

import os
import subprocess
import sys
import zoneinfo
from datetime import UTC, datetime
from pathlib import Path
from zoneinfo import ZoneInfo

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from pyarrow import parquet
from support import exports
from support.exports import catalog_of, notices, read
from support.postgres import postgres  # noqa: F401

from shelfrank.flows.settings import Settings
from shelfrank.flows.sources import read_inputs
from shelfrank.flows.sources.zones import wall_clock

# A sale at 03:30 UTC on each first of the month: the evening before in New York.
MOMENTS = [datetime(2024, month, 1, 3, 30, tzinfo=UTC) for month in range(2, 8)]
IN_UTC, IN_NEW_YORK = ("2024-02", "2024-07"), ("2024-01", "2024-06")
NEW_YORK = {"timezone": "America/New_York"}
CATALOG = pa.table({"sku": ["A"], "price": [4], "cost": [1]})
SALES = "create table sales (sku text, sold_at timestamptz, qty int); insert into sales values " + (
    ",".join(f"('A', '{moment}', 1)" for moment in MOMENTS)
)


def table(zone):
    stamps = pa.array(MOMENTS, pa.timestamp("us", zone))
    return pa.table({"sku": ["A"] * 6, "sold_at": stamps, "qty": [1] * 6})


def span(frame=None, **options):
    return exports.span(read_inputs(Settings(**options), frame, CATALOG))


def python(code, *arguments, **variables):
    command = [sys.executable, "-c", code, *map(str, arguments)]
    done = subprocess.run(command, env=os.environ | variables, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("convert", [pa.table, pa.Table.to_pandas, pl.from_arrow])
def test_a_frame_counts_in_its_own_zone_or_in_the_shop_s(convert):
    assert span(convert(table("UTC"))) == IN_UTC
    assert span(convert(table("UTC")), **NEW_YORK) == IN_NEW_YORK
    assert span(convert(table("America/Chicago"))) == IN_NEW_YORK
    assert span(convert(table("America/Chicago")), timezone="Asia/Tokyo") == IN_UTC


def test_parquet_with_a_fixed_offset(tmp_path):
    parquet.write_table(table("-08:00"), path := tmp_path / "sales.parquet")
    assert (span(demand=path), span(demand=path, timezone="UTC")) == (IN_NEW_YORK, IN_UTC)


@pytest.mark.parametrize(
    ("pattern", "options"),
    [
        ("2024-{:02d}-01T03:30:00.250Z", {}),
        ("2024-{:02d}-01 09:00:00 +0530", {}),
        ("{}/1/2024 12:30 PM GMT+9", {}),
        ("01|{:02d}|2024 03:30+0000", {"date_format": "%d|%m|%Y %H:%M%z"}),
    ],
)
def test_text_with_an_offset_counts_as_written_or_in_the_shop_s_zone(tmp_path, pattern, options):
    text = exports.text([["A", pattern.format(month), 1] for month in range(2, 8)])
    path = exports.save(tmp_path / "sales.csv", text)
    assert span(demand=path, **options) == IN_UTC
    assert span(demand=path, **options, **NEW_YORK) == IN_NEW_YORK


def test_unix_times_are_moments_and_times_without_a_zone_are_not():
    for stamps, expected in (
        ([int(moment.timestamp()) for moment in MOMENTS], IN_NEW_YORK),
        ([moment.replace(tzinfo=None) for moment in MOMENTS], IN_UTC),
    ):
        assert span(table("UTC").set_column(1, "sold_at", [stamps]), **NEW_YORK) == expected


def test_midnights_in_utc_are_dates_that_no_zone_moves():
    frame = table("UTC").to_pandas().assign(sold_at=lambda sales: sales.sold_at.dt.floor("D"))
    assert isinstance(frame.sold_at.dtype, pd.DatetimeTZDtype)
    assert span(frame) == span(frame, **NEW_YORK) == IN_UTC


def test_times_in_utc_point_to_the_option(tmp_path):
    text = exports.text([["A", moment, 1] for moment in MOMENTS])
    assert "--timezone" in notices(read(tmp_path, text, catalog_of("A")))
    assert "--timezone" not in notices(read(tmp_path, text, catalog_of("A"), **NEW_YORK))


def test_databases_do_not_take_the_zone_of_the_machine(tmp_path, postgres):  # noqa: F811
    with duckdb.connect(file := tmp_path / "shop.duckdb") as connection:
        connection.execute(SALES)
    postgres.execute(SALES, name := postgres.new_database())
    by_month = "select sku, date_trunc('month', sold_at)::date as month, qty from sales"
    first_months = """if True:
        import sys
        from shelfrank.flows import check
        for place in sys.argv[2:]:
            for query in (None, sys.argv[1]):
                print(check(place, demand_query=query).figures["first_month"])
    """
    zones = dict.fromkeys(["TZ", "PGTZ"], "America/New_York")
    places = file, postgres.url(name)
    assert python(first_months, by_month, *places, **zones).split() == [IN_UTC[0]] * 4
    for place in places:
        for query in (None, by_month):
            assert span(demand=place, demand_query=query, **NEW_YORK) == IN_NEW_YORK


def test_arrow_is_never_asked_about_a_zone(tmp_path):
    """Python is given a zone that Arrow's database lacks, as all are lacking on Windows."""
    source = next(
        path for each in zoneinfo.TZPATH if (path := Path(each, "America/New_York")).exists()
    )
    exports.save(tmp_path / "Shop" / "Front", source.read_bytes())
    with pytest.raises(pa.ArrowInvalid, match="timezone"):
        table("Shop/Front")["sold_at"].cast(pa.string())
    zoneinfo.reset_tzpath([tmp_path, *zoneinfo.TZPATH])
    try:
        assert span(table("Shop/Front")) == span(table("UTC"), timezone="Shop/Front") == IN_NEW_YORK
    finally:
        zoneinfo.reset_tzpath()


@pytest.mark.parametrize("name", ["Europe/Berlin", "America/St_Johns", "Australia/Lord_Howe"])
def test_the_wall_clock_agrees_with_python_s_around_every_change(name):
    seconds = np.arange(1_700_000_000, 1_735_000_000, 1_777)
    zone = ZoneInfo(name)
    clocks = (datetime.fromtimestamp(each, zone).replace(tzinfo=UTC) for each in seconds.tolist())
    assert wall_clock(seconds, zone).tolist() == [clock.timestamp() for clock in clocks]
