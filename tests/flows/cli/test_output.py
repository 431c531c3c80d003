import pytest

from shelfrank.flows.cli.output import print_rows


@pytest.mark.parametrize(
    ("number", "shown"),
    [
        (1.13929e-211, "<0.000001"),
        (-3e-17, ">-0.000001"),
        (2.5e-5, "0.000025"),
        (1 - 1e-9, ">0.999999"),
        (0.0, "0"),
        (1.0, "1"),
        (0.976064321, "0.976064"),
    ],
)
def test_a_table_is_for_people_and_csv_keeps_every_digit(capsys, number, shown):
    for form, expected in (("table", shown), ("csv", repr(number))):
        print_rows(["chance"], [[number]], form)
        assert capsys.readouterr().out.split()[-1] == expected
