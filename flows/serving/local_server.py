"""A real Prefect server on 127.0.0.1, in a child process. The temporary one fires no schedule."""

import gc
import os
import socket
import subprocess
import sys
import threading
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from ..base.errors import InputError
from ..base.prefect_internals import internal
from ..base.progress import log
from .environment import variables

HOST = "127.0.0.1"

_START_SECONDS = 600
_STOP_SECONDS = 10
_ALLOCATIONS_BETWEEN_COLLECTIONS = 100_000  # at Python's 700, collecting slows the start


@dataclass(frozen=True)
class LocalServer:
    process: subprocess.Popen[bytes]
    address: str
    log_file: Path

    def require_running(self) -> None:
        if self.process.poll() is not None:
            raise ConnectionError(
                f"The Prefect server has stopped; {self.log_file} may say why. If it does so "
                "again, delete that file's folder, which holds no results."
            )

    def answers(self) -> bool:
        without_proxy = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        try:
            without_proxy.open(f"{self.address}/api/health", timeout=5).close()
        except OSError:
            return False
        return True


@contextmanager
def local_server(folder: Path, port: int) -> Iterator[LocalServer]:
    """Start a server with its state in `folder`, and point this process and its children at it."""
    _require_free(port)
    address, log_file = f"http://{HOST}:{port}", folder / "server.log"
    no_proxy = ",".join(
        filter(None, [os.environ.get("no_proxy", os.environ.get("NO_PROXY")), HOST])
    )
    for_clients = {"PREFECT_API_URL": f"{address}/api", "no_proxy": no_proxy}
    for_server = {
        "PREFECT_HOME": str(folder),
        "PREFECT_SERVER_UI_STATIC_DIRECTORY": str(folder / "ui"),
        "PREFECT_SERVER_SERVICES_SCHEDULER_LOOP_SECONDS": "5",
        "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "WARNING",
    }
    log.info("Starting a Prefect server. The first time can take half a minute.")
    with variables(for_clients), log_file.open("wb") as output:
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, str(port)],
            env=os.environ | for_server,
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=subprocess.STDOUT,
            # Out of Ctrl-C's reach, so that it is still there to record the end of each run.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        try:
            server = LocalServer(process, address, log_file)
            _wait_for(server)
            yield server
        finally:
            try:
                process.communicate(timeout=_STOP_SECONDS)  # closes its standard input
            except (subprocess.TimeoutExpired, KeyboardInterrupt):
                process.kill()
                process.wait()


def _require_free(port: int) -> None:
    try:
        socket.create_server((HOST, port)).close()
    except OSError as error:
        raise InputError(
            f"Cannot use port {port}: {os.strerror(error.errno or 0)}. Give another --port or, if "
            f"a Prefect server runs there, set PREFECT_API_URL=http://{HOST}:{port}/api."
        ) from None


def _wait_for(server: LocalServer) -> None:
    deadline = time.monotonic() + _START_SECONDS
    while not server.answers():
        server.require_running()
        if time.monotonic() > deadline:
            raise ConnectionError(f"The Prefect server did not start. See {server.log_file}.")
        time.sleep(0.2)


def _run_until_input_ends(port: int) -> None:
    """The input ends when `serve` does, so not even SIGKILL leaves a server behind."""
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    if (create_app := internal("server.api.server:create_app")) is None:
        _run_command_until_input_ends(port)
        return
    import uvicorn

    config = uvicorn.Config(
        create_app(final=True),
        host=HOST,
        port=port,
        log_level="warning",
        timeout_graceful_shutdown=3,
    )
    server = uvicorn.Server(config)

    def stop_with_parent() -> None:
        os.read(sys.stdin.fileno(), 1)
        server.should_exit = True
        time.sleep(_STOP_SECONDS)
        os._exit(1)

    threading.Thread(target=stop_with_parent, daemon=True).start()
    server.run()
    os._exit(0)  # all is saved, and unloading the server would take seconds more


def _run_command_until_input_ends(port: int) -> None:
    """By Prefect's own command, which takes longer to start and to stop."""
    command = ["prefect", "server", "start", "--host", HOST, "--port", str(port)]
    with subprocess.Popen(
        [sys.executable, "-P", "-m", *command], stdin=subprocess.DEVNULL
    ) as server:

        def stop_with_parent() -> None:
            os.read(sys.stdin.fileno(), 1)
            server.terminate()
            time.sleep(_STOP_SECONDS / 2)  # before `serve` loses patience with this process
            server.kill()

        threading.Thread(target=stop_with_parent, daemon=True).start()


if __name__ == "__main__":
    _run_until_input_ends(int(sys.argv[1]))
