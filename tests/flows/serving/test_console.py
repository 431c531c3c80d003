"""What reaches the console of `serve`, by each of the routes on which Prefect prints."""

import asyncio
import logging
import sys

import httpx
import pytest
from prefect.logging import get_logger
from prefect.utilities.processutils import run_process
from prefect.utilities.services import critical_service_loop

from shelfrank.flows.base.progress import log
from shelfrank.flows.serving.console import quiet_console

URL = "postgresql://analyst:s3cret%21@127.0.0.1/shop"
A_RUN = f"""
from shelfrank.flows.serving.console import tell
print("half a line", end="", flush=True)
tell("monthly-review: Хлеб\\x1b[2J\\nsecond line")
raise RuntimeError("cannot reach {URL} with s3cret!")
"""


@pytest.fixture
def log_file(tmp_path, monkeypatch):
    monkeypatch.setattr(log, "level", logging.INFO)
    return tmp_path / "serve.log"


async def lost_server():
    raise httpx.ConnectError("no route")


def test_notices_reach_the_console_and_tracebacks_only_the_file(log_file, capfd):
    with quiet_console(log_file, [URL]):
        log.info("Found 1 new product.")
        with pytest.raises(RuntimeError, match="threshold"):
            asyncio.run(critical_service_loop(lost_server, interval=0))
        get_logger("runner").error("runner trouble", exc_info=ValueError("one"))
        get_logger("_internal").error("service trouble", exc_info=ValueError("other"))
        asyncio.run(run_process([sys.executable, "-X", "utf8", "-c", A_RUN], stream_output=True))

    printed, details = capfd.readouterr(), log_file.read_text(encoding="utf-8")
    notices = ["Found 1 new product.", r"monthly-review: Хлеб\x1b[2J", "second line"]
    assert [line.split(" ", 2)[2] for line in printed.err.splitlines()] == notices
    assert printed.out == ""
    for detail in ("Traceback", "no route", "runner trouble", "service trouble", *notices):
        assert detail in details
    assert "analyst:***@127.0.0.1/shop with ***" in details


def test_verbose_shows_the_details_too(log_file, capfd):
    log.setLevel(logging.DEBUG)
    with quiet_console(log_file, []):
        print("a detail")
    assert capfd.readouterr().err == "a detail\n"


def test_a_log_that_cannot_be_written_stops_nothing(log_file, capfd):
    log_file.mkdir()
    with quiet_console(log_file, []):
        log.info("Still here.")
    assert capfd.readouterr().err.endswith(" Still here.\n")
