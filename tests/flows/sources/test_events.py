from datetime import date

import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import exports
from support.days import day_number
from support.exports import notices, read

from shelfrank.flows import InputError
from shelfrank.flows.settings import Settings
from shelfrank.flows.sources import check_inputs, read_inputs

TIDY = "date,event,end_date,product_id\n2024-12-24,Christmas,2024-12-26,\n2025-01-13,offer,,Bagel\n"
EXPECTED = [("Christmas", -1, "2024-12-24", "2024-12-26"), ("offer", 1, "2025-01-13", "2025-01-13")]


def with_events(tmp_path, content, **options):
    events = exports.save(tmp_path / "events.csv", content)
    return read(tmp_path, exports.text(), events=events, **options)


def from_memory(events):
    demand = pa.table({"product_id": ["Bagel"], "month": ["2024-01"], "quantity": [1]})
    catalog = pa.table({"product_id": list(exports.SALES), "price": [4] * 3, "cost": [1] * 3})
    return read_inputs(Settings(), demand, catalog, events)


def stretches(inputs):
    events = inputs.events
    days = (
        each.astype("datetime64[D]").astype(str) for each in (events.first_day, events.last_day)
    )
    return list(zip([events.names[at] for at in events.event], events.row, *days, strict=True))


@pytest.mark.parametrize(
    "content",
    [
        TIDY,
        "Aktionen 2024\n\nAktion;Von;Bis;Artikelnummer\nChristmas;24.12.2024;26.12.2024;alle\n"
        "offer;13.01.2025;;Bagel\n;;;\nStand: Dezember\n".encode("utf-16"),
        "SKU\tPromotion Name\tStart Date\tNote\n*\tChristmas\t12/24/24\t\n\t christmas\t12/25/24"
        "\t\n\tChristmas\t12/26/24\t\n\tChristmas\t12/25/24\t\n bagel\toffer\t1/13/25\tposter\n",
        '{"day": "2024-12-24T00:00:00", "holiday": "Christmas", "until": "26 Dec 2024"}\n'
        '{"day": "2025-01-13", "holiday": "offer", "item": "Bagel"}\n',
    ],
    ids=["tidy", "continental", "a row a day", "JSON"],
)
def test_events_as_people_save_them(tmp_path, content):
    inputs = with_events(tmp_path, content)
    assert stretches(inputs) == EXPECTED
    assert inputs.demand_fingerprint == with_events(tmp_path, TIDY).demand_fingerprint
    assert inputs.demand_fingerprint != read(tmp_path, exports.text()).demand_fingerprint


def test_a_frame_of_events():
    frame = pd.DataFrame(
        {
            "date": pd.to_datetime(["2024-12-24", "2025-01-13"]),
            "end_date": pd.to_datetime(["2024-12-26", None]),
            "event": ["Christmas", "offer"],
            "product_id": [None, "Bagel"],
        }
    )
    assert stretches(from_memory(frame)) == EXPECTED


def test_a_month_or_a_week_stands_for_all_its_days_and_a_name_is_not_needed(tmp_path):
    found = stretches(with_events(tmp_path, "date\n2024-02\n2024-W27\n"))
    assert [each[2:] for each in found] == [
        ("2024-02-01", "2024-02-29"),
        ("2024-07-01", "2024-07-07"),
    ]


def test_the_demand_s_date_pattern_and_folder_do_not_get_in_the_way(tmp_path):
    rows = exports.rows(lambda year, month: f"{month}~{year}")
    exports.save(tmp_path / "sales.csv", exports.text(rows))
    options = {"events": exports.save(tmp_path / "events.csv", TIDY), "date_format": "%m~%Y"}
    assert stretches(read(tmp_path, tmp_path, **options)) == EXPECTED


def test_events_of_unknown_products_are_left_out_and_an_empty_list_is_none(tmp_path):
    inputs = with_events(tmp_path, TIDY + "2025-02-01,offer,,Donut\n")
    assert stretches(inputs) == EXPECTED and "not in the catalog: 'Donut'" in notices(inputs)
    assert with_events(tmp_path, "date,event\n").events is None


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("what,who\noffer,Bagel\n", "no column for the date"),
        (TIDY + "soon,offer,,\n", "row 4: 'soon' in 'date' is not a date"),
        (TIDY + ",offer,,\n", "row 4: '' in 'date' is not a date"),
        (TIDY + "2025-03-01,offer,Easter,\n", "row 4: 'Easter' in 'end_date' is not a date"),
        (TIDY + "2025-03-09,offer,2025-03-01,\n", "row 4: it ends on '2025-03-01', before"),
        ("date,event,sku\n2025-03-09,offer,Donut\n", "none of its ids is in the catalog"),
        ("date,event\n01/05/2024,a\n03/10/2024,b\n", "--date-format day-first or month-first"),
    ],
)
def test_bad_events_name_the_place_and_the_fix(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        with_events(tmp_path, content)
    places = {name: tmp_path / f"{name}.csv" for name in ("catalog", "events")}
    assert len(check_inputs(Settings(**places)).problems) == 1


@settings(max_examples=25, deadline=None, derandomize=True)
@given(
    st.lists(
        st.tuples(st.sampled_from("ab"), st.booleans(), st.integers(1, 20), st.integers(0, 8)),
        min_size=1,
    )
)
def test_merged_stretches_cover_each_listed_day_once(listed):
    rows = [
        {
            "event": name,
            "product_id": "Bagel" if is_own else "",
            "date": date(2024, 5, day),
            "end_date": date(2024, 5, day + more),
        }
        for name, is_own, day, more in listed
    ]
    events, zero = from_memory(pa.Table.from_pylist(rows)).events, day_number("2024-04-30")
    found = zip(events.event, events.row, events.first_day, events.last_day, strict=True)
    covered = [
        (events.names[at], row == 1, day - zero)
        for at, row, a, b in found
        for day in range(a, b + 1)
    ]
    wanted = {(name, own, day + at) for name, own, day, more in listed for at in range(more + 1)}
    assert sorted(covered) == sorted(wanted)
