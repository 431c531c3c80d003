"""Reviews on a real Dask scheduler with two worker processes."""

import json
import subprocess
import sys
from contextlib import ExitStack, suppress

import numpy as np
import psutil
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from support.catalogs import catalog_table
from support.chains import CATALOG, sales
from support.processes import PATIENCE_SECONDS, SHELFRANK, running, wait_until

from shelfrank.flows import InputError, review
from shelfrank.flows.runners.shards import SHARD_ROWS
from shelfrank.sql import Store

distributed = pytest.importorskip("distributed")

PRODUCTS, MONTHS = 3 * SHARD_ROWS + 100, 30
TABLES = ("rankings", "fits", "checks", "skipped")


@pytest.fixture(scope="module")
def inputs():
    """The shards differ in trend and correlation, so a shard's own averages would show."""
    random = np.random.default_rng(3)
    position = np.linspace(0, 1, PRODUCTS)
    noise = random.standard_t(6, (PRODUCTS, MONTHS))
    noise[:, 1:] += position[:, None] * noise[:, :-1]
    quantity = 500 + 20 * noise + 6 * position[:, None] * np.arange(MONTHS)
    ids = np.char.zfill(np.arange(PRODUCTS).astype(str), 6)
    months = np.arange("2022-01", "2024-07", dtype="datetime64[M]").astype(str)
    demand = {
        "product_id": np.repeat(ids, MONTHS),
        "month": np.tile(months, PRODUCTS),
        "quantity": quantity.clip(0).ravel(),
    }
    catalog = {
        "product_id": ids,
        "price": random.uniform(9, 11, PRODUCTS),
        "cost": np.full(PRODUCTS, 4.0),
        "shortage_cost": random.uniform(0, 3, PRODUCTS),
        "aisle": random.integers(0, 5, PRODUCTS).astype(str),
    }
    settings = {"target_profit": 3000, "group_by": "aisle"}
    return {"demand": pa.table(demand), "catalog": pa.table(catalog), **settings}


@pytest.fixture(scope="module")
def local(inputs, tmp_path_factory):
    record = review(**inputs, store=tmp_path_factory.mktemp("local"), runner="direct")
    return [record.table(name) for name in TABLES]


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """A client of the scheduler, and the workers by name, each in a folder of its own."""
    announcement = tmp_path_factory.mktemp("cluster") / "scheduler.json"
    loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with ExitStack() as stack:

        def start(*arguments):
            command = [sys.executable, "-m", "dask", *arguments, *loopback]
            folder = tmp_path_factory.mktemp("node")
            return stack.enter_context(running(command, cwd=folder, stderr=subprocess.DEVNULL))

        def announced():
            assert scheduler.poll() is None, "the scheduler ended"
            with suppress(FileNotFoundError, json.JSONDecodeError):  # until it is written whole
                return json.loads(announcement.read_text())["address"]

        # The others start once it listens: a worker on its port would wait for itself for ever.
        scheduler = start("scheduler", "--port", "0", "--scheduler-file", announcement)
        address = wait_until(announced)
        workers = {
            name: start("worker", address, "--name", name, "--nthreads", "1", "--no-nanny")
            for name in ("one", "other")
        }
        client = stack.enter_context(
            distributed.Client(address, timeout=PATIENCE_SECONDS, set_as_default=False)
        )
        client.wait_for_workers(2, timeout=PATIENCE_SECONDS)
        yield client, workers


def tables_on(client, inputs, store):
    record = review(**inputs, store=store, runner="direct", dask=client.scheduler.address)
    return [record.table(name) for name in TABLES]


def test_two_workers_share_the_work_and_give_the_local_result(cluster, inputs, local, tmp_path):
    client, _ = cluster
    assert tables_on(client, inputs, tmp_path) == local
    executed = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert len(executed) == 2
    assert min(executed.values()) >= 3


