"""`shelfrank sql`: a query, a .sql file or a named query on the store."""

from __future__ import annotations

import itertools
import re
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ...sql.named_queries import named_queries, named_query, run_named_query
from ..base.errors import InputError
from ..base.progress import log
from ..base.wording import printable
from ..settings.layers import load_settings
from .options import format_option, settings_options
from .output import print_rows

if TYPE_CHECKING:
    import pyarrow as pa

_MOST_TABLE_ROWS = 1_000
_ASSIGNMENT = re.compile(r"(\w+)=(.*)", re.DOTALL)
_WORD = re.compile(r"\w[\w-]*")


@click.command("sql")
@click.argument("query", required=False)
@click.argument("values", nargs=-1, metavar="[NAME=VALUE]...")
@click.option("--list", "is_listing", is_flag=True, help="List the named queries.")
@click.option("--show", "is_showing", is_flag=True, help="Print a named query's SQL.")
@format_option
@settings_options("store")
def sql(
    query: str | None,
    values: tuple[str, ...],
    is_listing: bool,
    is_showing: bool,
    output_format: str,
    **options: Any,
) -> None:
    """Query the store, read-only.

    QUERY is SQL, a .sql file, - for standard input, or a named query. Each NAME=VALUE is bound,
    as text, to the query's $NAME.

    \b
      shelfrank sql best limit=5
      shelfrank sql history II
      shelfrank sql "select name, verdict from rankings"
    """
    if is_listing:
        rows = [(each.name, each.usage, each.summary) for each in named_queries().values()]
        first = 1 if output_format == "table" else 0
        columns = ("name", "usage", "answers")
        print_rows(columns[first:], [row[first:] for row in rows], output_format)
    elif not query or not query.strip():
        raise InputError("Give SQL, a .sql file or a query's name from `shelfrank sql --list`.")
    elif is_showing:
        print(named_query(query).text, end="")
    else:
        store = load_settings(**options).store
        result = _run(query, values, store)
        if output_format == "table" and _WORD.fullmatch(query):
            result = _without_blank_columns(result)
        _print_result(result, output_format)
        if _WORD.fullmatch(query):
            _mention_assumed_target(result, store)


def _run(query: str, values: Sequence[str], store: str) -> pa.Table:
    from ...sql import Store

    if not _WORD.fullmatch(query):
        text = _text_of(query)
        _refuse_writing_files(text)
        return Store(store).query(text, _parameters(values) or None)
    if query.lower() in ("select", "from", "with", "describe", "show", "summarize"):
        raise InputError(f"The query is only {query!r}. To keep it whole, put SQL in quotes.")
    named = named_query(query)
    required = [parameter.name for parameter in named.parameters if parameter.is_required]
    return run_named_query(Store(store), named.name, **_parameters(values, required))


def _refuse_writing_files(text: str) -> None:
    """The database is opened read-only, but these statements could overwrite a file beside it."""
    import duckdb

    try:
        kinds = {statement.type.name for statement in duckdb.extract_statements(text)}
    except duckdb.Error:
        return  # the store explains what is wrong with it
    if refused := kinds & {"ATTACH", "COPY", "COPY_DATABASE", "EXPORT"}:
        raise InputError(
            f"`shelfrank sql` only reads, so it does not run {min(refused).replace('_', ' ')}. "
            "To save a result, add `--format csv > FILE`."
        )


def _parameters(values: Sequence[str], required: Sequence[str] = ()) -> dict[str, str]:
    """NAME=VALUE pairs. A value without a name goes to the next required parameter."""
    unnamed = iter(required)
    parameters = {}
    for value in values:
        if assignment := _ASSIGNMENT.fullmatch(value):
            parameters[assignment[1]] = assignment[2]
        elif name := next(unnamed, None):
            parameters[name] = value
        else:
            raise InputError(
                f"Cannot place {value!r}. Write a parameter as NAME=VALUE, and put SQL in quotes."
            )
    return parameters


def _text_of(query: str) -> str:
    if query == "-":
        return sys.stdin.read()
    if not query.lower().endswith(".sql"):
        return query
    try:
        return Path(query).read_text(encoding="utf-8-sig")
    except OSError as error:
        if re.match(r"\s*(select|from|with)\s", query, re.IGNORECASE):
            return query
        raise InputError(f"Cannot read the query file {query}: {error.strerror}.") from None
    except UnicodeDecodeError:
        raise InputError(f"{query} is not UTF-8 text. Save it as UTF-8.") from None


def _mention_assumed_target(result: pa.Table, store: str) -> None:
    if "is_target_assumed" in result.column_names and any(result["is_target_assumed"].to_pylist()):
        from ...sql import Store
        from ..reports.statements import assumed_target

        if sentence := assumed_target(Store(store).review().summary):
            log.info("%s", sentence)


def _without_blank_columns(result: pa.Table) -> pa.Table:
    """A named query serves every catalog, and many have no groups or no names."""
    if result.num_rows == 0:
        return result
    return result.select(
        [name for name in result.column_names if result[name].null_count < result.num_rows]
    )


def _print_result(result: pa.Table, output_format: str) -> None:
    if output_format == "table" and result.column_names == ["explain_key", "explain_value"]:
        print(printable("\n".join(result["explain_value"].to_pylist()), keep_lines=True))
        return
    shown = result.slice(0, _MOST_TABLE_ROWS) if output_format == "table" else result
    print_rows(_distinct(result.column_names), _rows_of(shown), output_format)
    if shown.num_rows < result.num_rows:
        log.info(
            f"These are the first {shown.num_rows:,} of {result.num_rows:,} rows. "
            "--format csv prints them all."
        )
    elif result.num_rows == 0:
        log.info("No rows.")


def _rows_of(table: pa.Table) -> Iterator[tuple[Any, ...]]:
    for batch in table.to_batches(max_chunksize=10_000):
        yield from zip(*map(_values_of, batch.columns), strict=True)


def _values_of(column: pa.Array) -> list[Any]:
    try:
        return list(column.to_pylist())
    except (OverflowError, ValueError):  # a date or time that Python cannot hold
        return list(column.cast("string").to_pylist())


def _distinct(names: Sequence[str]) -> list[str]:
    """A join often repeats a column's name, and a JSON object would keep only one of the two."""
    distinct: list[str] = []
    for name in names:
        candidates = (f"{name}_{number}" if number else name for number in itertools.count())
        distinct.append(next(each for each in candidates if each not in distinct))
    return distinct
