"""Starting the `shelfrank` process. These settings would be rude in a caller's own process."""

import atexit
import ctypes
import gc
import os
import sys
from contextlib import suppress

_ALLOCATIONS_BETWEEN_COLLECTIONS = 500_000
_TRIM_THRESHOLD, _MMAP_THRESHOLD, _ARENA_MAX = -1, -3, -8  # from malloc.h


def run() -> None:
    # Work is already spread over the cores by shard; BLAS's own threads would only compete.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Collecting garbage among freshly imported modules, and at exit, is a fifth of a small review.
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
    # A thread that is importing must not keep those that read waiting for the default 5 ms.
    sys.setswitchinterval(0.0005)
    _keep_freed_memory()

    from .main import main

    try:
        main(prog_name="shelfrank")
    finally:
        # A failed write has had its message. Python would try again at exit, and complain again.
        with suppress(OSError):
            sys.stdout.close()


def _keep_freed_memory() -> None:
    """glibc would hand each shard's arrays back to the system, which clears them for the next."""
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(_MMAP_THRESHOLD, 32 << 20)
        mallopt(_TRIM_THRESHOLD, 256 << 20)
        mallopt(_ARENA_MAX, 1)


if __name__ == "__main__":
    run()
