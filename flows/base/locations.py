"""A chain's locations, and the one timeline that their own calendars are set on."""

import pickle
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Generic, NamedTuple, TypeVar, cast

import numpy as np

from .inputs import DailyInputs, Days, Inputs, Panel
from .wording import counted

_Inputs = TypeVar("_Inputs", bound=Inputs | DailyInputs)


class Span(NamedTuple):
    """Of days or of months, both included."""

    first: int
    last: int


@dataclass(frozen=True)
class Location(Generic[_Inputs]):
    name: str
    path: Path  # of its inputs
    months: Span | None  # the complete ones
    days: Span | None
    last_sales: int  # the month of its latest row
    currency: str | None
    event_names: tuple[str, ...]  # by which its events are numbered once loaded

    @classmethod
    def of(cls, name: str, inputs: _Inputs, path: Path, last_sales: int) -> "Location[_Inputs]":
        months = None
        if isinstance(inputs, Inputs):
            months = Span(inputs.panel.first_month, inputs.panel.last_month)
        days = Span(inputs.days.first_day, inputs.days.last_day) if inputs.days else None
        return cls(
            name,
            path,
            months,
            days,
            last_sales,
            inputs.catalog.currency,
            inputs.events.names if inputs.events else (),
        )

    def load(self, months: Span | None, days: Span | None) -> _Inputs:
        """Its inputs, reaching over the chain's months and days. What it lacks there is unknown."""
        inputs = pickle.loads(self.path.read_bytes())
        if events := inputs.events:
            number = np.array([self.event_names.index(name) for name in events.names])
            events = replace(events, names=self.event_names, event=number[events.event])
            inputs = replace(inputs, events=events)
        if days and inputs.days:
            inputs = replace(inputs, days=_days_over(inputs.days, days))
        if months and isinstance(inputs, Inputs):
            inputs = replace(inputs, panel=_panel_over(inputs.panel, months))
        return cast(_Inputs, inputs)


def chain_span(spans: Sequence[Span], patience: int) -> Span:
    """It ends where at least half of the locations reach, of those that came within `patience`.

    So neither a few late exports nor locations that closed long ago hold the chain back, and a
    location with a few rows dated far ahead does not carry it off.
    """
    voters = [each for each in spans if each.last - each.first >= patience] or spans
    ends = np.sort([each.last for each in voters])
    reaching, near = (len(ends) - ends.searchsorted(ends - less) for less in (0, patience))
    return Span(min(each.first for each in spans), int(ends[2 * reaching >= near].max()))


def merged_notices(notices: Mapping[str, Sequence[str]]) -> list[str]:
    """Each location's notices, with those of one kind said once."""
    kinds: dict[object, dict[str, str]] = defaultdict(dict)
    for location, own in notices.items():
        for notice in own:
            # What follows a count, a date or a name is left out, as it may be singular or plural.
            words = re.sub(r"'[^']*'|\([^()]*\)|\S*\d\S*( \S+)?", "", notice).split()
            kinds[type(notice), *words[:4], *words[-4:]].setdefault(location, notice)
    said = []
    for alike in kinds.values():
        (location, notice), others = next(iter(alike.items())), len(alike) - 1
        if len(alike) < len(notices) or len(set(alike.values())) > 1:
            more = f", and much the same at {counted(others, 'other location')}" * bool(others)
            notice = type(notice)(f"At {location!r}{more}: {notice}")
        said.append(notice)
    return said


def _panel_over(panel: Panel, months: Span) -> Panel:
    before, after = panel.first_month - months.first, months.last - panel.last_month
    return Panel(
        months.first,
        _padded(panel.quantity, before, after, np.nan),
        _padded(panel.was_negative, before, after, False),
        _padded(panel.sold_out, before, after, False),
    )


def _days_over(days: Days, span: Span) -> Days:
    before = (days.first_day - span.first) // days.step
    after = (span.last - days.last_day) // days.step
    flags = {
        name: _padded(getattr(days, name), before, after, False)
        for name in ("is_open", "is_closed", "sold_out")
    }
    quantity = _padded(days.quantity, before, after, np.nan)
    return replace(days, first_day=days.first_day - before * days.step, quantity=quantity, **flags)


def _padded(values: Any, before: int, after: int, blank: float) -> Any:
    if values is None:
        return None
    widths = [(0, 0)] * (values.ndim - 1) + [(before, max(after, 0))]
    return np.pad(values, widths, constant_values=blank)
