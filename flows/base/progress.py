"""Notices and progress. They go to the `shelfrank` logger, which the command line shows."""

import gc
import logging
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import TypeVar

log = logging.getLogger("shelfrank")

_Item = TypeVar("_Item")
_NOTICEABLE_SECONDS = 2.0


@contextmanager
def working(activity: str) -> Iterator[None]:
    """Show a spinner on a terminal, and log the activity if it turns out to be long."""
    started = time.perf_counter()
    with _spinner(activity):
        yield
    seconds = time.perf_counter() - started
    level = logging.INFO if seconds >= _NOTICEABLE_SECONDS else logging.DEBUG
    log.log(level, "%s took %.2f s", activity, seconds)


def with_progress_bar(items: Sequence[_Item], activity: str) -> Iterator[_Item]:
    from rich.console import Console
    from rich.progress import track

    is_shown = log.isEnabledFor(logging.INFO)
    yield from track(items, activity, console=Console(stderr=True), disable=not is_shown)


def in_turn(items: Sequence[_Item], activity: str | None) -> Iterator[_Item]:
    """Each a large piece of work. The arrays that one leaves in cycles go before the next."""
    for item in with_progress_bar(items, activity) if activity else items:
        yield item
        gc.collect(1)  # which the command line otherwise does seldom, and not by size


def _spinner(activity: str) -> AbstractContextManager[object]:
    if not (log.isEnabledFor(logging.INFO) and sys.stderr.isatty()):
        return nullcontext()
    from rich.console import Console
    from rich.text import Text

    return Console(stderr=True).status(Text(activity))
