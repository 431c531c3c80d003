import shutil

import duckdb
import numpy as np
import pytest

from shelfrank.core import calibrated, noncentral_t
from shelfrank.core.demand.evidence import Evidence
from shelfrank.core.estimate import DemandFit
from shelfrank.flows.analysis.inversion import inversion_for
from shelfrank.lookup import noncentrality as grid
from shelfrank.lookup import noncentrality_file as files


def shipped_values():
    rows = duckdb.read_parquet(str(files.SHIPPED_FILE)).fetchnumpy()
    return rows["noncentrality"].reshape(grid.SHAPE).astype(float)


def test_margins_off_the_grid_are_within_a_thousandth_of_direct_computation():
    random, count = np.random.default_rng(1), 1500
    index = np.sinh(random.uniform(-7.6, 7.6, count))
    df = 2 * 150 ** (random.random(count) ** 2)
    fit = DemandFit(index, np.ones(count), df * random.uniform(0.2, 2, count), df)
    omega = np.where(random.random(count) < 0.3, np.inf, 10 ** random.uniform(-1.5, 1, count))
    level = 10 ** random.uniform(-14, -0.5, count)
    exact = calibrated.margins(Evidence.normal(fit, 0, omega), level=level)
    looked_up = calibrated.margins(
        Evidence.normal(fit, 0, omega), level=level, invert=files.shipped_grid().noncentrality_at
    )
    assert looked_up.lower_margin == pytest.approx(exact.lower_margin, rel=1e-3)
    assert looked_up.upper_margin == pytest.approx(exact.upper_margin, rel=1e-3)


@pytest.mark.parametrize("score", [0.0, -1.96, 7.7])
def test_a_catalog_at_one_level_gets_what_each_product_would_alone(score):
    random, invert = np.random.default_rng(2), files.shipped_grid().noncentrality_at
    t, df = np.sinh(random.uniform(-6, 6, 3000)), random.uniform(2, 300, 3000)
    alone = [invert(*each, score) for each in zip(t[:50], df[:50], strict=True)]
    assert invert(t, df, score)[:50] == pytest.approx(np.array(alone), rel=1e-11, abs=1e-11)


@pytest.mark.parametrize("point", [(3, 1.5, 2), (3, 50_000, 2), (-1e12, 10, 2), (3, 10, -9)])
def test_points_outside_the_grid_are_computed_not_clamped(point):
    assert files.shipped_grid().noncentrality_at(*point) == noncentral_t.noncentrality_at(*point)


def test_the_shipped_file_is_small_and_is_what_the_code_computes():
    assert files.SHIPPED_FILE.stat().st_size < 5_000_000
    assert shipped_values()[7] == pytest.approx(
        grid.compute_slice(grid.DF_NODES[7]), rel=1e-6, abs=1e-8
    )


def test_verification_fails_a_slightly_wrong_grid():
    assert files.verify_grid(files.shipped_grid(), points=200).has_passed
    wrong = grid.NoncentralityGrid(shipped_values() * 1.01)
    assert not files.verify_grid(wrong, points=200).has_passed


def test_a_grid_reads_back_from_a_folder_with_an_awkward_name(tmp_path):
    path = tmp_path / "O'Brien [1]" / files.FILE_NAME
    files.write_grid(shipped_values(), path)
    point = (4.2, 17.5, -3)
    expected = files.shipped_grid().noncentrality_at(*point)
    assert files.read_grid(path).noncentrality_at(*point) == expected


@pytest.mark.parametrize("place", [0.5, 0.9999])
def test_a_damaged_grid_in_the_store_is_noticed_and_passed_over(tmp_path, place):
    path = shutil.copy(files.SHIPPED_FILE, tmp_path / files.FILE_NAME)
    content = bytearray(path.read_bytes())
    start = int(len(content) * place)
    content[start : start + 400] = bytes(400)
    path.write_bytes(content)
    with pytest.raises(files.DamagedGridError):
        files.read_grid(path)
    assert inversion_for(tmp_path) == files.shipped_grid().noncentrality_at
