"""shelfrank for Python callers. Only the names in `__all__` are public; see docs/python.md."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import InputError

if TYPE_CHECKING:
    from .api import review
    from .backtesting import backtest
    from .introductions.api import introduce
    from .pairs.compare import compare
    from .pairs.planning import critical_value, power, sample_size
    from .reports import write_reports
    from .serving.api import serve
    from .sources.api import check

__all__ = [
    "InputError",
    "backtest",
    "check",
    "compare",
    "critical_value",
    "introduce",
    "power",
    "review",
    "sample_size",
    "serve",
    "write_reports",
]

_MODULE_OF = {
    "review": ".api",
    "backtest": ".backtesting",
    "introduce": ".introductions.api",
    "check": ".sources.api",
    "serve": ".serving.api",
    "compare": ".pairs.compare",
    "critical_value": ".pairs.planning",
    "power": ".pairs.planning",
    "sample_size": ".pairs.planning",
    "write_reports": ".reports",
}


def __getattr__(name: str) -> Any:
    """Import on first use, so that `shelfrank --help` needs no NumPy."""
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_MODULE_OF[name], __name__), name)
