"""Notices: the sentences that a job has to say beside its result.

A notice calls for action, and is printed, unless it is marked as a `Remark`. A guess that could
make the result wrong is never one. `check`, the reports and the store have every notice.
"""

import logging
from collections.abc import Iterable

from .progress import log


class Remark(str):
    """A notice that asks nothing of the user."""

    __slots__ = ()


def calling_for_action(notices: Iterable[str]) -> list[str]:
    return [notice for notice in notices if not isinstance(notice, Remark)]


def log_notices(notices: Iterable[str]) -> None:
    """Remarks show only under --verbose."""
    for notice in notices:
        log.log(logging.DEBUG if isinstance(notice, Remark) else logging.INFO, "%s", notice)
