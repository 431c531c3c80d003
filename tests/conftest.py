"""What every test shares: an environment of its own, and one real Prefect server."""

import os
import subprocess
import sys
import urllib.request

import pytest
from hypothesis import settings
from support.processes import free_port, running, wait_until

from shelfrank.flows.runners import prefect_setup

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def own_environment(tmp_path_factory):
    """Keeps tests away from the developer's settings and Prefect server."""
    with pytest.MonkeyPatch.context() as patch:
        for name in list(os.environ):
            if name.startswith(("SHELFRANK_", "PREFECT_")):
                patch.delenv(name)
        for name, value in prefect_setup.DEFAULTS.items():
            patch.setenv(name, value)
        patch.setenv("PREFECT_HOME", str(tmp_path_factory.mktemp("prefect-home")))
        patch.chdir(tmp_path_factory.mktemp("working-folder"))
        yield


@pytest.fixture(scope="session")
def prefect_server(own_environment, tmp_path_factory):
    """The API URL of a Prefect server on loopback. Pass it on as PREFECT_API_URL."""
    home = tmp_path_factory.mktemp("prefect-server")
    port, log_file = free_port(), home / "server.log"
    url = f"http://127.0.0.1:{port}/api"
    command = [sys.executable, "-m", "uvicorn", "--factory", "prefect.server.api.server:create_app"]
    command += ["--host", "127.0.0.1", "--port", str(port), "--log-level", "warning"]
    variables = os.environ | {"PREFECT_HOME": str(home), "PREFECT_SERVER_UI_ENABLED": "false"}
    with (
        log_file.open("w") as log,
        running(command, env=variables, stdout=log, stderr=subprocess.STDOUT) as server,
    ):
        wait_until(lambda: server.poll() is not None or _is_healthy(url))
        assert server.poll() is None, f"Prefect did not start:\n{log_file.read_text()}"
        yield url


def _is_healthy(url):
    without_proxy = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        without_proxy.open(f"{url}/health", timeout=5).close()
    except OSError:
        return False
    return True
