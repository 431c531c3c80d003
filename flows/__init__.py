"""shelfrank for Python callers. Only the names in `__all__` are public; see docs/python.md."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import InputError

if TYPE_CHECKING:
    from .api import review

__all__ = ["InputError", "review"]

_MODULE_OF = {"review": ".api"}


def __getattr__(name: str) -> Any:
    """Import on first use, so that `shelfrank --help` needs no NumPy."""
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_MODULE_OF[name], __name__), name)
