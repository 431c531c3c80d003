"""Real processes for tests: starting them, waiting on them and ending them."""

import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from random import SystemRandom

import psutil

SHELFRANK = [sys.executable, "-m", "shelfrank.flows.cli"]
# For every wait. It only keeps a broken test from hanging, so no machine is too slow for it.
PATIENCE_SECONDS = 600


def free_port():
    """It lies below those that the system hands out, so nothing takes it before its server does."""
    while True:
        port = SystemRandom().randrange(10_000, 32_768)
        with suppress(OSError), socket.create_server(("127.0.0.1", port)):
            return port


def wait_until(condition, pause=0.2):
    """The condition's first true value. It must last, or a busy machine may miss it."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (value := condition()):
        assert time.monotonic() < deadline, "what the test waits for never happened"
        time.sleep(pause)
    return value


@contextmanager
def running(command, **options):
    """A process that is gone afterwards, with all that it started."""
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            if process.poll() is None:
                for child in descendants(process):
                    with suppress(psutil.NoSuchProcess):
                        child.kill()
                process.kill()


def descendants(process):
    try:
        return psutil.Process(process.pid).children(recursive=True)
    except psutil.NoSuchProcess:
        return []


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
