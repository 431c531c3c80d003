"""How a served flow run gets its settings.

They may hold a password, and Prefect records every parameter. So they travel in the environment,
which each run's process inherits and Prefect never sees.
"""

import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from ...sql import Store
from ..settings import Settings, load_settings
from ..settings.layers import chosen_values
from ..settings.serving import ServingSettings

SERVED_SETTINGS = "SHELFRANK__SERVED"


def encoded(review: Settings, serving: ServingSettings) -> str:
    return json.dumps([vars(review), vars(serving)])


def served_settings() -> tuple[Settings, ServingSettings]:
    """Those that `serve` was started with. On a work pool, the worker's variables and file."""
    if text := os.environ.get(SERVED_SETTINGS):
        review, serving = json.loads(text)
        return Settings(**review), ServingSettings(**serving)
    return load_settings(), ServingSettings(**chosen_values(None, {}, of=ServingSettings))


def state_folder(store: Store) -> Path:
    folder = store.path / "serve"
    folder.mkdir(parents=True, exist_ok=True)
    return folder


@contextmanager
def variables(values: Mapping[str, str], *, keep_existing: bool = False) -> Iterator[None]:
    """Set environment variables for this process and its children, for a while."""
    before = {name: os.environ.get(name) for name in values}
    os.environ.update({n: v for n, v in values.items() if not (keep_existing and before[n])})
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = value
