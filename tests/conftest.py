"""What every test shares: an environment of its own, and one real Prefect server."""

import contextlib
import os
import tempfile

import pytest
from hypothesis import HealthCheck, settings
from support import prefect_api
from support.processes import PATIENCE_SECONDS

from shelfrank.flows.runners import prefect_setup

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=40,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

# Which worker does how much must not depend on which one the machine happens to starve.
_PATIENT_DASK = {
    "DASK_DISTRIBUTED__SCHEDULER__WORK_STEALING": "False",
    "DASK_DISTRIBUTED__SCHEDULER__WORKER_SATURATION": "inf",
    "DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": f"{PATIENCE_SECONDS}s",
}


def pytest_configure(config):
    """Keeps tests from the developer's settings and server, before any of them imports Prefect."""
    for name in list(os.environ):
        if name.startswith(("SHELFRANK_", "PREFECT_")):
            del os.environ[name]
    home = tempfile.TemporaryDirectory(prefix="shelfrank-prefect-", ignore_cleanup_errors=True)
    config.add_cleanup(home.cleanup)
    os.environ.update(prefect_setup.DEFAULTS, PREFECT_HOME=home.name, **_PATIENT_DASK)


def pytest_collection_modifyitems(items):
    """Files that run shelfrank as a process take longest. Begun last, they idle a worker."""
    items.sort(key=lambda item: not hasattr(item.module, "SHELFRANK"))


@pytest.fixture(scope="session", autouse=True)
def own_working_folder(tmp_path_factory):
    with contextlib.chdir(tmp_path_factory.mktemp("working-folder")):
        yield


@pytest.fixture(scope="session")
def running_prefect(tmp_path_factory):
    with prefect_api.server_in(tmp_path_factory.mktemp("prefect-server")) as url:
        yield url


@pytest.fixture
def prefect_server(running_prefect, monkeypatch):
    """The API URL of a Prefect server, with its login set. Pass it on as PREFECT_API_URL."""
    monkeypatch.setenv("PREFECT_API_AUTH_STRING", prefect_api.LOGIN)
    return running_prefect
