import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import exports
from support.exports import assert_is_the_shop, histories, notices, read

from shelfrank.flows import InputError


def continental(number):
    return f"{number:,.2f}".translate(str.maketrans(",.", ".,"))


SPELLINGS = {
    "decimal comma": lambda x: str(x).replace(".", ","),
    "thousands commas": lambda x: f"{x:,}",
    "thousands points": continental,
    "thousands spaces": lambda x: continental(x).replace(".", "\u202f"),
    "apostrophes": lambda x: f"{x:_}".replace("_", "'"),
    "dollars": lambda x: f" ${x:,.2f} ",
    "euros": lambda x: f"{continental(x)} €",
    "reais": lambda x: f"R$ {continental(x)}",
    "currency code": lambda x: f"CHF {x}",
    "pieces": lambda x: f"{x} pcs",
    "exponent": lambda x: f"{x:.8E}",
    "plus": lambda x: f"+{x}",
    "full width": lambda x: str(x).translate({ord("0") + d: ord("０") + d for d in range(10)}),
}


def column(tmp_path, cells, delimiter=";", **options):
    body = [["A", f"{2020 + at // 12}-{at % 12 + 1}", cell] for at, cell in enumerate(cells)]
    return read(
        tmp_path, exports.text(body, delimiter=delimiter), exports.catalog_of("A"), **options
    )


@pytest.mark.parametrize("delimiter", ",;")
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_spelling_reads_as_the_clean_file(tmp_path, spelling, delimiter):
    demand = exports.text(exports.rows(number=SPELLINGS[spelling]), delimiter=delimiter)
    assert_is_the_shop(read(tmp_path, demand))


@given(
    cents=st.lists(st.integers(0, 10**11), min_size=1, max_size=20),
    spelling=st.sampled_from(sorted(set(SPELLINGS) - {"exponent"})),
)
def test_any_amounts_survive_any_spelling(tmp_path_factory, cents, spelling):
    amounts = [each / 100 for each in cents]
    inputs = column(tmp_path_factory.mktemp("numbers"), map(SPELLINGS[spelling], amounts))
    assert histories(inputs)["A"] == amounts


@pytest.mark.parametrize("returned", ["-2", "(2)", "2-", "−2", "($2.00)", "-$2", "$-2", "$ (2)"])
def test_a_return_is_taken_off_the_month(tmp_path, returned):
    demand = exports.text([["A", "2024-01", 10], ["A", "2024-01", returned]])
    assert histories(read(tmp_path, demand, exports.catalog_of("A"))) == {"A": [8]}


@pytest.mark.parametrize(
    ("cells", "delimiter", "expected"),
    [
        (["950", "1,234"], ",", [950, 1234]),
        (["950", "1,234"], ";", [950, 1234]),
        (["950", "1.234"], ";", [950, 1234]),
        (["0,5", "1,234", "12"], ";", [0.5, 1.234, 12]),
        (["1,234", "1,234,567"], ";", [1234, 1234567]),
        (["1,23,456", "1,234"], ";", [123456, 1234]),
        (["1.234", "13.678", "5"], ",", [1.234, 13.678, 5]),
        (["1.234", "2500"], ";", [1.234, 2500]),
        (["-", "3,-", "$ -"], ";", [0, 3, 0]),
    ],
)
def test_the_column_settles_its_mark(tmp_path, cells, delimiter, expected):
    assert histories(column(tmp_path, cells, delimiter))["A"] == expected


@pytest.mark.parametrize(
    ("cells", "delimiter"),
    [
        (["1,234", "2,345"], ";"),
        (["1,234", "2,345"], ","),
        (["1,234", "0"], ";"),
        (["1,234", "2500"], ";"),
        (["1.234", "2.345"], "\t"),
        (["1.234", "950", "1.100"], ","),
        (["950", "1,100", "1,234", "1,300", "1,250", "1,23"], ";"),
    ],
)
def test_an_open_mark_is_asked_for(tmp_path, cells, delimiter):
    with pytest.raises(InputError, match=r"--decimal point .* --decimal comma"):
        column(tmp_path, cells, delimiter)


@pytest.mark.parametrize(("mark", "expected"), [("comma", 1.234), (",", 1.234), ("point", 1234)])
def test_the_option_settles_the_mark_and_spares_the_catalog(tmp_path, mark, expected):
    inputs = read(tmp_path, exports.text([["Bagel", "2024-01", "1,234"]]), decimal=mark)
    assert histories(inputs)["Bagel"] == [expected]
    assert inputs.catalog.price.tolist() == [4, 2.5, 1200.5]


def test_a_price_column_settles_the_mark(tmp_path):
    demand = "sku;month;qty;unit price\nA;2024-01;1,234;2,55\n"
    assert histories(read(tmp_path, demand, exports.catalog_of("A"))) == {"A": [1.234]}


def test_the_mark_is_decided_from_the_whole_column(tmp_path):
    body = [["A", "2024-01", "1,250"]] * 5000 + [["A", "2024-01", "0,5"]]
    inputs = read(tmp_path, exports.text(body, delimiter=";"), exports.catalog_of("A"))
    assert histories(inputs) == {"A": [6250.5]}


@pytest.mark.parametrize(
    "cell",
    [
        "lots",
        "ca. 12",
        "inf",
        "1e999",
        "#REF!",
        "1.2.3",
        "12%",
        "1 2",
        "10²",
        "0x1F",
        "2,5",
        "--5",
        "5 kg",
    ],
)
def test_an_unreadable_number_names_its_place(tmp_path, cell):
    with pytest.raises(InputError, match=r"demand\.csv, row 4: '.*' in 'quantity' is ") as raised:
        column(tmp_path, ["1.5", "2.5", cell])
    assert repr(cell) in str(raised.value)


@pytest.mark.parametrize("cell", ["", "n/a", "NaN", "NULL"])
def test_a_row_without_a_quantity_is_unknown_and_not_zero(tmp_path, cell):
    inputs = read(tmp_path, exports.text().replace("987", cell))
    assert histories(inputs)["00123"][:3] == [950, None, 1024]
    assert "1 quantity blank or n/a (row 3)" in notices(inputs)
