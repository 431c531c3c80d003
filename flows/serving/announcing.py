"""The event that announces new products to Prefect, which then starts their introduction."""

import json
from collections.abc import Iterator, Sequence
from typing import TypeVar

from prefect.client.orchestration import PrefectClient
from prefect.events import Event, ResourceSpecification

from ..settings.serving import DEFAULT_NAME

_Id = TypeVar("_Id")

INTRODUCED = "shelfrank.product.introduced"
PARAMETER_BYTES = 512 * 1024  # Prefect's default limit on a run's parameters

_NAMED = "shelfrank.deployment."
_WRAPPING_BYTES = len('{"product_ids":[]}')


def addressed_to(name: str) -> ResourceSpecification:
    """The default deployment takes every event that is not addressed to a named one."""
    resource = f"!{_NAMED}*" if name == DEFAULT_NAME else _NAMED + name
    return ResourceSpecification({"prefect.resource.id": resource})


def batches(ids: Sequence[_Id], most_bytes: int = PARAMETER_BYTES) -> Iterator[list[_Id]]:
    """The fewest lists that each fit one run. Prefect counts ASCII JSON: a Cyrillic letter is 6."""
    batch: list[_Id] = []
    used = _WRAPPING_BYTES
    for each in ids:
        size = len(json.dumps(each)) + len(",")
        if batch and used + size > most_bytes:
            yield batch
            batch, used = [], _WRAPPING_BYTES
        batch.append(each)
        used += size
    if batch:
        yield batch


async def announce(client: PrefectClient, ids: Sequence[object], name: str) -> None:
    """By a plain request, whose answer tells of a refusal. Prefect's websocket would not."""
    resource = "shelfrank.catalog" if name == DEFAULT_NAME else _NAMED + name
    event = Event.model_validate(
        {
            "event": INTRODUCED,
            "resource": {"prefect.resource.id": resource},
            "payload": {"product_ids": ids},
        }
    )
    await client.request("POST", "/events", json=[event.model_dump(mode="json")])
