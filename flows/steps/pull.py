"""Pull: read the catalog and its demand."""

from dataclasses import dataclass, field, replace
from typing import Any

from ..errors import InputError
from ..inputs import Inputs, Panel
from ..months import month_label, month_number
from ..progress import log
from ..settings import Settings
from ..sources import read_inputs
from .screen import review_months


@dataclass(frozen=True)
class Request:
    """What to review. Tables in memory take the place of the settings' locations."""

    settings: Settings
    demand: Any = field(default=None, repr=False)
    catalog: Any = field(default=None, repr=False)
    from_month: str | None = None  # review every month from this one on
    notes: tuple[str, ...] = ()  # about the data, kept with the review's notices


def pull(request: Request) -> Inputs:
    inputs = read_inputs(request.settings, request.demand, request.catalog)
    inputs = replace(inputs, notices=(*request.notes, *inputs.notices))
    for notice in inputs.notices:
        log.info("%s", notice)
    return inputs


def earlier_months(request: Request, panel: Panel) -> range:
    """The months to review before the one that the settings name."""
    if request.from_month is None:
        return range(0)
    first, last = (
        month_number(request.from_month),
        review_months(panel, request.settings).last_month,
    )
    if first > last:
        raise InputError(
            f"--from is {request.from_month}, after the month to review ({month_label(last)}). "
            "Give an earlier month."
        )
    return range(max(first, panel.first_month), last)
