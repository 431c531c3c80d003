"""A real Prefect server on loopback, which needs a login, and plain requests to its API."""

import os
import subprocess
import sys
import uuid
from contextlib import contextmanager
from datetime import UTC, datetime

import httpx

from support.processes import PATIENCE_SECONDS, free_port, running, wait_until

USER, PASSWORD = "operator", "Pr3fect-s3cret"
LOGIN = f"{USER}:{PASSWORD}"
# The tests wait on these services, whose usual pause is 5 s, and 60 s for the scheduler.
_PROMPTLY = {
    "PREFECT_SERVER_SERVICES_SCHEDULER_LOOP_SECONDS": "5",
    "PREFECT_SERVER_SERVICES_EVENT_PERSISTER_FLUSH_INTERVAL": "1",
}


class Api:
    def __init__(self, url):
        self.url = url
        self._client = httpx.Client(
            base_url=url,
            auth=(USER, PASSWORD),
            trust_env=False,
            timeout=PATIENCE_SECONDS,
            limits=httpx.Limits(max_keepalive_connections=0),  # the server closes idle ones
        )

    def request(self, method, path, body=None):
        def answer():  # 503 is the server's word for a busy database
            response = self._client.request(method, path, json=body)
            return response.status_code != 503 and response

        response = wait_until(answer).raise_for_status()
        return response.json() if response.content else None

    def every(self, kind, **filters):
        found = []
        while page := self.request("POST", f"{kind}/filter", {"offset": len(found), **filters}):
            found += page
        return found

    def runs(self, flow, deployment, *states):
        return self.every(
            "flow_runs",
            flows={"name": {"any_": [flow]}},
            deployments={"name": {"any_": [deployment]}},
            flow_runs={"state": {"type": {"any_": states}}},
        )

    def send(self, payload, resource="some.other.system"):
        event = {
            "id": str(uuid.uuid4()),
            "occurred": datetime.now(UTC).isoformat(),
            "event": "shelfrank.product.introduced",
            "resource": {"prefect.resource.id": resource},
            "payload": payload,
        }
        self.request("POST", "events", [event])

    def is_up(self):
        try:
            return self._client.get("health").is_success
        except httpx.TransportError:
            return False


@contextmanager
def server_in(home):
    """Gives its API's URL."""
    port, log_file = free_port(), home / "server.log"
    api = Api(f"http://127.0.0.1:{port}/api")
    # Started as `serve` starts it, it ends when the tests do, however they end.
    command = [sys.executable, "-m", "shelfrank.flows.serving.local_server", str(port)]
    variables = (
        os.environ
        | _PROMPTLY
        | {
            "PREFECT_HOME": str(home),
            "PREFECT_SERVER_UI_ENABLED": "false",
            "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
            "PREFECT_SERVER_API_AUTH_STRING": LOGIN,
        }
    )
    with (
        log_file.open("w") as log,
        running(command, env=variables, stdin=subprocess.PIPE, stdout=log, stderr=log) as server,
    ):
        wait_until(lambda: server.poll() is not None or api.is_up())
        assert server.poll() is None, f"Prefect did not start:\n{log_file.read_text()}"
        yield api.url


@contextmanager
def configured(url, login=LOGIN):
    """Points this process's Prefect, which has read its variables already, at a server."""
    from prefect.settings import PREFECT_API_AUTH_STRING, PREFECT_API_URL, temporary_settings

    with temporary_settings({PREFECT_API_URL: url, PREFECT_API_AUTH_STRING: login or ""}):
        yield
