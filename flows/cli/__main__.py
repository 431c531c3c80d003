"""Starting the `shelfrank` process. These settings would be rude in a caller's own process."""

import atexit
import gc
import os
import sys
from contextlib import suppress

_ALLOCATIONS_BETWEEN_COLLECTIONS = 500_000


def run() -> None:
    # Work is already spread over the cores by shard; BLAS's own threads would only compete.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Collecting garbage among freshly imported modules, and at exit, is a fifth of a small review.
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
    # A thread that is importing must not keep those that read waiting for the default 5 ms.
    sys.setswitchinterval(0.0005)

    from .main import main

    try:
        main(prog_name="shelfrank")
    finally:
        # A failed write has had its message. Python would try again at exit, and complain again.
        with suppress(OSError):
            sys.stdout.close()


if __name__ == "__main__":
    run()
