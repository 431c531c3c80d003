"""Faults in a catalog. One in a few products skips those; one in most stops the review."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from ....core.arrays import Bools
from ...base.inputs import Catalog
from ..findings import Findings, Problem

_MOST_CHECKED = 50


def is_widespread(is_faulty: Bools, among: int) -> bool:
    """Then the cause is more likely a wrong column than the products."""
    return 2 * int(np.count_nonzero(is_faulty)) > among


def skip_or_refuse(
    is_faulty: Bools, describe: Callable[[int], Problem], among: int, findings: Findings
) -> None:
    """`describe` takes a position among the flags. A check names more of them than a review."""
    if is_widespread(is_faulty, among):
        findings.refuse_each(is_faulty, describe)
        return
    faulty = np.flatnonzero(is_faulty).tolist()
    named = faulty[: _MOST_CHECKED if findings.keeps_going else 1]
    for position in named:
        rest = len(faulty) - len(named) if position == named[-1] else 0
        more = f", and {rest:,} more like it" if rest else ""
        findings.notice(f"{describe(position)} That product is skipped{more}.")


def with_faults(catalog: Catalog, faults: Mapping[str, Bools]) -> Catalog:
    found = {reason: applies for reason, applies in faults.items() if applies.any()}
    return replace(catalog, faults={**catalog.faults, **found})
