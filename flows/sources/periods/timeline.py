"""The demand's tables joined: those whose rows are months, and those with finer dates."""

from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from ...base.months import month_label
from ...settings.inputs import InputSettings
from .. import limits
from ..demand import Demand
from ..entries import Entries, months_of
from ..findings import Findings
from .cadence import DAILY, MONTHLY, Cadence, cadence_of
from .overlap import combined


@dataclass(frozen=True)
class Timeline:
    monthly: list[Entries]
    dated: Entries | None  # each on the first day of its period
    cadence: Cadence  # of the dated entries; monthly if there are none
    was_dated_by_end: bool = False


def timeline_of(demand: Demand, settings: InputSettings, findings: Findings) -> Timeline:
    for part in demand.parts:
        first, last = months_of(np.array([part.day.min(), part.day.max()])).tolist()
        span = f"{part.place}, which runs from {month_label(first)} to {month_label(last)},"
        limits.MONTHS.enforce(last - first + 1, span)
    own = [_own_cadence(part) for part in demand.parts]
    is_monthly = [each == MONTHLY for each in own]
    others = [part for part, flag in zip(demand.parts, is_monthly, strict=True) if not flag]
    cadence = own[0] if len(own) == 1 else None
    cadence = cadence or (cadence_of(Entries.concatenate(others)) if others else MONTHLY)
    findings.readings.append(f"The demand's rows are {cadence.name}.")
    if cadence == MONTHLY:
        return Timeline(demand.parts, None, cadence)
    dated = combined(others, demand.ids, settings.overlap, findings, by_month=False)
    by_end = demand.weeks_are_dated_by_end and cadence != DAILY and "week" not in dated.lengths
    if by_end:
        dated = replace(dated, day=dated.day - np.int32(cadence.days - 1))
    return Timeline(list(compress(demand.parts, is_monthly)), dated, cadence, by_end)


def _own_cadence(part: Entries) -> Cadence | None:
    """One day's or one month's export shows none by itself."""
    if "month" in part.lengths:
        return MONTHLY
    return cadence_of(part) if part.day.max() - part.day.min() > 58 else None
