"""Parts of Prefect that are not public, and which any version may move."""

import pkgutil
from typing import Any

from .progress import log


def internal(name: str) -> Any:
    """`module:attribute` within Prefect, or None if it is gone. The caller then does without."""
    try:
        return pkgutil.resolve_name(f"prefect.{name}")
    except (ImportError, AttributeError):
        log.debug("This version of Prefect has no %s.", name)
        return None
