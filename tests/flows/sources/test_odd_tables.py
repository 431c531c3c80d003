"""However a table is mangled, it is read or refused with a message: it never crashes."""

import random
from datetime import date, datetime, time, timedelta

import numpy as np
import openpyxl
import pytest
from support import exports

from shelfrank.flows import InputError
from shelfrank.flows.settings import Settings
from shelfrank.flows.sources import check_inputs, read_inputs

ODD_CELLS = [
    *("", "", None, " ", "Total", "n/a", "-", '"', "1,234", "1.234", "0,5", "Jan", "A", "x;y"),
    *("sku", "month", "year", "week", "qty", "price", "stock", "date", "01/02/2024", "2024-W05"),
    *(0, -3, 1.5, 2024, 45292, 202401, 1e300, True, date(2024, 1, 15), time(8), timedelta(1)),
    datetime(2024, 2, 29, 23),
]
DAYS = [date(2024, 1, 1) + timedelta(step) for step in range(70)]
DEMANDS = [
    [["sku", "month", "qty"], *([p, f"2024-{m}", 3] for p in "AB" for m in (1, 2, 3))],
    [["sku", "year", "month", "qty", "stock"], *(["A", 2024, m, 3, 4] for m in (1, 2, 3))],
    [["sku", "date", "qty", "shop"], *(["A", day, 1.5, "N"] for day in DAYS)],
    [["sku", "week", "qty"], *(["A", day, 7] for day in DAYS[::7])],
    [["sku", "Jan-24", "Feb-24", "Total"], ["A", 1, 2, 3], ["B", 3, 4, 7]],
    [["sku", "year", "Jan", "Feb", "Mar"], ["A", 2024, 1, 2, 3], ["B", 2024, 3, 4, 7]],
    [["month", "A", "B"], ["2024-01", 1, 2], ["2024-02", 3, 4]],
]
CATALOG = [["sku", "name", "price", "cost"], ["A", "a", 4, 1.5], ["B", "b", 5, 2]]


def mangled(table, rng):
    rows = [list(row) for row in table]
    for _ in range(rng.randint(0, 3)):
        row, column = rng.randrange(len(rows)), rng.randrange(len(rows[0]))
        cell = rng.choice(ODD_CELLS)
        match rng.randrange(6):
            case 0:
                rows.insert(row, [rng.choice(ODD_CELLS) for _ in rows[0]])
            case 1:
                rows = rows[: row + 1]
            case 2:
                for each in rows[1:]:
                    each[column] = cell
            case 3:
                rows += [list(each) for each in rows]
            case _:
                rows[row][column] = cell
    return rows


def saved(rows, path):
    if path.suffix == ".csv":
        lines = [["" if cell is None else cell for cell in row] for row in rows]
        return exports.save(path, exports.text(lines[1:], lines[0]))
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize(("suffix", "count"), [(".csv", 250), (".xlsx", 100)])
def test_mangled_tables(tmp_path, suffix, count):
    read = 0
    for seed in range(count):
        rng = random.Random(seed)
        demand = saved(mangled(rng.choice(DEMANDS), rng), tmp_path / f"demand{suffix}")
        catalog = mangled(CATALOG, rng) if seed % 3 == 0 else CATALOG
        settings = Settings(demand=demand, catalog=saved(catalog, tmp_path / f"catalog{suffix}"))
        problems = check_inputs(settings).problems
        try:
            quantity = read_inputs(settings).panel.quantity
        except InputError:
            assert problems, seed
        else:
            read += 1
            assert not problems and not (np.isinf(quantity) | (quantity < 0)).any(), seed
    assert count / 4 < read < count
