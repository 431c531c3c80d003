"""The loops of `serve`: Prefect's runner, the catch-up on missed months, and the watcher."""

from ..runners import prefect_setup  # noqa: F401  # isort: skip

import asyncio
import time
from collections.abc import Coroutine, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from typing import Any
from uuid import UUID

import httpx
from prefect.client.orchestration import PrefectClient, get_client
from prefect.client.schemas.filters import FlowRunFilter
from prefect.events.clients import get_events_client
from prefect.runner import Runner
from prefect.settings import PREFECT_API_URL, get_current_settings, temporary_settings
from prefect.states import Crashed
from websockets.exceptions import WebSocketException

from ...sql import Store
from ..base.progress import log
from ..base.wording import counted, listed
from ..settings import Settings
from ..settings.secrets import redact
from ..settings.serving import ServingSettings
from .deployments import deploy, introduction_event
from .local_server import LocalServer
from .schedule import last_month_due, months_reviewed
from .stopping import children_spared_ctrl_c, killing_stragglers, on_stop_signal
from .watcher import SETTLE_SECONDS, CatalogWatcher

_POLL_SECONDS = 2
_STOP_SECONDS = 15
_RUNS_AT_ONCE = 2  # each holds the whole catalog in memory
_IDS_AN_EVENT = 5_000  # Prefect limits the size of events and of parameters


def supervise(
    settings: Settings, serving: ServingSettings, store: Store, server: LocalServer | None
) -> None:
    """Serve until a signal says to stop."""
    with temporary_settings({PREFECT_API_URL: f"{server.address}/api"} if server else {}):
        try:
            asyncio.run(_serve(settings, serving, store, server))
        except httpx.HTTPError as error:
            raise ConnectionError(f"{_server_failed(error)} Check PREFECT_API_URL.") from None


async def _serve(
    settings: Settings, serving: ServingSettings, store: Store, server: LocalServer | None
) -> None:
    runner = Runner(
        f"shelfrank-{serving.name}",
        query_seconds=_POLL_SECONDS,
        prefetch_seconds=_POLL_SECONDS,
        limit=_RUNS_AT_ONCE,
    )
    watcher = CatalogWatcher(settings, store, 60 * serving.retry_minutes)
    async with get_client() as client:
        if failure := await client.api_healthcheck():
            raise ConnectionError(
                f"{_server_failed(failure)} Start it, or correct PREFECT_API_URL."
            )
        deployments = await deploy(runner, serving)
        await _clear_leftovers(client, deployments)
        loops = [_catch_up(client, deployments[0], serving, store)]
        if serving.watch_seconds:
            loops.append(_watch(watcher, serving))
        if server is not None:
            loops.append(_mind(server))
        address = server.address if server else redact(str(get_current_settings().ui_url))
        print(f"The Prefect UI is at {address}", flush=True)
        log.info("Reviews run at '%s' (%s). Ctrl-C stops.", serving.cron, serving.timezone)
        with children_spared_ctrl_c():
            await _run_beside(runner, loops)


async def _run_beside(runner: Runner, loops: list[Coroutine[Any, Any, None]]) -> None:
    """Until a signal comes or anything fails. The runner then ends the runs that it started."""
    stop, loop = asyncio.Event(), asyncio.get_running_loop()
    running = asyncio.create_task(runner.start())
    await asyncio.sleep(0)  # the runner sets a signal handler of its own first
    with on_stop_signal(lambda: loop.call_soon_threadsafe(stop.set)), killing_stragglers() as kill:
        others = [asyncio.create_task(each) for each in (stop.wait(), *loops)]
        done, _ = await asyncio.wait([running, *others], return_when=asyncio.FIRST_COMPLETED)
        for task in others:
            task.cancel()
        stopping = asyncio.create_task(_stop(runner, running))
        await asyncio.wait([running], timeout=_STOP_SECONDS)
        kill()  # with the server gone, runs and runner would go on trying to report to it
        while running.cancel() | stopping.cancel():  # each step of its cleanup tries anew
            await asyncio.sleep(0.05)
        await asyncio.gather(stopping, running, return_exceptions=True)
    if running in done and (error := running.exception()):
        raise ConnectionError(f"{_server_failed(error)} Start serve again once it does.")
    for task in done:
        task.result()


async def _stop(runner: Runner, running: asyncio.Task[None]) -> None:
    while not running.done():
        if runner.started and runner.last_polled:
            await runner.astop()
        await asyncio.sleep(0.1)


async def _clear_leftovers(client: PrefectClient, deployments: list[UUID]) -> None:
    """After a kill, runs seem to be still going, and the schedule has queued every missed one."""

    def runs(**wanted: Any) -> FlowRunFilter:
        return FlowRunFilter.model_validate({"deployment_id": {"any_": deployments}, **wanted})

    going = runs(state={"type": {"any_": ["PENDING", "RUNNING", "CANCELLING"]}})
    for run in await client.read_flow_runs(flow_run_filter=going):
        await client.set_flow_run_state(run.id, Crashed(message="serve was killed."), force=True)
    late = runs(
        state={"type": {"any_": ["SCHEDULED"]}},
        tags={"all_": ["auto-scheduled"]},
        expected_start_time={"before_": datetime.now(UTC)},
    )
    while missed := await client.read_flow_runs(flow_run_filter=late):
        for run in missed:
            await client.delete_flow_run(run.id)


async def _catch_up(
    client: PrefectClient, review: UUID, serving: ServingSettings, store: Store
) -> None:
    """One run for all that is overdue: now, and again for as long as its data has not arrived."""
    while True:
        due = last_month_due(datetime.now(UTC), serving)
        if max(months_reviewed(store, serving.timezone), default="") < due:
            with _surviving_outage():
                await client.create_flow_run_from_deployment(
                    review, parameters={"month": due}, name=f"catch-up-{due}"
                )
                log.info(
                    "The review of %s is due. Starting it, and again every %g minutes until it "
                    "is published.",
                    due,
                    serving.retry_minutes,
                )
        await asyncio.sleep(60 * serving.retry_minutes)


async def _watch(watcher: CatalogWatcher, serving: ServingSettings) -> None:
    while True:
        new = await asyncio.to_thread(watcher.new_ids, time.monotonic())
        for start in range(0, len(new), _IDS_AN_EVENT):
            ids = new[start : start + _IDS_AN_EVENT]
            with _surviving_outage():
                async with get_events_client(checkpoint_every=1) as events:
                    await events.emit(introduction_event(ids, serving.name))
                watcher.announced(ids, time.monotonic())
                log.info("Found %s: %s.", counted(len(ids), "new product"), listed(ids))
        pause = serving.watch_seconds
        await asyncio.sleep(min(pause, SETTLE_SECONDS) if watcher.is_settling else pause)


async def _mind(server: LocalServer) -> None:
    while True:
        server.require_running()
        await asyncio.sleep(_POLL_SECONDS)


@contextmanager
def _surviving_outage() -> Iterator[None]:
    try:
        yield
    except (httpx.HTTPError, WebSocketException, OSError) as error:
        log.warning("%s Trying again later.", _server_failed(error))


def _server_failed(error: BaseException) -> str:
    url = redact(str(get_current_settings().api.url))
    return f"The Prefect server at {url} does not answer properly ({type(error).__name__})."
