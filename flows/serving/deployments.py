"""The deployments: each flow with its schedule or trigger."""

from pathlib import Path
from typing import Any, NamedTuple
from uuid import UUID

from prefect import Flow
from prefect.deployments.runner import RunnerDeployment
from prefect.events import DeploymentEventTrigger
from prefect.runner import Runner
from prefect.schedules import Cron
from prefect.types.entrypoint import EntrypointType

from ..settings.serving import ServingSettings
from .announcing import INTRODUCED, addressed_to
from .served import build_grids, introduce_products, monthly_review, plan_orders

_IDS_OF_EVENT = {
    "__prefect_kind": "json",
    "value": {
        "__prefect_kind": "jinja",
        "template": "{{ event.payload.get('product_ids', event.payload.get('product_id')) "
        "| tojson }}",
    },
}


class Deployments(NamedTuple):
    review: UUID
    introduction: UUID
    grids: UUID
    orders: UUID


async def deploy(runner: Runner, serving: ServingSettings) -> Deployments:
    async def add(flow: Flow[..., Any], **options: Any) -> UUID:
        deployment = RunnerDeployment.from_flow(
            flow, serving.name, entrypoint_type=EntrypointType.MODULE_PATH, **options
        )
        return await runner.aadd_deployment(deployment)

    trigger = DeploymentEventTrigger(
        expect={INTRODUCED},
        match=addressed_to(serving.name),
        parameters={"product_ids": _IDS_OF_EVENT},
    )
    ordering = serving.orders_cron and Cron(serving.orders_cron, timezone=serving.timezone)
    output = serving.orders_output and str(Path(serving.orders_output).expanduser().absolute())
    return Deployments(
        await add(monthly_review, schedule=Cron(serving.cron, timezone=serving.timezone)),
        await add(introduce_products, triggers=[trigger]),
        await add(build_grids),
        await add(
            plan_orders, schedules=[ordering] if ordering else [], parameters={"output": output}
        ),
    )
