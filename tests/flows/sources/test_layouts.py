from calendar import month_abbr

import pytest
from support import exports
from support.exports import MONTHS, SALES, assert_is_the_shop, histories, notices, read

from shelfrank.flows import InputError

LABELS = [f"{month_abbr[month]}-{year % 100}" for year, month in MONTHS]
BY_MONTH = list(zip(*SALES.values(), strict=True))


@pytest.mark.parametrize(
    "header",
    [
        ("SKU", "Period", "Qty"),
        ("Item", "DATE", "Units Sold"),
        (" Product ID ", "Month (yyyy-mm)", "Quantity (kg)"),
        ("productId", "year_month", "sales"),
        ("Artikelnummer", "Monat", "Menge"),
    ],
)
def test_synonyms_are_found_and_named(tmp_path, header):
    inputs = read(tmp_path, exports.text(header=header))
    assert_is_the_shop(inputs)
    assert all(repr(name.strip()) in notices(inputs) for name in header)


def test_a_likely_name_outranks_a_possible_one(tmp_path):
    body = [["a name", *row, 99] for row in exports.rows()]
    assert_is_the_shop(read(tmp_path, exports.text(body, ("item", "sku", "month", "qty", "sales"))))


@pytest.mark.parametrize(
    ("header", "extra", "option"),
    [
        (("sku", "month", "qty", "units sold"), 1, "quantity_column"),
        (("sku", "month", "quantity", "demand"), 1, "quantity_column"),
        (("sku", "order date", "qty", "invoice date"), "2020-01-01", "date_column"),
        (("sku", "month", "qty", "date"), "2020-01-01", "date_column"),
    ],
)
def test_two_candidates_are_an_error_that_an_option_settles(tmp_path, header, extra, option):
    demand = exports.text([[*row, extra] for row in exports.rows()], header)
    with pytest.raises(InputError, match=f"could be any of .* --{option.replace('_', '-')}"):
        read(tmp_path, demand)
    right = header[["id_column", "date_column", "quantity_column"].index(option)]
    assert_is_the_shop(read(tmp_path, demand, **{option: right}))


@pytest.mark.parametrize(
    ("header", "message"),
    [
        (("product_id", "month", "revenue"), "the quantity. .*'revenue'.* --quantity-column"),
        (("thing", "month", "takings"), "the quantity"),
    ],
)
@pytest.mark.parametrize("title", ["", "Sales report\n\n"])
def test_a_missing_column_lists_those_there_are(tmp_path, header, message, title):
    with pytest.raises(InputError, match=f"demand.csv has no column for {message}"):
        read(tmp_path, title + exports.text(header=header))


def test_columns_named_by_options(tmp_path):
    demand = exports.text(header=("a", "b", "c"))
    assert_is_the_shop(read(tmp_path, demand, id_column="A", date_column="b", quantity_column="c"))
    with pytest.raises(InputError, match="no column 'd', which --date-column names"):
        read(tmp_path, demand, id_column="a", date_column="d", quantity_column="c")


def test_several_id_columns(tmp_path):
    demand = "store,sku,month,qty\nNorth,A,2024-01,1\nSouth,A,2024-01,2\n"
    catalog = "store,sku,price,cost\nNorth,A,4,1\nSouth,A,4,1\n"
    inputs = read(tmp_path, demand, catalog, id_column="store,sku")
    assert histories(inputs) == {"North / A": [1], "South / A": [2]}


@pytest.mark.parametrize("month", [str, month_abbr.__getitem__, "{:02d}".format])
def test_year_and_month_in_two_columns(tmp_path, month):
    body = [
        [id_, year, month(number), q] for id_, (year, number), q in exports.rows(lambda *ym: ym)
    ]
    assert_is_the_shop(read(tmp_path, exports.text(body, ("sku", "Year", "Month", "qty"))))
    demand = exports.text(body, ("sku", "a", "b", "qty"))
    assert_is_the_shop(read(tmp_path, demand, year_column="a", month_column="b"))


def test_a_date_outranks_the_year_and_month_derived_from_it(tmp_path):
    body = [[*row, *row[1].split("-"), row[1]] for row in exports.rows()]
    header = ("sku", "date", "qty", "year", "month", "period")
    assert_is_the_shop(read(tmp_path, exports.text(body, header)))


@pytest.mark.parametrize("corner", ["sku", "", "Row Labels"])
@pytest.mark.parametrize(
    "labels",
    [
        LABELS,
        [f"{year}{month:02d}" for year, month in MONTHS],
        [f"01/{month:02d}/{year}" for year, month in MONTHS],
        [f"qty_{year}_{month:02d}" for year, month in MONTHS],
    ],
)
def test_months_as_columns_with_totals(tmp_path, corner, labels):
    body = [[product, *history, sum(history)] for product, history in SALES.items()]
    body.append(["Grand Total", *map(sum, BY_MONTH), 1])
    assert_is_the_shop(
        read(tmp_path, "Sales 2024\n\n" + exports.text(body, [corner, *labels, "Total"]))
    )


