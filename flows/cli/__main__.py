"""Starting the `shelfrank` process. These settings would be rude in a caller's own process."""

import atexit
import gc
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_ALLOCATIONS_BETWEEN_COLLECTIONS = 500_000
_KILLED_BY = 128  # plus the signal's number, as shells report it


def run() -> None:
    # Work is already spread over the cores by shard; BLAS's own threads would only compete.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Collecting garbage among freshly imported modules, and at exit, is a fifth of a small review.
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
    # A thread that is importing must not keep those that read waiting for the default 5 ms.
    sys.setswitchinterval(0.0005)

    try:
        with stopping_in_good_order():
            from .main import main

            main(prog_name="shelfrank")
    finally:
        # A failed write has had its message. Python would try again at exit, and complain again.
        with suppress(OSError):
            sys.stdout.close()


@contextmanager
def stopping_in_good_order() -> Iterator[None]:
    """Ctrl-C and SIGTERM run every cleanup on the way out. A second one ends the process at once.

    Libraries, DuckDB among them, turn the interruption into errors of their own. So whatever is
    raised after a signal is put down to it.
    """
    received: list[int] = []

    def interrupt(number: int, _frame: object) -> None:
        received.append(number)
        signal.signal(number, signal.SIG_DFL)
        raise KeyboardInterrupt

    for number in (signal.SIGINT, signal.SIGTERM):
        if signal.getsignal(number) != signal.SIG_IGN:  # as for a job in the background
            signal.signal(number, interrupt)
    try:
        yield
    except BaseException as error:
        if not received:
            raise
        if not isinstance(error, SystemExit):  # else click has said so
            print("\nAborted!", file=sys.stderr)
        sys.exit(1 if received[0] == signal.SIGINT else _KILLED_BY + received[0])


if __name__ == "__main__":
    run()
