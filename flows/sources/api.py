"""`shelfrank check` for Python callers."""

import os
from typing import Any

from ..settings import load_settings
from .checking import InputCheck, check_inputs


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
    given = {"demand": demand, "catalog": catalog}
    places = {name: each for name, each in given.items() if isinstance(each, str | os.PathLike)}
    tables = {name: each for name, each in given.items() if name not in places}
    return check_inputs(load_settings(config, **places, **settings), **tables)
