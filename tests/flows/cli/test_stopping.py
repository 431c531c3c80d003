"""Ctrl-C and SIGTERM in the middle of publishing."""

import signal
import subprocess
import sys

import pytest
from support.catalogs import run

# The signal comes during a query that DuckDB is running, once the reports' drafts are there.
INTERRUPTED_REVIEW = """
import glob, os, signal, sys, threading, time
from shelfrank.flows.cli.__main__ import run
from shelfrank.sql import publishing

def load(connection, _contents, number=int(sys.argv.pop())):
    while not glob.glob("shelfrank-store/reports/*/.*.draft"):
        time.sleep(0.01)
    threading.Timer(0.1, os.kill, (os.getpid(), number)).start()
    connection.execute("select sum(hash(range)) from range(1e13::bigint)")

publishing.load = load
signal.signal(signal.SIGINT, signal.default_int_handler)
run()
"""


@pytest.mark.skipif(sys.platform == "win32", reason="there a process cannot signal itself")
@pytest.mark.parametrize(("number", "exit_code"), [(signal.SIGINT, 1), (signal.SIGTERM, 143)])
def test_a_stopped_review_leaves_no_traceback_and_no_draft(tmp_path, number, exit_code):
    run("init", tmp_path)
    command = [sys.executable, "-c", INTERRUPTED_REVIEW, "review", str(int(number))]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=600)
    assert result.returncode == exit_code
    assert "Traceback" not in result.stderr and result.stderr.endswith("Aborted!\n")
    store = tmp_path / "shelfrank-store"
    assert [*store.rglob("*.draft"), *store.glob(".staging"), *store.glob("reviews/*")] == []
