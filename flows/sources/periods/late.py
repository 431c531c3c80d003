"""Sales that are added up over locations, of which some have not yet reported.

The sum would fall as though demand had. So a late location's own last weeks stand in for those
that it lacks, which keeps its products, its weekdays and its whole units.
"""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from ....core.arrays import Bools, Ints
from ...base.days import first_days
from ...base.wording import listed
from ..entries import Entries, day_label, months_of
from ..findings import Findings, quoted
from .grid import CHANCE_SILENCES, PRIOR_PERIODS, is_known

_MONTH_DAYS = 30
_LONGEST_DELAY = 92  # days. A location that has been silent for longer has closed


def stand_ins(
    entries: Entries, step: int, locations: pa.Array, findings: Findings
) -> Entries | None:
    """For what late locations lack. `step` is the days that an entry covers, or 0 for a month."""
    if entries.location is None:
        return None
    period = months_of(entries.day) if step == 0 else (entries.day - entries.day.min()) // step
    first = int(period.min())
    period, cycle = period - first, 7 if step == 1 else 1
    has_rows = np.zeros((len(locations) + 1, period.max() + 1), dtype=bool)  # the last is for -1
    has_rows[np.where(is_known(entries.quantity), entries.location, -1), period] = True
    has_rows = has_rows[:-1]
    is_traded = np.asarray(has_rows.any(axis=0))
    starts = has_rows.argmax(axis=1)
    ends = is_traded.size - 1 - has_rows[:, ::-1].argmax(axis=1)
    end = int(np.flatnonzero(is_traded).max(initial=0))

    copies, late, closed = [], [], []
    for code in np.flatnonzero(has_rows.any(axis=1) & (ends < end)):
        if not _has_stopped(has_rows[code], is_traded, starts[code], ends[code], cycle):
            continue
        own = np.flatnonzero(entries.location == code)
        last_day = day_label(entries.day[own].max())[: None if step else 7]
        named = f"{quoted(locations[code].as_py())} ({last_day})"
        if (end - ends[code]) * (step or _MONTH_DAYS) > _LONGEST_DELAY:
            closed.append(named)
            continue
        shift = -((ends[code] - end) // cycle) * cycle
        later = period[own] + shift
        own = own[(later > ends[code]) & (later <= end) & is_traded[np.minimum(later, end)]]
        # Under a new name, or in a new place, its sales are there already.
        is_heir = np.append(starts > ends[code] - cycle, False)[entries.location]
        inherited = np.nansum(entries.quantity[is_heir & (period > ends[code])])
        if 2 * inherited < np.nansum(entries.quantity[own]):
            day = (
                entries.day[own] + shift * step if step else first_days(first + period[own] + shift)
            )
            copies.append(replace(entries.where(own), day=day.astype(np.int32)))
            late.append(named)
    if closed:
        findings.notice(
            f"The rows of {listed(closed)} end months before the others', which is taken for a "
            "closure. To forecast without a closed location's past, leave it out with --where."
        )
    if not copies:
        return None
    findings.notice(
        f"The rows of {listed(late)} end before the others'. That is taken for a late export: the "
        "sales just before stand in for those that are missing. Export them again, or leave a "
        "location that has closed out with --where."
    )
    return Entries.concatenate(copies)


def _has_stopped(has_rows: Bools, is_traded: Bools, start: int, end: int, cycle: int) -> bool:
    """Whether its own days off and lulls fail to explain its silence while the others traded."""
    traded: Ints = np.flatnonzero(is_traded)
    before, since = traded[(start <= traded) & (traded <= end)], traded[traded > end]
    periods = np.bincount(before % cycle, minlength=cycle)
    idle = np.bincount(before % cycle, ~has_rows[before], cycle)
    idle_chance = (idle + PRIOR_PERIODS) / (periods + 2 * PRIOR_PERIODS)
    # With few periods on record no silence could be told from chance, but one that never was idle
    # is not likely to start now.
    is_regular = before.size > cycle and not idle.any()
    return bool(is_regular or idle_chance[since % cycle].prod() < CHANCE_SILENCES)
