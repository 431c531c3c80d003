"""Database URLs, through SQLAlchemy: one read-only transaction, streamed."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from typing import Any

import sqlalchemy
from sqlalchemy.dialects.postgresql.base import PGInspector
from sqlalchemy.exc import ArgumentError, DBAPIError, NoSuchModuleError, SQLAlchemyError

from ...base.errors import InputError, SourceUnavailableError
from ...base.extras import install_command
from ...settings.secrets import redact, with_password_escaped, without_password
from ..table import RawTable
from .database_rows import Selection, cursor_table

_DRIVERS = {
    "postgres": "postgresql+psycopg",
    "postgresql": "postgresql+psycopg",
    "mysql": "mysql+pymysql",
    "mariadb": "mariadb+pymysql",
}
_EXTRAS = {"psycopg": "postgres", "pymysql": "mysql"}
_MYSQL = ("mysql", "mariadb")
_MYSQL_TIMESTAMP = 7  # the type's code. A DATETIME has no zone
_CONNECT_SECONDS = "20"

# Lost connections, a server that is restarting or full, and conflicts with other sessions.
_PASSING_STATES = ("08", "57P01", "57P02", "57P03", "53300", "40001", "40P01")
_PASSING_MYSQL_CODES = (1040, 1053, 1205, 1213, 2002, 2003, 2006, 2013)
# A connection that never opens has no code, only words.
_PASSING_WORDS = re.compile(
    r"connection refused|timeout expired|timed out|closed the connection|connection reset"
    r"|starting up|shutting down|recovery mode|too many|connection slots|temporary failure"
    r"|unreachable|no route to host|eof detected|not yet accepting|is the server running",
    re.IGNORECASE,
)


@contextmanager
def server_table(location: str, selection: Selection) -> Iterator[RawTable]:
    database = redact(location)
    engine = _engine(location, database)
    connection = None
    try:
        with engine.connect() as connection:
            connection = _read_only(connection)
            has_bare_utc = _set_zone(connection, selection.timezone)
            statement, place = selection.statement(
                database,
                lambda: _tables(sqlalchemy.inspect(connection)),
                # The preparer doubles % for drivers that fill in parameters; none are given.
                lambda name: engine.dialect.identifier_preparer.quote_identifier(name).replace(
                    "%%", "%"
                ),
            )
            streaming = connection.execution_options(stream_results=True, no_parameters=True)
            with streaming.exec_driver_sql(statement) as result:
                fetch = _marked_as_utc(result) if has_bare_utc else result.fetchmany
                yield cursor_table(list(result.keys()), fetch, place, engine.name)
    except SQLAlchemyError as error:
        raise _explained(error, location, database, is_connecting=connection is None) from None
    finally:
        engine.dispose()


def _engine(location: str, database: str) -> sqlalchemy.Engine:
    try:
        url = sqlalchemy.make_url(with_password_escaped(location))
        url = url.set(drivername=_DRIVERS.get(url.drivername, url.drivername))
        if url.get_driver_name() == "psycopg" and "connect_timeout" not in url.query:
            url = url.update_query_dict({"connect_timeout": _CONNECT_SECONDS})
        return sqlalchemy.create_engine(url, poolclass=sqlalchemy.NullPool)
    except NoSuchModuleError:
        raise InputError(
            f"{database} is no kind of database that SQLAlchemy knows here. Install its dialect, "
            "or download the data and name the file."
        ) from None
    except (ArgumentError, ValueError):
        raise InputError(
            f"{database} is not a database URL. Write it as postgresql://user:password@host/name."
        ) from None
    except ImportError as error:
        driver = url.get_driver_name()
        command = install_command(_EXTRAS.get(driver, error.name or driver))
        raise InputError(
            f"Reading {database} needs the {driver} driver. Install it: {command}"
        ) from None


def _read_only(connection: sqlalchemy.Connection) -> sqlalchemy.Connection:
    """Where the database has no such mode, the transaction is still never committed."""
    if connection.dialect.name == "postgresql":
        return connection.execution_options(postgresql_readonly=True)
    if connection.dialect.name in _MYSQL:
        connection.exec_driver_sql("set session transaction read only")
    elif connection.dialect.name == "oracle":
        connection.exec_driver_sql("set transaction read only")
    return connection


def _set_zone(connection: sqlalchemy.Connection, zone: str | None) -> bool:
    """Set the session's zone. Returns whether its timestamps come in UTC without saying so."""
    if connection.dialect.name == "postgresql":  # which would take PGTZ from this machine
        setting = sqlalchemy.text("select set_config('TimeZone', :zone, true)")
        connection.execute(setting, {"zone": zone or "UTC"})
    if connection.dialect.name not in _MYSQL or zone is None:
        return False
    # A server knows zones by name only if someone has loaded them.
    trial = sqlalchemy.text("select convert_tz(now(), '+00:00', :zone) is not null")
    is_known = connection.execute(trial, {"zone": zone}).scalar()
    setting = sqlalchemy.text("set time_zone = :zone")
    connection.execute(setting, {"zone": zone if is_known else "+00:00"})
    return not is_known


def _marked_as_utc(result: sqlalchemy.CursorResult[Any]) -> Callable[[int], list[list[Any]]]:
    is_moment = [column[1] == _MYSQL_TIMESTAMP for column in result.cursor.description]

    def marked(cell: Any, is_moment: bool) -> Any:
        return cell.replace(tzinfo=UTC) if is_moment and isinstance(cell, datetime) else cell

    return lambda count: [list(map(marked, row, is_moment)) for row in result.fetchmany(count)]


def _tables(inspector: sqlalchemy.Inspector) -> list[str]:
    names = inspector.get_table_names() + inspector.get_view_names()
    with suppress(NotImplementedError):
        names += inspector.get_materialized_view_names()
    if isinstance(inspector, PGInspector):
        names += inspector.get_foreign_table_names()
    return names


def _explained(
    error: SQLAlchemyError, location: str, database: str, *, is_connecting: bool
) -> Exception:
    cause = error.orig if isinstance(error, DBAPIError) and error.orig else error
    code = cause.args[0] if cause.args else None
    words = cause.args[-1] if isinstance(code, int) else cause  # MySQL gives a code and its words
    reason = without_password(str(words), location).strip().partition("\n")[0].rstrip(".")
    state = getattr(cause, "sqlstate", None) or getattr(cause, "pgcode", None) or ""
    if (
        getattr(error, "connection_invalidated", False)
        or state.startswith(_PASSING_STATES)
        or code in _PASSING_MYSQL_CODES
        or (is_connecting and _PASSING_WORDS.search(reason))
    ):
        return SourceUnavailableError(f"{database} is not answering: {reason}.")
    if is_connecting:
        return InputError(
            f"Cannot connect to {database}: {reason}. Check the host, database, user and password."
        )
    return InputError(f"Cannot read {database}: {reason}. Give a table, or one SELECT statement.")
