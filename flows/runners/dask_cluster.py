"""Spreading a review's shards over an existing Dask cluster.

Shards travel inside the task graph, so the workers need no shared disk, and the scheduler can
hand a dead worker's shards to another. They run as plain functions within the review's Prefect
tasks, so the workers need no route to the Prefect server either.
"""

from . import prefect_setup  # noqa: F401  # isort: skip

import math
import pickle
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from importlib.metadata import PackageNotFoundError, version
from typing import Any, TypeVar

from ..base.errors import InputError
from ..base.extras import install_command
from ..base.progress import log
from ..base.wording import counted
from .shards import Spread

_Result = TypeVar("_Result")

_PATIENCE_SECONDS = 60  # for a cluster that has no worker
_MOST_SHARDS_A_TASK = 16
_TASKS_A_THREAD = 2


@contextmanager
def on_cluster(address: str) -> Iterator[Spread]:
    try:
        from prefect_dask.task_runners import DaskTaskRunner
    except ImportError:
        raise InputError(f"--dask needs Dask. Install it: {install_command('dask')}") from None

    with ExitStack() as stack:
        runner = stack.enter_context(DaskTaskRunner(address=address))
        runner.logger.disabled = True
        try:
            client = runner.client
        except ValueError:
            raise InputError(
                f"--dask is {address!r}. Give the scheduler's address, as tcp://HOST:PORT."
            ) from None
        except OSError:
            raise ConnectionError(
                f"The Dask scheduler at {address} does not answer. Start it, or correct --dask."
            ) from None
        _require_workers(client)
        _require_same_version(client)
        log.info("Using %s at %s.", counted(len(client.nthreads()), "Dask worker"), address)
        yield partial(_spread, client)


def _spread(
    client: Any, function: Callable[..., _Result], calls: Sequence[tuple[Any, ...]]
) -> list[_Result]:
    from distributed import KilledWorker

    threads = max(sum(client.nthreads().values()), 1)
    size = min(math.ceil(len(calls) / (threads * _TASKS_A_THREAD)), _MOST_SHARDS_A_TASK) or 1
    submit = partial(client.submit, pure=False)
    with warnings.catch_warnings():
        # Dask's advice is to scatter large inputs, but those are lost with their worker.
        warnings.filterwarnings("ignore", "Sending large graph")
        # Pickled here, so that Dask neither walks the arrays nor sends the grid with every task.
        shared = submit(bytes, pickle.dumps(function))
        futures = [
            submit(_run_shards, shared, pickle.dumps(calls[start : start + size]))
            for start in range(0, len(calls), size)
        ]
    try:
        return [result for future in futures for result in _result_of(future, client)]
    except KilledWorker:
        raise ConnectionError(
            "Dask workers died again and again on the same products. Give them more memory."
        ) from None


def _run_shards(function: bytes, calls: bytes) -> list[Any]:
    work = pickle.loads(function)
    return [work(*arguments) for arguments in pickle.loads(calls)]


def _result_of(future: Any, client: Any) -> Any:
    while True:
        try:
            return future.result(timeout=_PATIENCE_SECONDS)
        except TimeoutError:
            _require_workers(client)


def _require_workers(client: Any) -> None:
    try:
        client.wait_for_workers(1, timeout=_PATIENCE_SECONDS)
    except TimeoutError:
        raise ConnectionError(
            f"The Dask cluster has had no worker for {_PATIENCE_SECONDS} s. Start one with "
            f"`dask worker {client.scheduler.address}`."
        ) from None


def _require_same_version(client: Any) -> None:
    ours = version("shelfrank")
    for worker, theirs in client.run(version, "shelfrank", on_error="return").items():
        if isinstance(theirs, PackageNotFoundError) or (isinstance(theirs, str) and theirs != ours):
            raise InputError(f"The Dask worker {worker} lacks shelfrank {ours}. Install it there.")
