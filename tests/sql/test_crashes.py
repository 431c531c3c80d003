"""Real reviews that are killed, run out of space or run at once."""

import itertools
import multiprocessing
import signal
import subprocess
import sys
import time
from contextlib import contextmanager

import duckdb
import pytest
from support.processes import SHELFRANK, running, wait_until
from support.shop import shop_of

from shelfrank.flows import review
from shelfrank.flows.base.months import month_label, month_number

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")

PRODUCTS = 200
QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
KILL_AT_RENAME = """
import itertools, os, signal, sys
renames = itertools.count(1)
def kill(event, arguments):
    if event == "os.rename" and ".staging" in str(arguments[0]) and next(renames) == {}:
        os.kill(os.getpid(), signal.SIGKILL)
sys.addaudithook(kill)
"""
LIMIT_FILE_SIZE = """
import resource, sys
sys.dont_write_bytecode = True
resource.setrlimit(resource.RLIMIT_FSIZE, ({0}, {0}))
"""


@pytest.fixture
def shop(tmp_path):
    shop = shop_of(tmp_path, PRODUCTS)
    review(**shop.settings, month="2023-01")
    return shop


def command(shop, month, prelude=""):
    program = f"{prelude}import runpy; runpy.run_module({SHELFRANK[-1]!r}, run_name='__main__')"
    return [sys.executable, "-c", program, "review", *shop.options, f"--month={month}"]


def published_months(shop):
    """As any client sees them, each checked to be whole."""
    with duckdb.connect(shop.store.database, read_only=True) as client:
        months = [month for (month,) in client.sql("select month from reviews").fetchall()]
        counts = client.sql("select month, count(*) from ranking_history group by all").fetchall()
        assert dict(counts) == dict.fromkeys(months, PRODUCTS)
        for table in ("rankings", "checks"):
            found = client.sql(f"select month, count(*) from {table} group by all").fetchall()
            assert found == [(max(months), PRODUCTS)]
    for month in shop.store.months():
        assert len(shop.store.review(month).table("demand")) == PRODUCTS
    return set(months)


def assert_next_review_cleans_up(shop):
    review(**shop.settings)
    assert shop.store.verify() == []
    assert published_months(shop) == set(shop.store.months())
    assert [path for path in shop.store.path.rglob(".*") if not path.name.endswith(".lock")] == []
    assert not (shop.store.path / "set-aside").exists()


@contextmanager
def reviewing(shop, month):
    """In a process that has its imports done, so that a kill meets the review's own work."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["pytest", review.__module__, "shelfrank.flows.jobs.reviewing"])
    process = context.Process(target=review, kwargs=shop.settings | {"month": month})
    process.start()
    try:
        yield process
    finally:
        process.kill()
        process.join()


@posix_only
def test_twenty_kills_spread_over_a_review_lose_nothing(shop):
    staging = shop.store.path / ".staging"
    with reviewing(shop, "2023-02") as process:
        started = time.monotonic()
        wait_until(lambda: staging.exists() or not process.is_alive(), pause=0.002)
        before_writing = time.monotonic() - started
        process.join()
    assert process.exitcode == 0
    writing = time.monotonic() - started - before_writing

    months = map(month_label, itertools.count(month_number("2023-03")))
    published = published_months(shop)
    moments = [(False, before_writing * n / 6) for n in range(6)]
    moments += [(True, writing * n / 14) for n in range(14)]
    for is_while_writing, delay in moments:
        was_killed = False
        while not was_killed:  # a review that beats the kill is repeated with an earlier one
            month = min(next(months), "2024-12")
            if staging.exists():
                (staging / "stale").touch()
            with reviewing(shop, month) as process:
                if is_while_writing:
                    wait_until(lambda: is_writing(staging) or not process.is_alive(), pause=0.002)
                time.sleep(delay)
            assert process.exitcode in (0, -signal.SIGKILL)
            was_killed, delay = process.exitcode != 0, delay / 2
            found = published_months(shop)
            assert published <= found <= set(shop.store.months())
            published = found
    assert_next_review_cleans_up(shop)


def is_writing(staging):
    return staging.exists() and not (staging / "stale").exists()


@posix_only
def test_a_kill_before_each_rename_shows_nothing_of_the_review(shop):
    for rename in (1, 2, 3):
        result = subprocess.run(command(shop, "2024-01", KILL_AT_RENAME.format(rename)), **QUIET)
        assert result.returncode == -signal.SIGKILL
        assert published_months(shop) == {"2023-01"}
    assert_next_review_cleans_up(shop)
    assert shop.store.months() == ["2023-01", "2024-01", "2024-12"]


@posix_only
@pytest.mark.parametrize("room", [100, 200_000])
def test_a_failed_write_says_so_and_changes_nothing(shop, room):
    before = shop.store.database.read_bytes()
    result = subprocess.run(
        command(shop, "2024-01", LIMIT_FILE_SIZE.format(room)), capture_output=True, text=True
    )
    assert result.returncode == 1
    assert "Cannot write to the store" in result.stderr
    assert "Traceback" not in result.stderr
    assert (shop.store.database.read_bytes(), shop.store.months()) == (before, ["2023-01"])
    assert_next_review_cleans_up(shop)


@posix_only
def test_a_first_review_that_fails_inside_duckdb_publishes_nothing(tmp_path):
    shop = shop_of(tmp_path, PRODUCTS)
    result = subprocess.run(
        command(shop, "2024-01", LIMIT_FILE_SIZE.format(600_000)), capture_output=True, text=True
    )
    assert (result.returncode, "Traceback" in result.stderr) == (1, False)
    assert "Cannot write to the store" in result.stderr
    assert (shop.store.database.exists(), shop.store.months()) == (False, [])
    assert_next_review_cleans_up(shop)


def test_writers_at_once_take_turns_and_a_reader_sees_only_whole_reviews(tmp_path):
    shop = shop_of(tmp_path, PRODUCTS)
    with (
        running([*command(shop, "2024-04"), "--from=2024-01"], **QUIET) as one,
        running([*command(shop, "2024-07"), "--from=2024-04"], **QUIET) as other,
    ):
        wait_until(lambda: shop.store.database.exists() or None not in (one.poll(), other.poll()))
        while None in (one.poll(), other.poll()):
            assert published_months(shop)
            time.sleep(0.1)
    assert (one.returncode, other.returncode) == (0, 0)
    assert published_months(shop) == {f"2024-0{month}" for month in range(1, 8)}
    assert shop.select("select count(distinct review_id), countif(is_superseded) from reviews") == [
        (8, 1)
    ]
    assert shop.store.verify() == []
