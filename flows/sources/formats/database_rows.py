"""Which rows of a database to read, and reading them in batches."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from ...base.errors import InputError
from .. import limits
from ..findings import quoted, quoted_list
from ..table import PIECE_ROWS, TOP_ROWS, RawColumn, RawTable, cell_text, columns_of

BATCH_ROWS = 20_000


@dataclass(frozen=True)
class Selection:
    role: str  # demand, catalog or events
    table: str | None
    query: str | None
    timezone: str | None  # the shop's. A query's dates depend on the session's zone

    def statement(
        self, database: str, tables: Callable[[], list[str]], quote: Callable[[str], str]
    ) -> tuple[str, str]:
        """The SQL to run, and what messages call its result."""
        if self.query and self.table:
            raise InputError(f"Give --{self.role}-table or --{self.role}-query, not both.")
        if self.query:
            return self.query.strip().rstrip(";"), f"{database}, --{self.role}-query"
        known = tables()
        name = self._table_among(known, database)
        parts = [name] if name in known else name.split(".")
        return f"select * from {'.'.join(map(quote, parts))}", f"{database}, table {quoted(name)}"

    def _table_among(self, known: list[str], database: str) -> str:
        wanted = self.table or (known[0] if len(known) == 1 else self.role)
        named = [name for name in known if name.casefold() == wanted.casefold()]
        if wanted in known or (self.table and "." in wanted):
            return wanted
        if len(named) == 1:
            return named[0]
        lack = f" has no table {quoted(self.table)}. It" if self.table else ""
        has = f"the tables {quoted_list(sorted(known), most=12)}" if known else "no tables"
        raise InputError(
            f"{database}{lack} has {has}. Name one with --{self.role}-table (as schema.table if "
            f"it is in another schema), or give --{self.role}-query."
        )


def cursor_table(
    names: Sequence[str], fetch: Callable[[int], Sequence[Any]], place: str, form: str
) -> RawTable:
    first = fetch(TOP_ROWS)

    def batches(*, is_limited: bool) -> Iterator[Sequence[Any]]:
        rows, count = first, 0
        while rows:
            count += len(rows)
            limits.ROWS.enforce(count * is_limited, place)
            yield rows
            rows = fetch(BATCH_ROWS)

    def read(_row: int, _width: int, wanted: Sequence[int]) -> list[RawColumn]:
        return columns_of(batches(is_limited=True), wanted)

    def stream(_row: int, _width: int, wanted: Sequence[int]) -> Iterator[list[RawColumn]]:
        rest = batches(is_limited=False)
        yield columns_of(islice(rest, PIECE_ROWS // BATCH_ROWS), wanted)
        while len((columns := columns_of(islice(rest, PIECE_ROWS // BATCH_ROWS), wanted))[0]):
            yield columns

    top = [list(names), *([*map(cell_text, row)] for row in first)]
    return RawTable(place, top, read, form, stream=stream)


def double_quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
