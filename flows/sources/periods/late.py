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
    first, cycle = int(period.min()), 7 if step == 1 else 1
    period, patience = period - first, _LONGEST_DELAY // (step or _MONTH_DAYS)
    has_rows = np.zeros((len(locations) + 1, period.max() + 1), dtype=bool)  # the last is for -1
    has_rows[np.where(is_known(entries.quantity), entries.location, -1), period] = True
    has_rows = has_rows[:-1]
    traded = np.flatnonzero(has_rows.any(axis=0))
    starts = has_rows.argmax(axis=1)
    ends = has_rows.shape[1] - 1 - has_rows[:, ::-1].argmax(axis=1)
    end, year = int(traded.max(initial=0)), 365 // step if step else 12
    # One that came and went within that time was a stall, and was never meant to stay.
    is_lasting = (starts < cycle) | (ends - starts >= patience)
    stopped = [
        code
        for code in np.flatnonzero(has_rows.any(axis=1) & (ends < end) & is_lasting).tolist()
        if _has_stopped(has_rows[code], traded, cycle, year)
    ]
    if closed := [
        quoted(locations[code].as_py()) for code in stopped if end - ends[code] > patience
    ]:
        findings.notice(
            f"The rows of {listed(closed)} end months before the others', which is taken for a "
            "closure. To forecast without a closed location's past, leave it out with --where."
        )
    if len(closed) == len(stopped):
        return None

    is_recent = period > end - 2 * (patience + cycle)
    location, period = entries.location[is_recent], period[is_recent]
    entries, copies, late = entries.where(is_recent), [], []
    for code in (code for code in stopped if end - ends[code] <= patience):
        own, shift = np.flatnonzero(location == code), -((ends[code] - end) // cycle) * cycle
        last_day = day_label(entries.day[own].max())[: None if step else 7]
        own = own[np.isin(period[own] + shift, traded[traded > ends[code]])]
        # Under a new name, or in a new place, its sales are there already.
        is_heir = np.append(starts > ends[code] - cycle, False)[location]
        inherited = np.nansum(entries.quantity[is_heir & (period > ends[code])])
        if 2 * inherited < np.nansum(entries.quantity[own]):
            day = (
                entries.day[own] + shift * step if step else first_days(first + period[own] + shift)
            )
            copies.append(replace(entries.where(own), day=day.astype(np.int32)))
            late.append(f"{quoted(locations[code].as_py())} ({last_day})")
    if not copies:
        return None
    findings.notice(
        f"The rows of {listed(late)} end before the others'. That is taken for a late export: the "
        "sales just before stand in for those that are missing. Export them again, or leave a "
        "location that has closed out with --where."
    )
    return Entries.concatenate(copies)


def _has_stopped(has_rows: Bools, traded: Ints, cycle: int, year: int) -> bool:
    """Whether its days off, lulls and season fail to explain its silence while others traded."""
    start, end = np.flatnonzero(has_rows)[[0, -1]]
    before, since = traded[(start <= traded) & (traded <= end)], traded[traded > end]
    a_year_ago = np.intersect1d(since - year, before)
    if a_year_ago.size > cycle and has_rows[a_year_ago].mean() < 0.5 * has_rows[before].mean():
        return False
    periods = np.bincount(before % cycle, minlength=cycle)
    idle = np.bincount(before % cycle, ~has_rows[before], cycle)
    idle_chance = (idle + PRIOR_PERIODS) / (periods + 2 * PRIOR_PERIODS)
    # With few periods on record no silence could be told from chance, but one that never was idle
    # is not likely to start now.
    is_regular = before.size > cycle and not idle.any()
    return bool(is_regular or idle_chance[since % cycle].prod() < CHANCE_SILENCES)
