"""Ctrl-C and SIGTERM, which both mean: stop in good order."""

import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import psutil

_SIGNALS = [
    getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGBREAK") if hasattr(signal, name)
]


@contextmanager
def on_stop_signal(act: Callable[[], object]) -> Iterator[None]:
    before = {number: signal.signal(number, lambda *_: act()) for number in _SIGNALS}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


@contextmanager
def stopped_by_signals() -> Iterator[None]:
    """Leave the block quietly on either signal, through every cleanup on the way."""

    def interrupt() -> None:
        raise KeyboardInterrupt

    with on_stop_signal(interrupt), suppress(KeyboardInterrupt):
        yield


@contextmanager
def children_spared_ctrl_c() -> Iterator[None]:
    """Keep Ctrl-C from processes that this thread starts, which we stop more gently ourselves.

    They inherit this thread's blocked signals. An idle thread takes the signal for our process.
    """
    if sys.platform == "win32":
        yield  # there Prefect gives each run a process group of its own
        return
    is_over = threading.Event()
    threading.Thread(target=is_over.wait, daemon=True).start()
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
        is_over.set()


@contextmanager
def killing_stragglers() -> Iterator[Callable[[], None]]:
    """Gives a function that kills the flow runs started in the block. Its end calls it too."""
    spared = set(psutil.Process().children())

    def kill() -> None:
        for child in set(psutil.Process().children()) - spared:
            with suppress(psutil.NoSuchProcess):
                if "prefect.engine" in child.cmdline():
                    child.kill()
                    while child.status() != psutil.STATUS_ZOMBIE:  # asyncio reaps it
                        time.sleep(0.01)

    try:
        yield kill
    finally:
        kill()
