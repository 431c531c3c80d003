"""shelfrank for Python callers. Only the names in `__all__` are public; see docs/python.md."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .base.errors import InputError

if TYPE_CHECKING:
    from .jobs.backtest import backtest
    from .jobs.check import check
    from .jobs.compare import compare
    from .jobs.introduce import introduce
    from .jobs.orders import orders
    from .jobs.planning import critical_value, power, sample_size
    from .jobs.review import review
    from .reports import write_reports
    from .serving.serve import serve

__all__ = [
    "InputError",
    "backtest",
    "check",
    "compare",
    "critical_value",
    "introduce",
    "orders",
    "power",
    "review",
    "sample_size",
    "serve",
    "write_reports",
]

_MODULE_OF = {
    "review": ".jobs.review",
    "backtest": ".jobs.backtest",
    "introduce": ".jobs.introduce",
    "orders": ".jobs.orders",
    "check": ".jobs.check",
    "serve": ".serving.serve",
    "compare": ".jobs.compare",
    "critical_value": ".jobs.planning",
    "power": ".jobs.planning",
    "sample_size": ".jobs.planning",
    "write_reports": ".reports",
}


def __getattr__(name: str) -> Any:
    """Import on first use, so that `shelfrank --help` needs no NumPy."""
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_MODULE_OF[name], __name__), name)
