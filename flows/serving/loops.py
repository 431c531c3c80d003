"""What `serve` does again and again. Each loop runs until it is cancelled."""

import asyncio
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from uuid import UUID

import httpx
from prefect.client.orchestration import PrefectClient
from prefect.client.schemas.filters import FlowRunFilter

from ...sql import Store
from ..base.progress import log
from ..base.wording import counted, listed
from ..runners.prefect_access import ServerError
from ..settings.serving import ServingSettings
from .announcing import announce, batches
from .audit import Audit
from .local_server import LocalServer
from .schedule import last_month_due, months_reviewed
from .watcher import SETTLE_SECONDS, CatalogWatcher

_AUDIT_SECONDS = 10
_SERVER_SECONDS = 2
_REST_FOR_WORK = 10  # a database is read whole at every look, and must not be kept busy


async def catch_up(
    client: PrefectClient, review: UUID, serving: ServingSettings, store: Store
) -> None:
    """One run for all that is overdue: now, and again for as long as its data has not arrived."""
    while True:
        due = await asyncio.to_thread(last_month_due, datetime.now(UTC), serving)
        name = f"catch-up-{due}"
        with _surviving_outage():
            if not await _is_under_way(client, review, name) and (
                max(months_reviewed(store, serving.timezone), default="") < due
            ):
                await client.create_flow_run_from_deployment(
                    review, parameters={"month": due}, name=name
                )
                log.info(
                    "The review of %s is due. Starting it, and again every %g minutes until it "
                    "is published.",
                    due,
                    serving.retry_minutes,
                )
        await asyncio.sleep(60 * serving.retry_minutes)


async def watch_catalog(
    client: PrefectClient, watcher: CatalogWatcher, serving: ServingSettings
) -> None:
    while True:
        started = time.monotonic()
        new = await asyncio.to_thread(watcher.new_ids, started)
        pause = max(serving.watch_seconds, _REST_FOR_WORK * (time.monotonic() - started))
        for ids in batches(new):
            with _surviving_outage():
                await announce(client, ids, serving.name)
                watcher.announced(ids, time.monotonic())
                log.info("Found %s: %s.", counted(len(ids), "new product"), listed(ids))
        await asyncio.sleep(min(pause, SETTLE_SECONDS) if watcher.is_settling else pause)


async def keep_auditing(audit: Audit) -> None:
    while True:
        await asyncio.sleep(_AUDIT_SECONDS)
        with suppress(httpx.HTTPError):  # an outage is the runner's to report
            await audit.look(time.monotonic())


async def watch_server(server: LocalServer) -> None:
    while True:
        server.require_running()
        await asyncio.sleep(_SERVER_SECONDS)


async def _is_under_way(client: PrefectClient, deployment: UUID, run_name: str) -> bool:
    """A review may take longer than the pause between tries."""
    unfinished = FlowRunFilter.model_validate(
        {
            "deployment_id": {"any_": [deployment]},
            "name": {"any_": [run_name]},
            "state": {"type": {"any_": ["SCHEDULED", "PENDING", "RUNNING"]}},
        }
    )
    return bool(await client.read_flow_runs(flow_run_filter=unfinished, limit=1))


@contextmanager
def _surviving_outage() -> Iterator[None]:
    try:
        yield
    except httpx.HTTPError as error:
        log.warning("%s Trying again later.", ServerError(error))
