import os
import socket
import subprocess

import pytest
from support.catalogs import by_id, run
from support.prefect_api import PASSWORD, Api, configured
from support.processes import SHELFRANK, wait_until

from shelfrank.flows.base.prefect_internals import internal
from shelfrank.sql import Store

STEPS = {"pull", "screen", "model", "check", "estimate", "test", "rank", "order"}
STEPS |= {"judge", "outcomes", "introduce", "publish", "report"}


def shelfrank(*arguments, folder, server=None):
    environment = os.environ | ({"PREFECT_API_URL": server} if server else {})
    return subprocess.run(
        [*SHELFRANK, *arguments], cwd=folder, env=environment, capture_output=True, text=True
    )


def flow_run_for(server, store):
    [found] = [
        each
        for each in Api(server).every("flow_runs")
        if each["parameters"].get("settings", {}).get("store") == store
    ]
    return found, {"id": {"any_": [found["id"]]}}


def test_the_flow_has_named_tasks_an_artifact_and_the_direct_runners_result(
    prefect_server, tmp_path
):
    run("init", tmp_path)
    result = shelfrank("review", "--store", "by-flow", folder=tmp_path, server=prefect_server)
    assert result.returncode == 0, result.stderr
    run("review", "--config", tmp_path / "shelfrank.toml", "--store", tmp_path / "direct")
    by_flow, direct = (Store(tmp_path / name).review() for name in ("by-flow", "direct"))
    for table in ("rankings", "fits", "checks"):
        assert by_id(by_flow, table) == by_id(direct, table)

    flow_run, only_it = flow_run_for(prefect_server, "by-flow")
    assert flow_run["state_type"] == "COMPLETED"

    def tasks():
        found = Api(prefect_server).every("task_runs", flow_runs=only_it)
        return {task["name"].split("-")[0]: task["empirical_policy"]["retries"] for task in found}

    wait_until(lambda: len(tasks()) >= len(STEPS))
    assert tasks() == dict.fromkeys(STEPS, 0) | {"pull": 3}
    runs = Api(prefect_server).every("task_runs", flow_runs=only_it)
    name_of = {task["id"]: task["name"].split("-")[0] for task in runs}
    before = {
        name_of[task["id"]]: [
            name_of[each["id"]] for each in task["task_inputs"].get("wait_for", [])
        ]
        for task in runs
    }
    assert [name for name in before if len(before[name]) != 1] == ["pull"]
    assert (before["screen"], before["report"]) == (["pull"], ["publish"])
    assert {key for task in runs for key in task["task_inputs"]} == {"wait_for"}
    [artifact] = Api(prefect_server).every("artifacts", flow_runs=only_it)
    assert "Magazine III" in artifact["data"]


def test_bad_input_fails_the_flow_run_without_a_retry_or_a_traceback(prefect_server, tmp_path):
    arguments = ("review", "--store", "unused", "--demand", "d.csv", "--catalog", "c.csv")
    result = shelfrank(*arguments, folder=tmp_path, server=prefect_server)
    assert result.returncode == 2
    assert len(result.stderr.splitlines()) == 1
    flow_run, only_it = flow_run_for(prefect_server, "unused")
    assert flow_run["state_type"] == "FAILED"
    [pull] = wait_until(
        lambda: [
            task
            for task in Api(prefect_server).every("task_runs", flow_runs=only_it)
            if task["state_type"] == "FAILED"
        ]
    )
    assert pull["run_count"] == 1


def test_a_server_that_is_down_is_one_message():
    with socket.socket() as not_listening:
        not_listening.bind(("127.0.0.1", 0))
        with configured(f"http://127.0.0.1:{not_listening.getsockname()[1]}/api"):
            result = run("demo")
    assert result.exit_code == 1
    assert result.stderr.strip().endswith("or use --runner direct.")
    assert len(result.stderr.splitlines()) == 1


@pytest.mark.parametrize("command", ["review", "introduce II", "lookup build", "demo", "serve"])
@pytest.mark.parametrize(
    ("login", "fix"),
    [(None, "Set PREFECT_API_AUTH_STRING"), ("operator:wrong-Pa55", "Correct PREFECT_API_AUTH")],
)
def test_a_refused_login_is_one_message(prefect_server, tmp_path, monkeypatch, command, login, fix):
    run("init", tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PREFECT_API_URL", prefect_server)
    with configured(prefect_server, login):
        result = run(*command.split())
    [message] = result.stderr.splitlines()
    assert result.exit_code == 1
    assert "(401 Unauthorized)" in message and fix in message
    assert "Pa55" not in message


def test_an_address_that_is_not_the_api_is_named_without_its_password(prefect_server):
    url = prefect_server.removesuffix("/api").replace("//", f"//operator:{PASSWORD}@")
    with configured(url):
        result = run("demo")
    [message] = result.stderr.splitlines()
    assert "operator:***@127.0.0.1" in message and "ends in /api" in message


def test_a_flow_runs_when_prefects_internals_have_moved(prefect_server, tmp_path, monkeypatch):
    run("init", tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(
        "shelfrank.flows.runners.prefect_runner.internal", lambda name: internal(f"moved.{name}")
    )
    with configured(prefect_server):
        assert run("review", "--runner", "prefect", "--store", "moved").exit_code == 0
    assert flow_run_for(prefect_server, "moved")[0]["state_type"] == "COMPLETED"


def test_the_demo_runs_on_a_temporary_server_and_ends_quietly(tmp_path):
    result = shelfrank("demo", folder=tmp_path)
    assert result.returncode == 0, result.stderr
    assert "temporary Prefect server" in result.stderr
    assert "nominal" in result.stderr
    assert result.stderr.splitlines()[-1].startswith("The report is at")
    assert result.stdout.strip().endswith("cannot be told apart, and both beat Magazine I.")


def test_lookup_build_is_a_flow_whose_grid_verifies_until_it_is_damaged(prefect_server, tmp_path):
    with configured(prefect_server):
        result = run("lookup", "build", "--store", tmp_path / "grids")
    assert result.exit_code == 0, result.stderr
    assert "100%" in result.stderr
    assert flow_run_for(prefect_server, str(tmp_path / "grids"))[0]["state_type"] == "COMPLETED"

    store, built = ("--store", tmp_path / "grids"), tmp_path / "grids/lookup/noncentrality.parquet"
    assert str(built) in run("lookup", "info", *store).stdout
    assert run("lookup", "verify", *store).exit_code == 0
    built.write_bytes(built.read_bytes()[:-1000])
    failed = run("lookup", "verify", *store)
    assert failed.exit_code == 1
    assert "damaged" in failed.stdout
