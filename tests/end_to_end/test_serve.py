"""`shelfrank serve` as a real process, with real servers on loopback.

Starting it takes long, so each test follows one story through several promises.
"""

import json
import os
import signal
import socket
import sys
import uuid
from contextlib import contextmanager

import psutil
import pytest
from click.testing import CliRunner
from filelock import FileLock
from openpyxl import load_workbook
from support.postgres import PASSWORD, postgres  # noqa: F401
from support.prefect_api import PASSWORD as PREFECT_PASSWORD
from support.prefect_api import Api
from support.processes import (
    PATIENCE_SECONDS,
    SHELFRANK,
    descendants,
    free_port,
    is_alive,
    running,
    wait_until,
)
from support.shop import months_ago, shop_of
from support.till import Till

from shelfrank.flows import review
from shelfrank.flows.cli.main import main

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")


class Serving:
    def __init__(self, process, log, url, name):
        self.process, self.log, self.api, self.name = process, log, Api(url), name

    def until(self, condition):
        def is_met():
            assert self.process.poll() is None, self.log.read_text()
            return condition()

        return wait_until(is_met, pause=1)

    def runs(self, flow, *states):
        return self.api.runs(flow, self.name, *states)

    def stop(self, how):
        """Returns the processes that outlive it."""
        children = descendants(self.process)
        how()
        assert self.process.wait(timeout=PATIENCE_SECONDS) == 0
        assert "Traceback" not in self.log.read_text()
        return [child for child in children if is_alive(child)]


@contextmanager
def serving(shop, *options, api=None, name="default"):
    port, log = free_port(), shop.folder / f"{uuid.uuid4()}.log"
    command = [*SHELFRANK, "serve", *shop.options, f"--port={port}", f"--name={name}"]
    # From midnight on, so that last month is due at whatever hour the tests run.
    command += ["--cron=@monthly", "--watch-seconds=1", *options]
    variables = os.environ | ({"PREFECT_API_URL": api} if api else {})
    with (
        log.open("w") as output,
        running(command, env=variables, stdout=output, stderr=output, process_group=0) as process,
    ):
        serve = Serving(process, log, api or f"http://127.0.0.1:{port}/api", name)
        serve.until(lambda: "The Prefect UI is at http://127.0.0.1" in log.read_text())
        yield serve


def test_new_products_then_a_kill_then_one_catch_up(tmp_path):
    shop = shop_of(tmp_path, 5, last_month=months_ago(1))
    review(**shop.write(until=months_ago(3)).settings)

    def introduced():
        return dict(shop.select("select product_id, status from introductions"))

    with serving(shop) as serve:
        # The demand is two months behind.
        (failed,) = serve.until(lambda: serve.runs("monthly-review", "FAILED"))
        assert f"The demand of {months_ago(2)} has not arrived" in failed["state"]["message"]
        assert shop.select("select month from reviews") == [(months_ago(3),)]

        serve.api.send({"product_ids": ["P4"]})
        assert serve.until(introduced) == {"P4": "accepted"}
        for number in range(500):
            shop.add(f"N{number}", 1, months=0)
        shop.write(until=months_ago(3))
        serve.until(lambda: len(serve.runs("introduce-products", "COMPLETED")) == 2)
        assert len(introduced()) == 501

        (server,) = (
            each for each in descendants(serve.process) if is_listening(each, serve.api.url)
        )
        assert {each.laddr.ip for each in server.net_connections()} == {"127.0.0.1"}
        serve.process.kill()
        wait_until(lambda: not is_alive(server))

    shop.add("while down", 1, months=4).write()
    with serving(shop) as serve:
        serve.until(lambda: serve.runs("monthly-review", "COMPLETED"))
        serve.until(lambda: len(serve.runs("introduce-products", "COMPLETED")) == 3)
        assert introduced()["while down"] == "waiting_for_data"
        assert len(serve.runs("monthly-review", "PENDING", "RUNNING", "COMPLETED")) == 1
        assert serve.runs("introduce-products", "SCHEDULED", "PENDING", "RUNNING", "FAILED") == []
        assert serve.stop(lambda: os.killpg(serve.process.pid, signal.SIGINT)) == []
    months = shop.select("select month from reviews order by review_id")
    assert months == [(months_ago(3),), (months_ago(2),), (months_ago(1),)]
    assert shop.store.verify() == []


def is_listening(process, api):
    try:
        return any(
            each.status == psutil.CONN_LISTEN and f":{each.laddr.port}/" in api
            for each in process.net_connections()
        )
    except psutil.NoSuchProcess:
        return False


