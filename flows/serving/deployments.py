"""The deployments: each flow with its schedule or trigger."""

from ..runners import prefect_setup  # noqa: F401  # isort: skip

from typing import Any
from uuid import UUID

from prefect import Flow
from prefect.deployments.runner import RunnerDeployment
from prefect.events import DeploymentEventTrigger, Event
from prefect.runner import Runner
from prefect.schedules import Cron
from prefect.types.entrypoint import EntrypointType

from ..settings.serving import DEFAULT_NAME, ServingSettings
from .served import build_grids, introduce_products, monthly_review

INTRODUCED = "shelfrank.product.introduced"

_NAMED = "shelfrank.deployment."
_IDS_OF_EVENT = {
    "__prefect_kind": "json",
    "value": {
        "__prefect_kind": "jinja",
        "template": "{{ event.payload.get('product_ids', event.payload.get('product_id')) "
        "| tojson }}",
    },
}


async def deploy(runner: Runner, serving: ServingSettings) -> list[UUID]:
    """Register the review, the introduction and the grid build, and return their ids."""

    async def add(flow: Flow[..., Any], **options: Any) -> UUID:
        deployment = RunnerDeployment.from_flow(
            flow, serving.name, entrypoint_type=EntrypointType.MODULE_PATH, **options
        )
        return await runner.aadd_deployment(deployment)

    # The default deployment takes every event that is not addressed to a named one.
    resource = f"!{_NAMED}*" if serving.name == DEFAULT_NAME else _NAMED + serving.name
    trigger = DeploymentEventTrigger(
        expect={INTRODUCED},
        match={"prefect.resource.id": resource},
        parameters={"product_ids": _IDS_OF_EVENT},
    )
    return [
        await add(monthly_review, schedule=Cron(serving.cron, timezone=serving.timezone)),
        await add(introduce_products, triggers=[trigger]),
        await add(build_grids),
    ]


def introduction_event(product_ids: list[str], name: str) -> Event:
    resource = "shelfrank.catalog" if name == DEFAULT_NAME else _NAMED + name
    return Event.model_validate(
        {
            "event": INTRODUCED,
            "resource": {"prefect.resource.id": resource},
            "payload": {"product_ids": product_ids},
        }
    )
