"""Columns that are found by their heading alone, since no option names them."""

from collections.abc import Iterable

from ...base.errors import InputError
from ..findings import quoted_list
from ..vocabulary import Role
from .header import Header


def sole_column(header: Header, role: Role, taken: Iterable[int] = ()) -> list[int]:
    """The one column for the role, or none."""
    found = header.candidates(role, taken)
    if len(found) > 1:
        raise InputError(
            f"{header.table.place}: the {role.name.replace('_', ' ')} could be any of the columns "
            f"{quoted_list([header.names[at] for at in found], most=6)}. Rename the right one, and "
            f"no other, to {role.name}."
        )
    return found
