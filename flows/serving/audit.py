"""Failures that no run can report: an event that starts none, and a run whose process died.

Prefect records them only as further events, so `serve` reads those.
"""

import re
from datetime import UTC, datetime, timedelta
from typing import Any
from uuid import UUID

from prefect.client.orchestration import PrefectClient
from prefect.events import Event
from prefect.events.filters import EventFilter

from ..base.progress import log
from ..base.wording import counted, listed
from .announcing import INTRODUCED, addressed_to, announce, batches
from .deployments import Deployments

PATIENCE_SECONDS = 120  # for an event to start its run

_STARTED = "prefect.automation.action.executed"
_REFUSED = "prefect.automation.action.failed"
_CRASHED = "prefect.flow-run.Crashed"
_LAG = timedelta(minutes=5)  # an event can be read only some time after it occurred
_PAGE = 50
_SIZE_LIMIT = re.compile(r"parameters must be less than ([\d,]+) bytes")


class Audit:
    """Call `look` from time to time, with the reading of any steady clock in seconds."""

    def __init__(self, client: PrefectClient, deployments: Deployments, name: str) -> None:
        self._client, self._deployments, self._name = client, deployments, name
        self._since = datetime.now(UTC)
        self._known: set[UUID] = set()
        self._waiting: dict[str, tuple[Event, float]] = {}  # by resource id, with the time seen

    async def look(self, now: float) -> None:
        started = datetime.now(UTC)
        ours = {"id": [f"prefect.deployment.{each}" for each in self._deployments]}
        # In this order, so that the event behind each outcome is among those read.
        outcomes = await self._read([_STARTED, _REFUSED, _CRASHED], related=ours)
        announced = await self._read([INTRODUCED], resource={"labels": addressed_to(self._name)})
        known, self._known = self._known, {event.id for event in (*outcomes, *announced)}
        self._since = max(self._since, started - _LAG)

        for event in announced:
            if event.id not in known:
                self._waiting[f"prefect.event.{event.id}"] = event, now
        for outcome in outcomes:
            if outcome.id not in known:
                await self._settle(outcome)
        for key, (event, seen_at) in list(self._waiting.items()):
            if now - seen_at >= PATIENCE_SECONDS:
                del self._waiting[key]
                log.warning(
                    "The event for %s has started no run. In the Prefect UI, see that the "
                    "automation of introduce-products/%s is on.",
                    _products_of(event),
                    self._name,
                )

    async def _settle(self, outcome: Event) -> None:
        if outcome.event == _CRASHED:
            message = outcome.resource.get("prefect.state-message")
            log.error("The run %s crashed. %s", outcome.resource.name, message)
            return
        cause = outcome.resource_in_role.get("triggering-event")
        event, _ = self._waiting.pop(cause.id if cause else "", (None, 0))
        if outcome.event == _REFUSED and not (event and await self._resent(event, outcome)):
            log.error(
                "%s started no run. Prefect says: %s",
                f"The event for {_products_of(event)}" if event else "An event",
                " ".join(str(outcome.payload.get("reason")).split()),
            )

    async def _resent(self, event: Event, refusal: Event) -> bool:
        """An event that is too large for one run is sent again in parts."""
        limit = _SIZE_LIMIT.search(str(refusal.payload.get("reason")))
        parts = list(batches(_ids_of(event), int(limit[1].replace(",", "")))) if limit else []
        if len(parts) < 2:
            return False
        log.warning(
            "The event for %s is too large for one run. Sending it again in %d parts.",
            _products_of(event),
            len(parts),
        )
        for part in parts:
            await announce(self._client, part, self._name)
        return True

    async def _read(self, names: list[str], **wanted: Any) -> list[Event]:
        occurred = {"since": self._since, "until": datetime.now(UTC) + _LAG}
        chosen = EventFilter.model_validate(
            {"event": {"name": names}, "occurred": occurred, "order": "ASC", **wanted}
        )
        page = await self._client.read_events(chosen, limit=_PAGE)
        events: list[Event] = list(page.events)
        while page.next_page:
            page = await self._client.read_events_page(str(page.next_page))
            events += page.events
        return events


def _ids_of(event: Event) -> list[object]:
    ids = event.payload.get("product_ids", event.payload.get("product_id"))
    return ids if isinstance(ids, list) else [ids]


def _products_of(event: Event) -> str:
    ids = _ids_of(event)
    return f"{counted(len(ids), 'product')} ({listed(list(map(str, ids)))})"
