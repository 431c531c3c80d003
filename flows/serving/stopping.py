"""Ctrl-C and SIGTERM, which both mean: stop in good order."""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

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
