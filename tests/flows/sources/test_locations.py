"""Reading sales by location, by partitions, and added up."""

import sqlite3
from contextlib import closing
from datetime import date

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as csv
import pyarrow.parquet as pq
import pytest
from support.chains import CATALOG, ending, of_shop, sales, without

from shelfrank.flows import InputError
from shelfrank.flows.base.locations import Span, chain_span
from shelfrank.flows.settings import Settings
from shelfrank.flows.sources import check_inputs, limits, partitions, read_inputs
from shelfrank.flows.sources.chain import read_chain
from shelfrank.flows.sources.formats import database_rows, delimited, frames, regular_text
from shelfrank.flows.sources.reading import monthly_inputs

MONTHLY = sales({"A": 100, "B": 200, "C": 50})
DAILY = sales({"A": 10, "B": 10}, "2024-01-01", "2024-07-01")


@pytest.fixture
def chain(tmp_path_factory):
    def read(demand, catalog=CATALOG, events=None, **options):
        if not isinstance(demand, pa.Table):
            demand, options = None, options | {"demand": demand}
        found = read_chain(
            Settings(location_column="shop", **options),
            *(demand, catalog, events),
            inputs_of=monthly_inputs,
            folder=tmp_path_factory.mktemp("chain"),
            spread=lambda function, calls: [function(*each) for each in calls],
        )
        return found, {each.name: each.load(None, None) for each in found.locations}

    return read


def on(weekday):
    return pc.day_of_week(pc.field("date").cast(pa.date32())) == weekday


@pytest.mark.parametrize("kind", ["csv", "parquet", "sqlite"])
def test_partitions_read_in_pieces_give_each_shop_what_its_rows_alone_do(
    chain, tmp_path, monkeypatch, kind
):
    demand = sales(dict.fromkeys("ABCDE", 10), "2024-01-01", "2024-04-01").sort_by("date")
    alone = {shop: read_inputs(Settings(), of_shop(demand, shop), CATALOG) for shop in "ABCDE"}
    path = tmp_path / f"sales.{kind}"
    if kind == "sqlite":
        with closing(sqlite3.connect(path)) as database, database:
            database.execute("create table sales (shop, product_id, date, quantity)")
            rows = (tuple(row.values()) for row in demand.to_pylist())
            database.executemany("insert into sales values (?, ?, ?, ?)", rows)
    else:
        {"csv": csv.write_csv, "parquet": pq.write_table}[kind](demand, path)
    monkeypatch.setattr(partitions, "PARTITION_ROWS", 500)
    monkeypatch.setattr(limits, "ROWS", limits.Limit(600, "rows", ""))  # so none is read whole
    monkeypatch.setattr(frames, "PIECE_ROWS", 400)
    monkeypatch.setattr(database_rows, "PIECE_ROWS", 400)
    monkeypatch.setattr(database_rows, "BATCH_ROWS", 200)
    monkeypatch.setattr(regular_text, "_BLOCK_BYTES", 4000)
    monkeypatch.setattr(delimited, "_PIECE_BLOCKS", 2)
    found, shops = chain(path)
    assert found.row_account.counted == len(demand)
    assert {shop: each.demand_fingerprint for shop, each in shops.items()} == {
        shop: each.demand_fingerprint for shop, each in alone.items()
    }


def test_partitioned_parquet_has_the_location_in_its_folders(chain, tmp_path):
    pq.write_to_dataset(sales({"St Ann/East": 9, "B": 9}), tmp_path, partition_cols=["shop"])
    assert list(chain(tmp_path)[1]) == ["B", "St Ann/East"]


def test_a_pivot_table_names_each_shop_once(chain, tmp_path):
    path = tmp_path / "pivot.csv"
    path.write_text("shop,product,2024-01,2024-02\nA,rye,1,2\n,tin,3,4\nB,rye,5,6\nTotal,,9,12\n")
    totals = {shop: np.nansum(each.panel.quantity) for shop, each in chain(path)[1].items()}
    assert totals == {"A": 10, "B": 11}


def test_where_may_leave_a_partition_nothing(chain, monkeypatch):
    monkeypatch.setattr(partitions, "PARTITION_ROWS", 60)
    assert list(chain(MONTHLY, where="shop=C")[1]) == ["C"]
    with pytest.raises(InputError, match="--where names 'd'"):
        chain(MONTHLY, where="shop=d")


def test_each_shop_has_its_own_calendar_and_products(chain):
    demand = without(without(DAILY, "A", on(6)), "B", pc.field("product_id") == "tin")
    _, shops = chain(demand, selling_period="day")
    sundays = np.arange(6, 181, 7)
    assert np.array_equal(np.flatnonzero(shops["A"].days.is_closed), sundays)
    assert shops["B"].days.is_open.all()
    assert np.isnan(shops["B"].panel.quantity[2]).all()


