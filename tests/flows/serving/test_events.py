"""Events against a real Prefect server. No runner serves the runs, so they stay scheduled."""

import asyncio
import itertools
import json
import logging
import uuid
from contextlib import ExitStack

import pytest
from hypothesis import given
from hypothesis import strategies as st
from prefect.client.orchestration import get_client
from prefect.runner import Runner
from support.prefect_api import Api, configured
from support.processes import wait_until

from shelfrank.flows.base.progress import log
from shelfrank.flows.serving.announcing import announce, batches
from shelfrank.flows.serving.audit import Audit
from shelfrank.flows.serving.console import handled_by
from shelfrank.flows.serving.deployments import deploy
from shelfrank.flows.settings.serving import ServingSettings

CYRILLIC_IDS = [f"Хлеб бородинский нарезной №{number}" for number in range(5_000)]


class Deployed:
    def __init__(self, url, wait_for, client):
        self.api, self.name, self.wait_for, self.client = (
            Api(url),
            str(uuid.uuid4()),
            wait_for,
            client,
        )
        self.ids = wait_for(deploy(Runner(), ServingSettings(name=self.name)))
        self.audit = Audit(client, self.ids, self.name)

    def send(self, payload):
        self.api.send(payload, resource=f"shelfrank.deployment.{self.name}")

    def runs(self):
        return self.api.runs("introduce-products", self.name, "SCHEDULED")

    def introduced(self):
        return sorted(each for run in self.runs() for each in run["parameters"]["product_ids"])

    def audit_until(self, condition, clock=lambda: 0):
        wait_until(lambda: self.wait_for(self.audit.look(clock())) or condition(), pause=1)


@pytest.fixture
def deployed(prefect_server):
    with configured(prefect_server), asyncio.Runner() as loop, ExitStack() as stack:
        client = loop.run(get_client().__aenter__())
        stack.callback(lambda: loop.run(client.__aexit__(None, None, None)))
        yield Deployed(prefect_server, loop.run, client)


@pytest.fixture
def notices(caplog):
    with handled_by(caplog.handler, log, logging.INFO):
        yield caplog


@given(st.lists(st.text(max_size=8) | st.integers(0, 10**9), max_size=40), st.integers(130, 400))
def test_batches_keep_every_id_fit_the_limit_and_are_full(ids, limit):
    def size(batch):  # as Prefect measures a run's parameters
        return len(json.dumps({"product_ids": batch}, separators=(",", ":")).encode())

    parts = list(batches(ids, limit))
    assert [each for part in parts for each in part] == ids
    assert all(size(part) <= limit for part in parts)
    assert all(size(one + later[:1]) >= limit for one, later in itertools.pairwise(parts))


def test_five_thousand_cyrillic_ids_all_reach_a_run(deployed):
    for ids in batches(CYRILLIC_IDS):
        deployed.wait_for(announce(deployed.client, ids, deployed.name))
    wait_until(lambda: len(deployed.runs()) == 2)
    assert deployed.introduced() == sorted(CYRILLIC_IDS)


def test_too_large_an_event_from_another_system_is_sent_again_in_parts(deployed, notices):
    deployed.send({"product_ids": CYRILLIC_IDS})
    deployed.audit_until(lambda: len(deployed.runs()) == 2)
    assert deployed.introduced() == sorted(CYRILLIC_IDS)
    [notice] = notices.messages
    assert "5,000 products" in notice and "again in 2 parts" in notice


def test_a_refused_event_and_a_crashed_run_are_each_told_once(deployed, notices):
    deployed.send({"product_ids": [{"sku": "B17"}]})
    deployed.send({"product_ids": ["B18"]})
    [run] = wait_until(deployed.runs)
    crash = {"state": {"type": "CRASHED", "message": "Out of memory."}, "force": True}
    deployed.api.request("POST", f"flow_runs/{run['id']}/set_state", crash)
    deployed.audit_until(lambda: len(notices.messages) >= 2)
    deployed.wait_for(deployed.audit.look(0))
    refused, crashed = sorted(notices.messages)
    assert "B17" in refused and "started no run. Prefect says:" in refused
    assert crashed == f"The run {run['name']} crashed. Out of memory."


def test_an_event_that_nothing_answers_is_told(deployed, notices):
    owned = f"automations/related-to/prefect.deployment.{deployed.ids.introduction}"
    [automation] = deployed.api.request("GET", owned)
    deployed.api.request("PATCH", f"automations/{automation['id']}", {"enabled": False})
    deployed.send({"product_id": "B17"})
    deployed.audit_until(lambda: notices.messages, clock=itertools.count(step=60).__next__)
    [notice] = notices.messages
    assert notice.startswith("The event for 1 product (B17) has started no run.")
    assert deployed.runs() == []
