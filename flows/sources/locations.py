"""Shops' names, in the sales and in the tables beside them."""

from collections.abc import Sequence

import numpy as np

from ...core.arrays import Bools
from ..base.arrow import from_texts, matches, take
from ..base.errors import InputError
from ..base.wording import counted
from ..settings.inputs import InputSettings
from .coded import Coded
from .findings import Findings, quoted, quoted_list
from .layouts.header import Header
from .values import ids

_EVERYWHERE = r"|\*|\(?all\)?(?: stores| shops| branches| locations)?"


def location_columns(header: Header, settings: InputSettings) -> list[int]:
    """Of a table beside the sales: the column that is named as theirs, or 'location', or none."""
    if settings.location_column is None:
        return []
    return (header.called(settings.location_column) or header.called("location"))[:1]


def is_everywhere(written: Coded) -> Bools:
    return written.matching(_EVERYWHERE)


def is_at(written: Coded, location: str) -> Bools:
    """The rows that name the location, as loosely as a product may be named."""
    rows = ids.catalog_rows(written.texts, from_texts([location]), Findings())
    return np.asarray((rows >= 0)[written.codes])


def question_strangers(
    written: Coded, locations: Sequence[str], place: str, findings: Findings
) -> None:
    """Rows for a location that the sales lack hold nowhere, which is seldom meant."""
    named = take(written.texts, np.flatnonzero(~matches(written.texts, _EVERYWHERE)))
    known = from_texts(locations)
    strangers = take(named, np.flatnonzero(ids.catalog_rows(named, known, Findings()) < 0))
    if not len(strangers):
        return
    described = quoted_list(strangers[:3].to_pylist(), total=len(strangers))
    if len(strangers) == len(named):
        raise InputError(
            f"{place}: none of its locations ({described}) is in the sales, which have such as "
            f"{quoted(locations[0])}. Write them alike, or leave them blank for all locations."
        )
    findings.notice(
        f"{place}: left out the rows of {counted(len(strangers), 'location')} that the sales "
        f"lack: {described}."
    )
