"""`serve`: everything that an unattended shelfrank needs, from one call."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from filelock import FileLock, Timeout

from ...sql import Store
from ..base.errors import InputError
from ..base.progress import log
from ..runners.prefect_detection import is_server_configured
from ..settings import Settings, load_settings
from ..settings.layers import chosen_values
from ..settings.option import options_of
from ..settings.serving import ServingSettings
from .environment import SERVED_SETTINGS, encoded, state_folder, variables
from .local_server import local_server
from .stopping import stopped_by_signals

# Prefect's own account of each run is in its UI. The console gets shelfrank's.
_QUIET_CONSOLE = {"PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL"}


def serve(*, config: str | os.PathLike[str] | None = None, **settings: Any) -> None:
    """Serve the monthly review, the introduction flow and the grid build until Ctrl-C or SIGTERM.

    `settings` are the options of `shelfrank serve`, with underscores. Call it from the main thread.
    """
    own = {name: settings.pop(name) for name in options_of(ServingSettings) if name in settings}
    serving = ServingSettings(**chosen_values(config, own, of=ServingSettings))
    review = load_settings(config, **settings)
    _refuse_unfit(review)
    store = Store(review.store)
    with stopped_by_signals(), _alone(store), ExitStack() as stack:
        stack.enter_context(variables({SERVED_SETTINGS: encoded(review, serving)}))
        stack.enter_context(variables(_QUIET_CONSOLE, keep_existing=True))
        server = None
        if not is_server_configured():
            server = stack.enter_context(local_server(state_folder(store), serving.port))
        from .supervisor import supervise

        supervise(review, serving, store, server)
    log.info("Stopped.")


def _refuse_unfit(settings: Settings) -> None:
    for name in ("demand", "catalog"):
        if getattr(settings, name) in (None, "-"):
            raise InputError(
                f"serve needs a {name} source that it can read again and again. Give --{name} a "
                f"file, folder or database URL, or set {name} in shelfrank.toml."
            )
    if settings.month is not None:
        raise InputError(
            f"The month is set to {settings.month}, but serve reviews each month as it ends. "
            "Remove month from shelfrank.toml, or unset SHELFRANK_MONTH."
        )


@contextmanager
def _alone(store: Store) -> Iterator[None]:
    lock = FileLock(state_folder(store) / "serve.lock")
    try:
        lock.acquire(blocking=False)
    except Timeout:
        raise InputError(
            f"Another `shelfrank serve` is using {store.path}. Stop it, or give another --store."
        ) from None
    try:
        yield
    finally:
        lock.release()
