"""Running Prefect's runner beside the loops of `serve`, from a clean start to a clean stop."""

import asyncio
from collections.abc import Callable, Coroutine
from datetime import UTC, datetime
from typing import Any

from prefect.client.orchestration import PrefectClient, get_client
from prefect.client.schemas.filters import FlowRunFilter
from prefect.runner import Runner
from prefect.settings import PREFECT_API_URL, get_current_settings, temporary_settings
from prefect.states import Crashed

from ...sql import Store
from ..runners.prefect_access import ServerError, explained_failures, require_access
from ..settings import Settings
from ..settings.secrets import redact
from ..settings.serving import ServingSettings
from .audit import Audit
from .deployments import Deployments, deploy
from .local_server import LocalServer
from .loops import catch_up, keep_auditing, watch_catalog, watch_server
from .stopping import children_spared_ctrl_c, killing_stragglers, on_stop_signal
from .watcher import CatalogWatcher

_POLL_SECONDS = 2
_STOP_SECONDS = 15
_RUNS_AT_ONCE = 2  # each holds the whole catalog in memory


def supervise(
    settings: Settings,
    serving: ServingSettings,
    store: Store,
    server: LocalServer | None,
    on_ready: Callable[[str], None],
) -> None:
    """Serve until a signal says to stop. `on_ready` is given the address of the UI."""

    async def serve() -> None:
        runner = Runner(
            f"shelfrank-{serving.name}",
            query_seconds=_POLL_SECONDS,
            prefetch_seconds=_POLL_SECONDS,
            limit=_RUNS_AT_ONCE,
        )
        watcher = CatalogWatcher(settings, store, 60 * serving.retry_minutes)
        async with get_client() as client:
            deployments = await deploy(runner, serving)
            await _clear_leftovers(client, deployments)
            loops = [
                catch_up(client, deployments.review, serving, store),
                keep_auditing(Audit(client, deployments, serving.name)),
            ]
            if serving.watch_seconds:
                loops.append(watch_catalog(client, watcher, serving))
            if server is not None:
                loops.append(watch_server(server))
            on_ready(server.address if server else redact(str(get_current_settings().ui_url)))
            with children_spared_ctrl_c():
                await _run_beside(runner, loops)

    local: dict[Any, str] = {PREFECT_API_URL: f"{server.address}/api"} if server else {}
    with temporary_settings(local), explained_failures():
        require_access()
        asyncio.run(serve())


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
        raise ServerError(error, ", then start serve again")
    for task in done:
        task.result()


async def _stop(runner: Runner, running: asyncio.Task[None]) -> None:
    while not running.done():
        if runner.started and runner.last_polled:
            await runner.astop()
        await asyncio.sleep(0.1)


async def _clear_leftovers(client: PrefectClient, deployments: Deployments) -> None:
    """After a kill, runs seem to be still going, and the schedule has queued every missed one."""

    def runs(**wanted: Any) -> FlowRunFilter:
        return FlowRunFilter.model_validate({"deployment_id": {"any_": [*deployments]}, **wanted})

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