def test_daily_products_are_planned_in_shards_on_both_workers(cluster, tmp_path, monkeypatch):
    client, _ = cluster
    monkeypatch.setattr("shelfrank.flows.analysis.periods.planning.SHARD_PRODUCTS", 10)
    monkeypatch.setattr("shelfrank.flows.runners.dask_cluster._MOST_SHARDS_A_TASK", 1)
    days = np.arange("2023-01-01", "2023-10-01", dtype="datetime64[D]")
    ids = [f"P{row}" for row in range(120)]
    demand = {
        "product_id": np.repeat(ids, len(days)),
        "date": np.tile(days, len(ids)),
        "quantity": np.random.default_rng(0).poisson(20, len(ids) * len(days)),
    }
    given = {"selling_period": "day", "runner": "direct"}
    given |= {"demand": pa.table(demand), "catalog": catalog_table(ids)}

    def executed():
        return client.run(lambda dask_worker: dask_worker.state.executed_count)

    before = executed()
    spread = review(**given, store=tmp_path / "spread", dask=client.scheduler.address)
    tasks = [count - before[worker] for worker, count in executed().items()]
    here = review(**given, store=tmp_path / "here")
    assert [spread.table(name) for name in (*TABLES, "orders")] == [
        here.table(name) for name in (*TABLES, "orders")
    ]
    assert min(tasks) >= 2
    assert sum(tasks) >= 12 + 2 * 3  # the plan's shards, and the tasks of the later passes


def test_workers_read_and_review_a_chains_partitions_to_the_local_result(
    cluster, tmp_path, monkeypatch
):
    client, _ = cluster
    monkeypatch.setattr("shelfrank.flows.sources.partitions.PARTITION_ROWS", 600)
    monkeypatch.chdir(tmp_path)  # which is not the workers' folder
    given = {"demand": sales({"A": 9, "B": 20}, "2024-01-01", "2024-07-01"), "catalog": CATALOG}
    given |= {"location_column": "shop", "selling_period": "day", "runner": "direct"}
    with distributed.get_task_stream(client) as stream:
        spread = review(**given, store="spread", dask=client.scheduler.address)
    here = review(**given, store="here")
    for name in (*TABLES, "orders", "locations"):
        assert spread.table(name) == here.table(name)
    assert sum("run_shards" in str(task["key"]) for task in stream.data) == 2 + 2
    assert list(tmp_path.glob("spread/.shelfrank-*")) == []


def test_a_worker_killed_with_work_in_hand_changes_nothing(cluster, inputs, local, tmp_path):
    client, workers = cluster

    class KillOnSecondShard(distributed.WorkerPlugin):
        def setup(self, worker):
            self.is_victim, self.started = worker.name == "one", 0

        def transition(self, key, start, finish, **_):
            self.started += finish == "executing" and "run_shards" in key
            if self.is_victim and self.started == 2:
                psutil.Process().kill()

    client.register_plugin(KillOnSecondShard())
    assert tables_on(client, inputs, tmp_path) == local
    assert workers["one"].poll() is not None


def test_the_prefect_flow_gives_the_same_result(
    cluster, inputs, local, tmp_path, prefect_server, monkeypatch
):
    client, _ = cluster
    for name in ("demand", "catalog"):
        pq.write_table(inputs[name], tmp_path / f"{name}.parquet")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PREFECT_API_URL", prefect_server)
    options = "--demand demand.parquet --catalog catalog.parquet --target-profit 3000"
    command = f"review {options} --group-by aisle --dask {client.scheduler.address}"
    result = subprocess.run([*SHELFRANK, *command.split()], capture_output=True, text=True)
    assert (result.returncode, "Dask worker" in result.stderr) == (0, True), result.stderr
    assert [Store("shelfrank-store").review().table(name) for name in TABLES] == local


def test_an_address_that_is_none_is_refused(inputs, tmp_path):
    with pytest.raises(InputError, match="tcp://HOST:PORT"):
        review(**inputs, store=tmp_path / "store", runner="direct", dask="bogus://127.0.0.1")
    assert not (tmp_path / "store").exists()
