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

SERVED_SETTINGS = "SHELFRANK__SERVED"


def encoded(settings: Settings) -> str:
    return json.dumps(vars(settings))


def served_settings() -> Settings:
    """Those that `serve` was started with. On a work pool, the worker's variables and file."""
    text = os.environ.get(SERVED_SETTINGS)
    return Settings(**json.loads(text)) if text else load_settings()


def state_folder(store: Store) -> Path:
    folder = store.path / "serve"
    folder.mkdir(parents=True, exist_ok=True)
    return folder


@contextmanager
def variables(values: Mapping[str, str]) -> Iterator[None]:
    """Set environment variables for this process and its children, for a while."""
    before = {name: os.environ.get(name) for name in values}
    os.environ.update(values)
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = value