def test_a_catalog_row_or_an_event_without_a_location_holds_for_all(chain):
    own = pa.table({"product_id": ["rye"], "price": [9.0], "cost": [1.0], "location": ["b"]})
    catalog = pa.concat_tables([own, CATALOG], promote_options="default")
    events = {"date": ["2024-02-01", "2024-03-01"], "event": ["fair", "sale"], "shop": ["A", None]}
    _, shops = chain(MONTHLY, catalog, pa.table(events))
    assert {shop: each.catalog.price[1] for shop, each in shops.items()} == {"A": 4, "B": 9, "C": 4}
    named = {s: [each.events.names[at] for at in each.events.event] for s, each in shops.items()}
    assert named == {"A": ["fair", "sale"], "B": ["sale"], "C": ["sale"]}


def test_shops_that_have_seen_other_holidays_number_them_alike(chain):
    demand = pa.concat_tables([sales({"Old": 9}, "2017-01"), sales({"New": 9})])
    old, new = (chain(demand, holidays="DE")[1][shop].events for shop in ("Old", "New"))
    assert "Reformation Day" in old.names  # nationwide in 2017 alone
    assert old.names == new.names
    assert new.names[new.event[new.first_day.argmin()]] == "New Year's Day"


def test_prices_from_the_sales_are_each_shops_own(chain):
    price = pc.if_else(pc.equal(MONTHLY["shop"], "B"), 2.5, 2.0)
    _, shops = chain(MONTHLY.append_column("price", price), None, margin=0.5)
    assert [set(each.catalog.price) for each in shops.values()] == [{2.0}, {2.5}, {2.0}]


def test_a_shop_that_has_only_just_opened_stops_no_other(chain):
    new = sales({"New": 10}, "2024-06-25", "2024-07-01")
    found, shops = chain(pa.concat_tables([DAILY, new]), selling_period="day")
    assert (list(shops), list(found.left_out)) == (["A", "B"], ["New"])


def test_a_file_for_each_shop_is_no_overlap_but_two_that_differ_are(chain, tmp_path):
    for shop in "AB":
        csv.write_csv(MONTHLY.filter(pc.field("shop") == shop), tmp_path / f"{shop}.csv")
    assert list(chain(tmp_path)[1]) == ["A", "B"]
    checked = check_inputs(Settings(demand=tmp_path, location_column="shop"), catalog=CATALOG)
    assert (checked.problems, checked.figures["locations"]) == ((), 2)
    csv.write_csv(sales({"B": 5}), tmp_path / "again.csv")
    with pytest.raises(InputError, match=r"At 'B': .* overlap and disagree"):
        chain(tmp_path)


@pytest.mark.parametrize(
    ("demand", "catalog", "message"),
    [
        (MONTHLY.drop_columns("shop"), CATALOG, "no column 'shop', which --location-column"),
        (pa.concat_tables([MONTHLY, sales({"": 9})]), CATALOG, "row 163: 'shop' is blank"),
        (MONTHLY, CATALOG.append_column("location", [["Aisle 3"] * 3]), "no row for it"),
    ],
)
def test_a_mistake_gets_one_clear_message(chain, demand, catalog, message):
    with pytest.raises(InputError, match=message):
        chain(demand, catalog)


@pytest.mark.parametrize(
    ("ends", "expected"),
    [([9, 8], 9), ([9, 8, 8], 8), ([9, 3, 3, 3], 9), ([9, 9, 9, 8], 9)],
)
def test_the_chain_ends_where_half_of_its_current_shops_reach(ends, expected):
    stray = Span(90, 90)
    assert chain_span([stray, *(Span(0, end) for end in ends)], 1) == (0, expected)


@pytest.mark.parametrize(
    ("demand", "last"), [(DAILY, "2024-06-20"), (DAILY, "2024-06-29"), (MONTHLY, "2024-04")]
)
def test_added_up_a_late_export_is_no_fall_in_demand(demand, last):
    settings = Settings(selling_period="day" if demand is DAILY else "month")
    whole, late = (read_inputs(settings, t, CATALOG) for t in (demand, ending(demand, "B", last)))
    ends = [(each.days or each.panel).quantity[:, -1].sum() for each in (whole, late)]
    assert ends[1] == pytest.approx(ends[0], rel=0.2)
    assert late.panel.quantity[:, -1] == pytest.approx(whole.panel.quantity[:, -1], rel=0.15)
    assert any(f"'B' ({last})" in notice for notice in late.notices)
    assert any("--location-column 'shop'" in notice for notice in late.notices)


def test_added_up_nothing_stands_in_for_a_day_off_a_new_name_a_closure_or_a_season():
    assert date(2024, 6, 30).weekday() == 6
    renamed = sales({"B2": 10}, "2024-06-11", "2024-07-01")
    for demand in (
        without(DAILY, "B", on(6)),
        pa.concat_tables([ending(DAILY, "B", "2024-06-10"), renamed]),
        ending(DAILY, "B", "2024-02-29"),
        pa.concat_tables([DAILY, sales({"Stall": 10}, "2024-05-01", "2024-06-01")]),
        pa.concat_tables(
            [sales({"A": 10}, "2023-01-01", "2024-07-01")]
            + [sales({"Ski hut": 10}, f"{year}-01-01", f"{year}-05-01") for year in (2023, 2024)]
        ),
    ):
        read = read_inputs(Settings(), demand, CATALOG)
        assert read.panel.quantity.sum() == pc.sum(demand["quantity"]).as_py()
