"""The grid of critical values: interpolation, keeping, and damage."""

import shutil

import duckdb
import numpy as np
import pytest
from paper_published import OMEGA, TABLE_2, two_against_one

from shelfrank.core.paper.critical_value import critical_value
from shelfrank.core.paper.statistic import Pair, statistic
from shelfrank.core.profitability import convert_index
from shelfrank.lookup import paper_files
from shelfrank.lookup.paper_decisions import decide_pairs
from shelfrank.lookup.paper_grid import PaperGrid, install_shipped
from shelfrank.lookup.paper_interpolation import group_values, pairs_where
from shelfrank.lookup.paper_shipped import grid_files, shipped_rows

PAIR = Pair.of(np.array([12, 36]), 24, np.inf, 1.5)


def grid_in(folder):
    return PaperGrid(folder, min_index=2.0, delta=0.0)


def test_the_shipped_file_is_what_its_generator_gives():
    (shipped,) = grid_files(paper_files.SHIPPED_FOLDER)
    fresh = paper_files.decode(paper_files.encode(shipped_rows()))
    np.testing.assert_allclose(shipped.rows, fresh, rtol=1e-8)


def test_table_2_can_be_read_from_the_shipped_file_in_sql(tmp_path):
    install_shipped(tmp_path)
    query = """
        select c0 from read_parquet(?)
        where alpha = 0.05 and abs(omega_a - ?) < 1e-9 and abs(omega_b - ?) < 1e-9
        order by min_index, n_a, delta
    """
    found = duckdb.execute(query, [f"{tmp_path}/*.parquet", OMEGA["II"], OMEGA["I"]]).fetchnumpy()
    np.testing.assert_allclose(found["c0"], TABLE_2["exact"], atol=1e-5)


def test_a_shipped_value_is_a_hit_even_if_omega_differs_in_its_last_bit(tmp_path):
    grid, pair = grid_in(tmp_path), two_against_one(100)
    nudged = Pair.of(100, 100, np.nextafter(pair.omega_a, 9), pair.omega_b)
    assert grid.critical_values(nudged, level=0.05) == pytest.approx(0.40777, abs=1e-5)
    assert (grid.hits, grid.misses) == (1, 0)


def test_what_was_missed_is_kept_but_only_for_the_same_test(tmp_path):
    first = grid_in(tmp_path)
    computed = first.critical_values(PAIR, level=0.01)
    first.save()
    again = grid_in(tmp_path)
    np.testing.assert_array_equal(again.critical_values(PAIR, level=0.01), computed)
    assert (first.hits, first.misses, again.hits, again.misses) == (0, 2, 2, 0)
    for min_index, delta, level in ((2.5, 0.0, 0.01), (2.0, 0.1, 0.01), (2.0, 0.0, 0.001)):
        other = PaperGrid(tmp_path, min_index=min_index, delta=delta)
        assert (other.critical_values(PAIR, level=level) > computed).all()


def with_other_values(content):
    return paper_files.encode(paper_files.decode(content) * [1, 1, 1, 1, 1, 1, 1, 0.5])


@pytest.mark.parametrize("damage", [lambda _: b"", lambda data: data[:-9], with_other_values])
def test_damaged_files_are_noticed_and_rebuilt(tmp_path, damage):
    grid = grid_in(tmp_path)
    computed = grid.critical_values(PAIR, level=0.01)
    grid.save()
    for path in paper_files.files_in(tmp_path):
        path.write_bytes(damage(path.read_bytes()))
    mended = grid_in(tmp_path)
    np.testing.assert_array_equal(mended.critical_values(PAIR, level=0.01), computed)
    mended.save()
    assert ["damaged" in notice for notice in mended.notices] == [True, True]
    assert [len(file.rows) for file in grid_files(tmp_path)] == [2, 5184]


def test_another_versions_shipped_file_is_replaced(tmp_path):
    (shipped,) = paper_files.files_in(paper_files.SHIPPED_FOLDER)
    paper_files.write(tmp_path, paper_files.SHIPPED, with_other_values(shipped.read_bytes()))
    shutil.copy(shipped, tmp_path)
    assert install_shipped(tmp_path) == []
    assert [path.name for path in tmp_path.iterdir()] == [shipped.name]


@pytest.mark.parametrize(
    ("shape", "month_choices", "omega_range", "null"),
    [
        ((1, 1000), [84], (0.05, 20), {"level": 1e-7, "min_index": 2}),
        ((1, 300), range(4, 150), (np.inf, np.inf), {"level": 1e-6, "min_index": 2}),
        ((1, 300), range(20, 60), (1.5, 3), {"level": 1e-6, "min_index": 2, "delta": 0.5}),
        ((400, 5), [6, 36], (0.5, 5), {"level": 0.005, "min_index": 0}),
    ],
)
def test_interpolation_is_within_a_thousandth(shape, month_choices, omega_range, null):
    random = np.random.default_rng(4)
    months = random.choice(month_choices, shape).astype(float)
    low, high = omega_range
    omega = np.full(shape, low) if low == high else low * (high / low) ** random.random(shape)
    omega[:, 0] = np.inf
    integrals = []

    def exact(pair):
        integrals.append(pair.n_a.size)
        return critical_value(pair, **null)

    values = group_values(months, omega, exact)
    pairs = values.is_interpolated.sum()
    assert sum(integrals) < pairs / 4
    sample = values.is_interpolated & (random.random(values.c0.shape) < 300 / pairs)
    direct = critical_value(pairs_where(sample, months, omega), **null)
    np.testing.assert_allclose(values.c0[sample], direct, rtol=1e-3)


def test_pairs_a_hair_from_the_line_are_decided_as_direct_computation_would(tmp_path):
    random, count = np.random.default_rng(5), 60
    omega, months = random.uniform(1, 4, count), np.full(count, 36.0)
    level = 0.05 / (count * (count - 1) / 2)
    c0 = critical_value(Pair.of(36, 36, omega, omega[0]), level=level, min_index=2)
    hair = np.where(np.arange(count) % 2, 1e-7, -1e-7)
    index = convert_index(2 + c0 + hair, omega[0], omega)
    index[0] = 2
    group = np.zeros(count, dtype=int)
    found = decide_pairs(index, months, omega, group, alpha=0.05, grid=grid_in(tmp_path))
    against_first = found[found.b == 0]
    np.testing.assert_allclose(against_first.statistic, statistic(index, 2, omega, omega[0])[1:])
    np.testing.assert_array_equal(against_first.is_significant, hair[1:] > 0)
