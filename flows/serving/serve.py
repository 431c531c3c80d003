"""`serve`: everything that an unattended shelfrank needs, from one call."""

import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, Unpack

from filelock import FileLock, Timeout

from ...sql import Store
from ..base.errors import InputError, SourceUnavailableError
from ..base.progress import log
from ..runners.prefect_detection import is_server_configured
from ..settings import Settings, load_settings
from ..settings.layers import chosen_values
from ..settings.option import options_of
from ..settings.serving import ServingOptions, ServingSettings
from ..sources import read_catalog
from .console import quiet_console
from .environment import SERVED_SETTINGS, encoded, state_folder, variables
from .local_server import local_server
from .stopping import stopped_by_signals

_LOG_FILE = "serve.log"
_SOURCES = ("demand", "catalog", "events", "on_hand")


def serve(
    *,
    demand: str | os.PathLike[str] | None = None,
    catalog: str | os.PathLike[str] | None = None,
    config: str | os.PathLike[str] | None = None,
    **settings: Unpack[ServingOptions],
) -> None:
    """Review each month as it ends and test each new product, until Ctrl-C or SIGTERM.

    Call it from the main thread. Meanwhile it prints its notices on standard error, and sends
    all other output of the process to `STORE/serve/serve.log`.

    Args:
        demand: The sales: a path or a database URL, which every run reads afresh.
        catalog: The products, likewise. With `margin` it may be left out.
        config: A settings file, in place of shelfrank.toml.
        **settings: The options of `shelfrank serve`, with underscores: those of `review` but
            `month` and `runner`, and `cron`, `orders_cron`, `orders_output`, `retry_minutes`,
            `watch_seconds`, `port` and `name`.
            Those not given come from SHELFRANK_* variables, then from the settings file.

    Raises:
        InputError: For bad settings, or if another `serve` is using the store.
        ConnectionError: If the Prefect server refuses the login, dies or stays out of reach.
    """
    given: dict[str, Any] = {"demand": demand, "catalog": catalog, **settings}
    not_for_review = options_of(ServingSettings).keys() - options_of(Settings).keys()
    review = load_settings(config, **{n: v for n, v in given.items() if n not in not_for_review})
    _refuse_unfit(review)
    store, results = Store(review.store), sys.stdout
    folder, is_local = state_folder(store), not is_server_configured()
    with stopped_by_signals(), _alone(store), ExitStack() as stack:
        # Checking --cron imports Prefect, which then takes hold of the streams and its home.
        stack.enter_context(quiet_console(folder / _LOG_FILE, _secret_urls(review)))
        stack.enter_context(variables({"PREFECT_HOME": str(folder)} if is_local else {}))
        own = {name: given.get(name) for name in options_of(ServingSettings)}
        serving = ServingSettings(**chosen_values(config, own, of=ServingSettings))
        stack.enter_context(variables({SERVED_SETTINGS: encoded(review)}))
        server = stack.enter_context(local_server(folder, serving.port)) if is_local else None
        from .supervisor import supervise

        def announce(address: str) -> None:
            print(f"The Prefect UI is at {address}", file=results, flush=True)
            log.info("Reviews run at '%s' (%s). Ctrl-C stops.", serving.cron, serving.timezone)
            if serving.orders_cron:
                log.info("Orders are planned at '%s'.", serving.orders_cron)
            log.info("Details go to %s.", folder / _LOG_FILE)

        supervise(review, serving, store, server, announce)
    log.info("Stopped.")


def _secret_urls(settings: Settings) -> list[str]:
    urls = [*(getattr(settings, name) for name in _SOURCES), os.environ.get("PREFECT_API_URL")]
    return list(filter(None, urls))


def _refuse_unfit(settings: Settings) -> None:
    for name in _SOURCES:
        source = getattr(settings, name)
        if source == "-" or (source is None and name == "demand"):
            raise InputError(
                f"serve must read the {name} again and again. Give --{name} a file, folder or "
                f"database URL, or set {name} in shelfrank.toml."
            )
    if settings.month is not None:
        raise InputError(
            f"The month is set to {settings.month}, but serve reviews each month as it ends. "
            "Remove month from shelfrank.toml, or unset SHELFRANK_MONTH."
        )
    if settings.catalog is None and settings.margin is None:
        with suppress(SourceUnavailableError):
            read_catalog(settings)  # refuses sales that give no costs, as every run would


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
