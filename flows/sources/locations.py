"""Shops' names, in the sales and in the tables beside them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import PurePath
from urllib.parse import unquote

import numpy as np
import pyarrow as pa

from ...core.arrays import Bools
from ..base.arrow import from_texts, matches, take
from ..base.errors import InputError
from ..base.wording import counted
from ..settings.inputs import InputSettings
from .coded import Coded
from .findings import Findings, quoted, quoted_list
from .layouts.header import Header
from .table import RawColumn, RawTable
from .values import ids

_EVERYWHERE = r"|\*|\(?all\)?(?: stores| shops| branches| locations)?"


def location_columns(header: Header, settings: InputSettings) -> list[int]:
    """Of a table beside the sales: the column that is named as theirs, or 'location', or none."""
    if settings.location_column is None:
        return []
    return (header.called(settings.location_column) or header.called("location"))[:1]


def with_location_of_folder(table: RawTable, settings: InputSettings) -> RawTable:
    """Partitioned Parquet keeps that column in its folders' names, as in store=12."""
    name, prefix = settings.location_column, f"{settings.location_column}="
    named = [each for each in PurePath(table.label).parts[:-1] if each.startswith(prefix)]
    if not (name and named and table.form == "Parquet") or name in table.top[0]:
        return table
    value, added = unquote(named[-1].removeprefix(prefix)), len(table.top[0])

    def own(wanted: Sequence[int]) -> list[int]:
        return [at for at in wanted if at != added]

    def completed(columns: list[RawColumn], wanted: Sequence[int]) -> list[RawColumn]:
        cells, rest = pa.repeat(from_texts([value])[0], len(columns[0])), iter(columns)
        return [
            RawColumn(pa.chunked_array([cells])) if at == added else next(rest) for at in wanted
        ]

    def read(row: int, width: int, wanted: Sequence[int]) -> list[RawColumn]:
        return completed(table.read(row, width, own(wanted)), wanted)

    def stream(row: int, width: int, wanted: Sequence[int]) -> Iterator[list[RawColumn]]:
        assert table.stream
        return (completed(each, wanted) for each in table.stream(row, width, own(wanted)))

    top = [[*table.top[0], name], *([*row, value] for row in table.top[1:])]
    return replace(table, top=top, read=read, stream=stream)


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
