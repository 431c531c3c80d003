"""Finding a table's header among its first rows, and the columns in it."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

from ...base.errors import InputError
from ...settings.option import flag_of
from .. import limits
from ..findings import quoted, quoted_list
from ..table import RawColumn, RawTable
from ..values.ids import tidy_text
from ..vocabulary import (
    KNOWN_HEADERS,
    LAST_RESORT_IDS,
    PRODUCT_ID,
    QUANTITY,
    Role,
    header_key,
)

_Layout = TypeVar("_Layout")
_DEEPEST_HEADER = 50
_STANDARD_HEADERS = (
    {"product_id", "month", "quantity"},
    {"product_id", "date", "quantity"},
    {"product_id", "price", "cost"},
)
_SUMMED = re.compile(r"^sum\((?:\w+\.)?(.+)\)$", re.IGNORECASE)  # a query's SUM(s.qty)
_LINES_OF = re.compile(r"^(?:order|invoice)[ _]lines?(?:_ids)?/", re.IGNORECASE)  # Odoo's paths
_QUALIFIED = re.compile(r".+\[(.+)\]|[^\W\d]\w*\.([^\W\d]\w*)")
_UNIT = re.compile(
    r"[(\[].*[)\]]|[-=+:_ ]+|[$€£¥%#]|[ymd/. -]+|"
    r"(?:in )?(?:units?|pcs|pieces|each|kg|g|t|l|m3|eur|usd|gbp)"
    r"|text|string|id|code|date|month|number|count",
    re.IGNORECASE,
)


class MissingColumnError(InputError):
    """The row lacks a column, so it may not be the header, or the sheet not the one meant."""


@dataclass(frozen=True)
class Header:
    table: RawTable
    index: int  # in table.top; -1 if the rows begin at once
    renamed: Mapping[int, str] = field(default_factory=dict)  # names that the row does not hold
    hidden: frozenset[int] = frozenset()  # columns to read as if they were empty

    @cached_property
    def names(self) -> list[str]:
        names = dict(enumerate(self.table.top[self.index] if self.index >= 0 else []))
        names |= {**self.renamed, **dict.fromkeys(self.hidden, "")}
        return [tidy_text(names.get(at, "")) for at in range(max(names, default=-1) + 1)]

    @cached_property
    def bare_names(self) -> list[str]:
        """Without the table's name, which some tools put before every column's."""
        names = [_SUMMED.sub(r"\1", _LINES_OF.sub("", name)) for name in self.names]
        qualified = [_QUALIFIED.fullmatch(name) for name in names]
        if len(names) > 1 and all(qualified):
            return [each[1] or each[2] for each in qualified if each]
        return names

    @cached_property
    def keys(self) -> list[str]:
        return list(map(header_key, self.bare_names))

    @cached_property
    def is_standard(self) -> bool:
        """Whether it has the documented names, letter for letter. No other column rivals those."""
        return any(names.issubset(self.names) for names in _STANDARD_HEADERS)

    @property
    def first_row_number(self) -> int:
        """What the user calls the row under the header."""
        return self.table.first_row_number + self.index + 1

    def first_cells(self, column: int) -> list[str]:
        """The first cells under a name, one for each row."""
        rows = [] if column in self.hidden else self.table.top[self.index + 1 :]
        return [row[column].strip() if column < len(row) else "" for row in rows]

    def sample(self, column: int) -> list[str]:
        """The same without the blank ones."""
        return list(filter(None, self.first_cells(column)))

    def holds_words(self, column: int) -> bool:
        """Whether it starts with text in which there is no figure at all."""
        sample = self.sample(column)
        return bool(sample) and not re.search(r"\d", "".join(sample))

    def title(self, column: int) -> str:
        return quoted(self.names[column]) if self.names[column] else f"column {column + 1}"

    def read(self, columns: list[int]) -> dict[int, RawColumn]:
        """All the cells under these names."""
        wanted = list(dict.fromkeys(columns))
        cells = self.table.read(self.index + 1, len(self.names), wanted)
        limits.ROWS.enforce(len(cells[0]), self.table.place)
        return dict(zip(wanted, cells, strict=True))

    def pieces(self, columns: list[int]) -> Iterator[dict[int, RawColumn]]:
        """The same, some rows at a time where the format allows it, and so without a limit."""
        if self.table.stream is None:
            yield self.read(columns)
            return
        for cells in self.table.stream(self.index + 1, len(self.names), columns):
            yield dict(zip(columns, cells, strict=True))

    def has_units_row(self, columns: list[int]) -> bool:
        """Whether the row under the names holds units or rules, such as (kg) or -----."""
        row = [cell.strip() for row in self.table.top[self.index + 1 :][:1] for cell in row]
        own = [row[column] for column in columns if column < len(row)]
        is_unit = [bool(_UNIT.fullmatch(cell)) for cell in row if cell]
        return any(own) and all(is_unit) and not re.search(r"\d", "".join(own))

    def summary(self, columns_used: str, used: list[int]) -> str:
        where = f", header in row {self.first_row_number - 1}" if self.index > 0 else ""
        is_used = set(used)
        rest = [name for column, name in enumerate(self.names) if name and column not in is_used]
        unused = f" Not used: {quoted_list(rest, most=8)}." if rest else ""
        return f"{self.table.place} ({self.table.form}{where}): {columns_used}.{unused}"

    def having(self, keys: Iterable[str]) -> list[int]:
        wanted = frozenset(keys)
        return [column for column, key in enumerate(self.keys) if key in wanted]

    def called(self, name: str) -> list[int]:
        """The columns with that heading; or the one with that number, as in 'column 3'."""
        exact = [column for column, own in enumerate(self.names) if own == tidy_text(name)]
        number = re.fullmatch(r"column ?(\d{1,5})", name.strip().lower())
        numbered = [int(number[1]) - 1] if number and 0 < int(number[1]) <= len(self.names) else []
        return exact or self.having({header_key(name)} - {""}) or numbered

    def named(self, name: str, option: str) -> int:
        """The column that an option names."""
        found = self.called(name)
        if not found:
            raise MissingColumnError(
                f"{self.table.place} has no column {quoted(name)}, which {flag_of(option)} "
                f"names. {self._inventory()}"
            )
        return self.only(found, quoted(name), option)

    def find(
        self, role: Role, given: str | None, option: str, taken: Iterable[int] = ()
    ) -> int | None:
        if given:
            return self.named(given, option)
        found = self.candidates(role, taken)
        return self.only(found, f"the {role.name.replace('_', ' ')}", option) if found else None

    def candidates(self, role: Role, taken: Iterable[int] = ()) -> list[int]:
        if self.is_standard and role.name in self.names:
            own = [at for at, name in enumerate(self.names) if name == role.name]
            if not set(own) & set(taken):
                return own
        tiers = [role.likely, role.possible]
        if role is PRODUCT_ID:
            tiers += LAST_RESORT_IDS
        excluded = set(taken)
        if role is not QUANTITY:  # the documented name wins; two counts are always a doubt
            tiers.insert(0, frozenset({header_key(role.name)}))
        by_tier = [[at for at in self.having(tier) if at not in excluded] for tier in tiers]
        if role is PRODUCT_ID:  # a till exports its SKU column even if the shop has no SKUs
            by_tier = [list(filter(self.sample, found)) for found in by_tier] + by_tier
        return next(filter(None, by_tier), [])

    def id_columns(self, given: str | None, option: str, taken: Iterable[int] = ()) -> list[int]:
        if given and given not in self.names:
            return [self.named(name, option) for name in re.split(r"\s*,\s*", given.strip(" ,"))]
        found = self.find(PRODUCT_ID, given, option, taken)
        return [] if found is None else [found]

    def only(self, found: list[int], what: str, option: str) -> int:
        if len(found) == 1:
            return found[0]
        names = [self.names[column] for column in found]
        fix = f"Name one with {flag_of(option)}" if len(set(names)) > 1 else "Rename all but one"
        raise InputError(
            f"{self.table.place}: {what} could be any of the columns "
            f"{quoted_list(names, most=6)}. {fix}."
        )

    def lacks(self, what: str, option: str) -> MissingColumnError:
        return MissingColumnError(
            f"{self.table.place} has no column for {what}. {self._inventory()} Name the right "
            f"one with {flag_of(option)}."
        )

    def _inventory(self) -> str:
        return f"Its columns are {quoted_list(list(filter(None, self.names)), most=12)}."


def find_layout(table: RawTable, interpret: Callable[[Header], _Layout]) -> _Layout:
    """The layout under the first row that works as a header."""
    depth = _DEEPEST_HEADER if table.is_laid_out else 1
    rows = [index for index, row in enumerate(table.top[:depth]) if "".join(row).strip()]
    if not rows:
        raise MissingColumnError(f"{table.place} is empty. Export it again.")
    # Rows that are narrower than the table are more likely titles, and are tried last.
    widths = [sum(bool(cell.strip()) for cell in row) for row in table.top]
    usual_width = sorted(filter(None, widths))[len(list(filter(None, widths))) // 2]
    failures = []
    for index in sorted(rows, key=lambda index: widths[index] < usual_width - 1):
        header = Header(table, index)
        try:
            return interpret(header)
        except MissingColumnError as error:
            words = sum(bool(key) and not key[0].isdigit() for key in header.keys)
            failures.append(((len(header.having(KNOWN_HEADERS)), words), error))
    raise max(failures, key=lambda failure: failure[0])[1]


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
