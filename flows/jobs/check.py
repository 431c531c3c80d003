"""`shelfrank check` for Python callers."""

import os
from typing import Unpack

from ..settings import Options
from ..settings.layers import settings_and_tables
from ..sources.checking import InputCheck, check_inputs


def check(
    demand: object = None,
    catalog: object = None,
    *,
    config: str | os.PathLike[str] | None = None,
    **settings: Unpack[Options],
) -> InputCheck:
    """Read the demand, the catalog or both as a review would, and write nothing.

    Args:
        demand: The sales: a path, a database URL, an Arrow table, or a pandas or Polars frame.
        catalog: The products, with their prices and costs, in any of those forms.
        config: A settings file, in place of shelfrank.toml.
        **settings: The options of `shelfrank review`, with underscores.

    Returns:
        How the inputs were understood, what became of the demand's rows, and in `problems` the
        faults that would stop a review. Those are not raised.
    """
    chosen, tables = settings_and_tables(demand, catalog, config, settings)
    return check_inputs(chosen, tables.get("demand"), tables.get("catalog"), tables.get("events"))
