"""`shelfrank check` for Python callers."""

import os
from typing import Any

from ..settings.layers import settings_and_tables
from ..sources.checking import InputCheck, check_inputs


def check(
    demand: object = None,
    catalog: object = None,
    *,
    config: str | os.PathLike[str] | None = None,
    **settings: Any,
) -> InputCheck:
    """Read the demand, the catalog or both as a review would, and write nothing.

    The arguments are those of `review`. Faults in the inputs are returned in `problems`, not
    raised.
    """
    chosen, tables = settings_and_tables(demand, catalog, config, settings)
    return check_inputs(chosen, tables.get("demand"), tables.get("catalog"), tables.get("events"))
