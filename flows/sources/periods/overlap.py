"""Joining several exports so that nothing is counted twice."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pyarrow as pa

from ....core.arrays import Ints
from ...base.errors import OverlapError
from ...base.months import month_label
from ...base.wording import counted
from ..entries import Entries, day_label, months_of
from ..findings import Findings, quoted


def pasted_exports(entries: Entries, section: Ints, *, is_wide: bool) -> list[Entries]:
    """A table whose header recurs: its sections if one mostly repeats others, else the whole.

    The pages of a report repeat the header too, but not the rows. A wide table's second block
    may hold revenue or another shop, so there the same products and dates are repeat enough.
    """
    figures = [] if is_wide else [np.nan_to_num(entries.quantity)]
    keys = np.column_stack([entries.product, entries.day, *figures])
    _, first, kind = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    is_repeat = section[first][kind] != section
    if not (np.bincount(section, is_repeat) > np.maximum(np.bincount(section) / 2, 1)).any():
        return [entries]
    return [
        replace(entries.where(section == number), place=f"{entries.place} (part {number + 1})")
        for number in np.unique(section)
    ]


def combined(
    parts: Sequence[Entries], ids: pa.Array, policy: str, findings: Findings, *, by_month: bool
) -> Entries:
    """All the entries, with each product's month or day taken from one table only."""
    if len(parts) == 1 or policy == "sum":
        return Entries.concatenate(parts)
    periods = [months_of(part.day) if by_month else part.day for part in parts]
    spans = sorted((int(each.min()), int(each.max())) for each in periods)
    if all(one[1] < other[0] for one, other in pairwise(spans)):
        return Entries.concatenate(parts)

    whole = Entries.concatenate(parts)
    table = np.repeat(np.arange(len(parts)), [part.day.size for part in parts])
    period = np.concatenate(periods)
    key = (whole.product.astype(np.int64) << 32) + (period - period.min())
    # A stable sort leaves each key's entries in the order of their tables.
    order = np.argsort(key, kind="stable")
    starts_key = np.append(True, np.diff(key[order]) != 0)
    starts_group = starts_key | np.append(True, np.diff(table[order]) != 0)
    starts = np.flatnonzero(starts_group)
    sums = np.add.reduceat(whole.quantity[order], starts)
    is_repeated_later = np.append(~starts_key[starts[1:]], False)
    if not is_repeated_later.any():
        return whole

    agrees = np.isclose(sums, np.roll(sums, -1), rtol=1e-9, atol=1e-9, equal_nan=True)
    differs = is_repeated_later & ~agrees
    group = int(np.argmax(differs if differs.any() else is_repeated_later))
    entry, later_entry = order[starts[group : group + 2]]
    one, other = parts[table[entry]].place, parts[table[later_entry]].place
    if differs.any() and policy == "refuse":
        when = month_label(period[entry]) if by_month else day_label(period[entry])
        raise OverlapError(
            f"{one} and {other} overlap and disagree: {quoted(ids[whole.product[entry]].as_py())} "
            f"has {sums[group]:g} and {sums[group + 1]:g} for {when}. Remove one; or give "
            "--overlap last to trust the file that is last by name, or --overlap sum if they are "
            "different shops."
        )
    repeats = counted(int(is_repeated_later.sum()), "figure")
    findings.notice(
        f"Exports overlap, such as {one} and {other}: {repeats} stood in more than one and "
        + ("came from the last by name." if differs.any() else "counted once (de-duplicated).")
    )
    is_kept = np.empty(order.size, dtype=bool)
    is_kept[order] = ~is_repeated_later[np.cumsum(starts_group) - 1]
    return whole.where(is_kept)
