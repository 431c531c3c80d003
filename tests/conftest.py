"""What every test shares: an environment of its own, and one real Prefect server."""

import os
import socket
import subprocess
import sys
import time
import urllib.request

import pytest
from hypothesis import settings

from shelfrank.flows import prefect_setup

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

_SERVER_START_SECONDS = 180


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
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    url = f"http://127.0.0.1:{port}/api"
    command = [sys.executable, "-m", "uvicorn", "--factory", "prefect.server.api.server:create_app"]
    with (home / "server.log").open("w") as log:
        server = subprocess.Popen(
            [*command, "--host", "127.0.0.1", "--port", str(port), "--log-level", "warning"],
            env=os.environ | {"PREFECT_HOME": str(home), "PREFECT_SERVER_UI_ENABLED": "false"},
            stdout=log,
            stderr=subprocess.STDOUT,
        )
    try:
        deadline = time.monotonic() + _SERVER_START_SECONDS
        while not _is_healthy(url):
            if server.poll() is not None or time.monotonic() > deadline:
                pytest.fail(f"Prefect did not start:\n{(home / 'server.log').read_text()}")
            time.sleep(0.25)
        yield url
    finally:
        server.kill()
        server.wait()


def _is_healthy(url):
    without_proxy = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        without_proxy.open(f"{url}/health", timeout=5).close()
    except OSError:
        return False
    return True
