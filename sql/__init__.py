"""The store and the SQL it runs."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import StoreError

if TYPE_CHECKING:
    from .named_queries import run_named_query
    from .records import ReviewRecord
    from .store import Store

__all__ = ["ReviewRecord", "Store", "StoreError", "run_named_query"]

_LAZY = {"ReviewRecord": ".records", "Store": ".store", "run_named_query": ".named_queries"}


def __getattr__(name: str) -> Any:
    """Import DuckDB and PyArrow only once a store is wanted, so that `--help` stays quick."""
    if name not in _LAZY:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_LAZY[name], __name__), name)
