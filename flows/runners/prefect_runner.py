"""The Prefect runner: each step is a named task, and a command's work is a flow run."""

from . import prefect_setup  # noqa: F401  # isort: skip

import logging
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

from prefect import State, flow, task
from prefect.artifacts import create_markdown_artifact
from prefect.cache_policies import NO_CACHE
from prefect.context import FlowRunContext
from prefect.settings import get_current_settings

from ..base.errors import SourceUnavailableError
from ..base.prefect_internals import internal
from ..base.progress import log
from .direct import RETRY_DELAYS, Result, Runner
from .prefect_access import explained_failures, require_access

_STANDARD_ERROR = 2


class PrefectRunner(Runner):
    """For use inside a flow run. Each task is recorded as waiting for the one before."""

    _before: State[Any] | None = None

    def post(self, key: str, description: str, markdown: Callable[[], str]) -> None:
        create_markdown_artifact(markdown(), key=key, description=description)

    def _call(self, name: str, work: Callable[[], Result]) -> Result:
        retries: dict[str, Any] = {}
        if name == "pull":
            retries = {
                "retries": len(RETRY_DELAYS),
                "retry_delay_seconds": list(RETRY_DELAYS),
                "retry_condition_fn": _may_pass,
            }

        results: list[Result] = []

        # With no argument and no result, Prefect has no array to search and no password to record.
        @task(name=name, cache_policy=NO_CACHE, persist_result=False, **retries)
        def step() -> None:
            results.append(work())

        self._before = step(return_state=True, wait_for=self._before and [self._before])
        self._before.result()  # raises what the step did
        return results.pop()


def run_as_flow(name: str, shown_settings: dict[str, Any], work: Callable[[], Result]) -> Result:
    """Do `work` as a flow run. Prefect records `shown_settings`, which must hold no password."""

    @flow(name=name, persist_result=False)
    def run(settings: dict[str, Any]) -> Result:
        return work()

    if FlowRunContext.get() is not None:
        return run(shown_settings)
    with _quiet_console(), explained_failures(", or use --runner direct"), _server():
        return run(shown_settings)


def _may_pass(_task: object, _task_run: object, state: State[Any]) -> bool:
    return isinstance(state.data, SourceUnavailableError)


@contextmanager
def _server() -> Iterator[None]:
    if not get_current_settings().api.url:
        _start_temporary_server()
    require_access()
    try:
        yield
    finally:
        # Left to the interpreter's exit, these race the temporary server and print tracebacks.
        for worker in ("events.worker:EventsWorker", "logging.handlers:APILogWorker"):
            if drain := internal(f"{worker}.drain_all"):
                drain()


def _start_temporary_server() -> None:
    """The one that Prefect would start, but kept off the terminal: its shutdown can be noisy."""
    start = internal("server.api.server:SubprocessASGIServer.start")
    if start is None:
        return  # Prefect starts it on the first request
    server = internal("server.api.server:SubprocessASGIServer")()
    if getattr(server, "running", False):
        return
    log.info("Starting a temporary Prefect server. The first time can take half a minute.")
    logging.getLogger("prefect").addFilter(_is_news)
    try:
        with nullcontext() if log.isEnabledFor(logging.DEBUG) else _standard_error_discarded():
            start(server)
    except RuntimeError:
        raise ConnectionError(
            "The temporary Prefect server did not start. `shelfrank -v` shows why, and "
            "--runner direct does without it."
        ) from None


@contextmanager
def _standard_error_discarded() -> Iterator[None]:
    """At the level of the file descriptor, which a child process inherits."""
    original = os.dup(_STANDARD_ERROR)
    try:
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), _STANDARD_ERROR)
        yield
    finally:
        os.dup2(original, _STANDARD_ERROR)
        os.close(original)


def _is_news(record: logging.LogRecord) -> bool:
    return not record.getMessage().startswith("Stopping temporary server")


@contextmanager
def _quiet_console() -> Iterator[None]:
    """The caller reports the outcome, without a traceback. The server still gets the logs."""
    handlers = [
        handler
        for handler in logging.getLogger().handlers
        if type(handler).__module__.startswith("prefect.")
        and isinstance(handler, logging.StreamHandler)
        and not log.isEnabledFor(logging.DEBUG)
    ]
    levels = [handler.level for handler in handlers]
    for handler in handlers:
        handler.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        for handler, level in zip(handlers, levels, strict=True):
            handler.setLevel(level)