@pytest.mark.parametrize("corner", ["month", "", "sku"])
def test_products_as_columns_with_totals(tmp_path, corner):
    body = [
        [label, *month, sum(month), "ok"] for label, month in zip(LABELS, BY_MONTH, strict=True)
    ]
    body.append(["Total", *map(sum, SALES.values()), 1, ""])
    inputs = read(
        tmp_path, "Sales,all shops\n" + exports.text(body, [corner, *SALES, "Total", "Note"])
    )
    assert_is_the_shop(inputs)
    assert "not in the catalog" not in notices(inputs)


def test_products_as_columns_with_ids_that_look_like_serial_dates(tmp_path):
    demand = "sku,45001,45002\n2024-01,1,2\n2024-02,3,4\n"
    inputs = read(tmp_path, demand, exports.catalog_of(45001, 45002))
    assert histories(inputs) == {"45001": [1, 3], "45002": [2, 4]}


def test_month_columns_with_the_year_above(tmp_path):
    years = ",2023,,2024" + "," * 11 + "\n"
    body = [[product, *history] for product, history in SALES.items()]
    table = exports.text(body, ["sku", *(month_abbr[month] for _, month in MONTHS)])
    assert_is_the_shop(read(tmp_path, years + table))
    with pytest.raises(InputError, match="'Nov' names no year"):
        read(tmp_path, table)


def test_month_columns_with_a_column_of_years(tmp_path):
    body = [[id_, 2023, *[""] * 10, *history[:2]] for id_, history in SALES.items()]
    body += [[id_, 2024, *history[2:]] for id_, history in SALES.items()]
    assert_is_the_shop(read(tmp_path, exports.text(body, ["sku", "year", *month_abbr[1:]])))


def test_a_blank_in_a_wide_table_is_a_missing_row(tmp_path):
    demand = "sku,2024-01,2024-02,2024-03,2024-04\nA,1,,3,\nB,,5,NA,\n"
    inputs = read(tmp_path, demand, exports.catalog_of("A", "B"))
    assert histories(inputs) == {"A": [1, 0, 3], "B": [None, 5, None]}


@pytest.mark.parametrize(
    ("demand", "message"),
    [
        ("sku,Jan-24,Jan-24,Feb-24\nA,1,2,3\n", "several columns for 'Jan-24'"),
        ("sku,Jan-24,Feb-24\nA,1,2\nB,3,x\n", "row 3: 'x' in 'Feb-24' is not a number"),
        (
            "sku,Jan-24,Feb-24\nA,1,2\n,3,4\nB,5,6\n",
            "row 3: this row has a quantity but no product",
        ),
        (
            "sku,month,qty\nA,2024-01,1\n,2024-02,2\n",
            "row 3: this row has a quantity but no product",
        ),
        (
            "month,A,B\n2024-01,1,2\n2024-02,1,2\nlater,3,4\n",
            "row 4: 'later' in 'month' is not a date",
        ),
    ],
)
def test_a_fault_in_a_layout_names_its_place(tmp_path, demand, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, demand, exports.catalog_of("A", "B"))


def test_a_product_called_total_is_a_product(tmp_path):
    demand = "sku,2024-01,2024-02\nColgate Total,1,2\nTotal,3,4\n"
    inputs = read(tmp_path, demand, exports.catalog_of("Colgate Total", "Total"))
    assert histories(inputs) == {"Colgate Total": [1, 2], "Total": [3, 4]}


@pytest.mark.parametrize(("third", "expected"), [(3, 3), (10, 13)])
def test_a_total_in_another_column_is_left_out_if_it_adds_up(tmp_path, third, expected):
    demand = f"station,sku,month,qty\nEsso,A,2024-01,1\nAral,A,2024-01,2\nTotal,A,2024-01,{third}\n"
    assert histories(read(tmp_path, demand, exports.catalog_of("A"))) == {"A": [expected]}


def test_totals_in_another_column_beside_a_grand_total(tmp_path):
    demand = "shop,sku,month,qty\nN,A,2024-01,1\nS,A,2024-01,2\nAll,A,2024-01,3\nTotal,,,3\n\n"
    assert histories(read(tmp_path, demand, exports.catalog_of("A"))) == {"A": [3]}


@pytest.mark.parametrize(("name", "value"), [("Sales ($)", 99), ("units", "kg")])
def test_money_and_units_of_measure_are_no_quantities(tmp_path, name, value):
    body = [[*row, value] for row in exports.rows()]
    assert_is_the_shop(read(tmp_path, exports.text(body, ("sku", "month", "sold", name))))


def test_a_data_row_is_never_taken_for_a_wide_header(tmp_path):
    demand = "A,2024-01,45292\nA,2024-02,45293\nB,2024-01,20.5\n"
    assert histories(read(tmp_path, demand, exports.catalog_of("A"))) == {"A": [45292, 45293]}


def test_a_number_split_by_its_own_comma_is_refused(tmp_path):
    with pytest.raises(InputError, match="row 2: '234' follows the quantity"):
        read(tmp_path, "sku,month,qty,\nA,2024-01,1,234\nA,2024-02,5,\n", exports.catalog_of("A"))


def test_a_last_month_of_nothing_but_zeros_is_noticed(tmp_path):
    inputs = read(tmp_path, "sku,Jan-24,Feb-24\nA,1,0\nB,2,0\n", exports.catalog_of("A", "B"))
    assert "Nothing sold in 2024-02" in notices(inputs)