def test_a_schedule_on_a_configured_server_and_a_database_whose_password_stays_secret(
    tmp_path,
    prefect_server,
    postgres,  # noqa: F811
):
    shop = shop_of(tmp_path, 5, last_month=months_ago(1))
    shop.options += [f"--demand={postgres.url()}", "--demand-table=demand"]
    # The sixth field is the seconds.
    with serving(shop, "--cron=* * * * * */15", api=prefect_server, name="shop") as serve:
        # The catch-up finds no table, so it falls to the schedule to publish. A scheduled run
        # may fail before the catch-up has looked, so this waits for the catch-up itself.
        serve.until(
            lambda: any(not run["auto_scheduled"] for run in serve.runs("monthly-review", "FAILED"))
        )
        with postgres.connect() as database, database.transaction():
            database.execute("create table demand (product_id text, month text, quantity float8)")
            with database.cursor().copy("copy demand from stdin (format csv, header)") as copy:
                copy.write(shop.demand.read_bytes())
        serve.api.send({"product_ids": ["P0"]})  # for the default deployment, not this one
        serve.api.send({"product_id": "P4"}, resource="shelfrank.deployment.shop")
        serve.until(lambda: serve.runs("introduce-products", "COMPLETED"))
        serve.until(lambda: len(serve.runs("monthly-review", "COMPLETED")) >= 2)
        assert all(run["auto_scheduled"] for run in serve.runs("monthly-review", "COMPLETED"))

        serve.until(lambda: descendants(serve.process))
        assert serve.stop(serve.process.terminate) == []
        kinds = ("flow_runs", "task_runs", "deployments", "logs", "artifacts")
        recorded = {kind: str(serve.api.every(kind)) for kind in kinds}
    assert shop.select("select month from reviews") == [(months_ago(1),)]
    assert shop.select("select product_id from introductions") == [("P4",)]

    assert "analyst:***@127.0.0.1" in shop.store.review().summary["settings"]
    assert f"Reviewed {months_ago(1)}" in recorded["logs"]
    texts = [*recorded.values(), serve.log.read_text(), str(shop.select("from reviews"))]
    texts += [str(path.read_bytes()) for path in shop.store.path.rglob("*") if path.is_file()]
    texts.append(str(shop.store.review().summary))
    assert not any(secret in text for secret in (PASSWORD, PREFECT_PASSWORD) for text in texts)


def test_a_late_till_export_is_tried_again_and_served_as_review_reads_it(tmp_path, prefect_server):
    till = Till(tmp_path)
    till.export(before=months_ago(1))
    sheet = tmp_path / "print" / "orders.xlsx"
    options = ["--retry-minutes=0.2", "--orders-cron=0 5 29 2 *", f"--orders-output={sheet}"]
    with serving(till, *options, api=prefect_server, name="till") as serve:
        serve.until(lambda: "has not arrived" in serve.log.read_text())
        assert till.store.months() == []
        till.export()
        (run,) = serve.until(lambda: serve.runs("monthly-review", "COMPLETED"))
        assert serve.api.request("GET", "deployments/name/build-grids/till")["id"]
        periods = {
            "flow_runs": {"id": {"any_": [run["id"]]}},
            "task_runs": {"name": {"like_": "periods"}},
        }
        serve.until(lambda: serve.api.every("task_runs", **periods))
        served = till.store.review()
        direct = review(**till.settings | {"store": tmp_path / "direct"}, month=served.month)
        ordering = serve.api.request("GET", "deployments/name/plan-orders/till")
        assert [each["schedule"]["cron"] for each in ordering["schedules"]] == ["0 5 29 2 *"]
        serve.api.request("POST", f"deployments/{ordering['id']}/create_flow_run", {})
        serve.until(lambda: serve.runs("plan-orders", "COMPLETED"))
        assert load_workbook(sheet).worksheets[0]["A2"].value in {"Rye", "Bagel", "Bun"}
        till.sell("Stollen", days=3)
        serve.until(lambda: serve.runs("introduce-products", "COMPLETED"))
        assert serve.stop(serve.process.terminate) == []

    for log in (serve.log, till.store.path / "serve" / "serve.log"):
        assert f"Reviewed {months_ago(1)}" in log.read_text()
    for table in ("rankings", "orders", "demand"):
        assert served.table(table).to_pylist() == direct.table(table).to_pylist()
    recorded = json.loads(served.summary["settings"])
    assert {name: recorded[name] for name in Till.SETTINGS} == Till.SETTINGS
    assert set(served.table("rankings")["product_id"].to_pylist()) == {"Rye", "Bagel", "Bun"}
    introduced = till.store.introductions().select(["product_id", "status"]).to_pylist()
    assert introduced == [{"product_id": "Stollen", "status": "waiting_for_data"}]


def test_what_serve_cannot_work_with_is_refused_at_once(tmp_path):
    shop = shop_of(tmp_path, 3)

    def refusal(*options, **variables):
        result = CliRunner().invoke(main, ["serve", *options], env=variables)
        assert result.exit_code == 2, result.output
        return result.stderr

    assert "Give --demand" in refusal()
    assert "unset SHELFRANK_MONTH" in refusal(*shop.options, SHELFRANK_MONTH="2024-01")
    assert "SHELFRANK_CRON is 'often'" in refusal(*shop.options, SHELFRANK_CRON="often")
    assert "--cron is '0 6 1W * *'" in refusal(*shop.options, "--cron=0 6 1W * *")
    assert "--catalog" in refusal(f"--demand={shop.demand}")
    assert "Give --events a file" in refusal(*shop.options, "--events=-")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "Give another --port" in refusal(*shop.options, f"--port={taken.getsockname()[1]}")
    with FileLock(shop.store.path / "serve" / "serve.lock"):
        assert "Another `shelfrank serve`" in refusal(*shop.options)
