"""`shelfrank serve` as a real process, with real servers on loopback.

Starting it takes long, so each test follows one story through several promises.
"""

import os
import signal
import socket
import sys
import uuid
from contextlib import contextmanager
from datetime import UTC, datetime

import httpx
import psutil
import pytest
from click.testing import CliRunner
from filelock import FileLock
from support.postgres import PASSWORD, postgres  # noqa: F401
from support.processes import SHELFRANK, descendants, free_port, is_alive, running, wait_until
from support.shop import months_ago, shop_of

from shelfrank.flows import review
from shelfrank.flows.cli.main import main

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")


class Serving:
    def __init__(self, process, log, api, name):
        self.process, self.log, self.api, self.name = process, log, api, name

    def until(self, condition):
        def is_met():
            assert self.process.poll() is None, self.log.read_text()
            return condition()

        return wait_until(is_met, pause=0.5)

    def post(self, path, body):
        return httpx.post(f"{self.api}/{path}", json=body, trust_env=False, timeout=60)

    def runs(self, flow, *states):
        wanted = {
            "flows": {"name": {"any_": [flow]}},
            "deployments": {"name": {"any_": [self.name]}},
            "flow_runs": {"state": {"type": {"any_": states}}},
        }
        return self.post("flow_runs/filter", wanted).raise_for_status().json()

    def every(self, kind):
        found = []
        while page := self.post(f"{kind}/filter", {"offset": len(found)}).raise_for_status().json():
            found += page
        return found

    def send(self, payload, resource="some.other.system"):
        event = {
            "id": str(uuid.uuid4()),
            "occurred": datetime.now(UTC).isoformat(),
            "event": "shelfrank.product.introduced",
            "resource": {"prefect.resource.id": resource},
            "payload": payload,
        }
        self.post("events", [event]).raise_for_status()

    def stop(self, how):
        """Returns the processes that outlive it."""
        children = descendants(self.process)
        assert "Traceback" not in self.log.read_text()
        how()
        assert self.process.wait(timeout=120) == 0
        return [child for child in children if is_alive(child)]


@contextmanager
def serving(shop, *options, api=None, name="default"):
    port, log = free_port(), shop.folder / f"{uuid.uuid4()}.log"
    command = [*SHELFRANK, "serve", *shop.options, f"--port={port}", "--watch-seconds=1", *options]
    command.append(f"--name={name}")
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

        serve.send({"product_ids": ["P4"]})
        assert serve.until(introduced) == {"P4": "accepted"}
        for number in range(500):
            shop.add(f"N{number}", 1, months=0)
        shop.write(until=months_ago(3))
        serve.until(lambda: len(serve.runs("introduce-products", "COMPLETED")) == 2)
        assert len(introduced()) == 501

        (server,) = (each for each in descendants(serve.process) if is_listening(each, serve.api))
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
        # The catch-up finds no table, so it falls to the schedule to publish.
        serve.until(lambda: serve.runs("monthly-review", "FAILED"))
        with postgres.connect() as database, database.transaction():
            database.execute("create table demand (product_id text, month text, quantity float8)")
            with database.cursor().copy("copy demand from stdin (format csv, header)") as copy:
                copy.write(shop.demand.read_bytes())
        serve.send({"product_ids": ["P0"]})  # for the default deployment, not this one
        serve.send({"product_id": "P4"}, resource="shelfrank.deployment.shop")
        serve.until(lambda: serve.runs("introduce-products", "COMPLETED"))
        serve.until(lambda: len(serve.runs("monthly-review", "COMPLETED")) >= 2)
        assert all(run["auto_scheduled"] for run in serve.runs("monthly-review", "COMPLETED"))

        serve.until(lambda: descendants(serve.process))
        assert serve.stop(serve.process.terminate) == []
        kinds = ("flow_runs", "task_runs", "deployments", "logs", "artifacts")
        recorded = {kind: str(serve.every(kind)) for kind in kinds}
    assert shop.select("select month from reviews") == [(months_ago(1),)]
    assert shop.select("select product_id from introductions") == [("P4",)]

    assert "analyst:***@127.0.0.1" in shop.store.review().summary["settings"]
    assert f"Reviewed {months_ago(1)}" in recorded["logs"]
    texts = [*recorded.values(), serve.log.read_text(), str(shop.select("from reviews"))]
    texts += [str(path.read_bytes()) for path in shop.store.path.rglob("*") if path.is_file()]
    assert not any(PASSWORD in text for text in [*texts, str(shop.store.review().summary)])


def test_late_demand_is_tried_again_and_the_grid_build_is_served(tmp_path, prefect_server):
    shop = shop_of(tmp_path, 3, last_month=months_ago(1)).write(until=months_ago(2))
    options = ["--retry-minutes=0.2", "--method=paper"]
    with serving(shop, *options, api=prefect_server, name="late") as serve:
        serve.until(lambda: "has not arrived" in serve.log.read_text())
        assert shop.store.months() == []
        shop.write()
        grids = httpx.get(f"{serve.api}/deployments/name/build-grids/late", trust_env=False).json()
        serve.post(f"deployments/{grids['id']}/create_flow_run", {}).raise_for_status()
        serve.until(lambda: "build-grids: Computed" in serve.log.read_text())
        serve.until(lambda: f"Reviewed {months_ago(1)}" in serve.log.read_text())
        assert serve.stop(serve.process.terminate) == []
    assert shop.select("select month, method from reviews") == [(months_ago(1), "paper")]


def test_what_serve_cannot_work_with_is_refused_at_once(tmp_path):
    shop = shop_of(tmp_path, 3)

    def refusal(*options, **variables):
        result = CliRunner().invoke(main, ["serve", *options], env=variables)
        assert result.exit_code == 2, result.output
        return result.stderr

    assert "Give --demand" in refusal()
    assert "unset SHELFRANK_MONTH" in refusal(*shop.options, SHELFRANK_MONTH="2024-01")
    assert "SHELFRANK_CRON is 'often'" in refusal(*shop.options, SHELFRANK_CRON="often")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "Give another --port" in refusal(*shop.options, f"--port={taken.getsockname()[1]}")
    with FileLock(shop.store.path / "serve" / "serve.lock"):
        assert "Another `shelfrank serve`" in refusal(*shop.options)
