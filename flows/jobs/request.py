"""What a job is asked to work on, and its first step: pull the catalog and its demand."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ..base.inputs import Inputs
from ..base.notices import log_notices
from ..settings import Settings
from ..settings import option as kinds
from ..settings.layers import settings_and_tables
from ..sources import read_inputs

_FROM = kinds.Option(None, kinds.month, "YYYY-MM", "", is_location=False)


@dataclass(frozen=True)
class Request:
    """What to review. Tables in memory take the place of the settings' locations."""

    settings: Settings
    demand: Any = field(default=None, repr=False)
    catalog: Any = field(default=None, repr=False)
    events: Any = field(default=None, repr=False)
    on_hand: Any = field(default=None, repr=False)
    from_month: str | None = None  # review every month from this one on
    notes: tuple[str, ...] = ()  # about the data, kept with the review's notices


def pull(request: Request, meanwhile: Callable[[], object] | None = None) -> Inputs:
    tables = request.demand, request.catalog, request.events
    inputs = read_inputs(request.settings, *tables, meanwhile=meanwhile)
    inputs = replace(inputs, notices=(*request.notes, *inputs.notices))
    log_notices(inputs.notices)
    return inputs


def request_for(
    demand: object,
    catalog: object,
    config: str | os.PathLike[str] | None,
    settings: Mapping[str, Any],
    from_month: str | None = None,
) -> Request:
    chosen, tables = settings_and_tables(demand, catalog, config, settings)
    return Request(chosen, **tables, from_month=_FROM.read(from_month, "--from"))
