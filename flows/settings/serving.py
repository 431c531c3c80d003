"""The settings that only `serve` has."""

import re
from dataclasses import dataclass
from datetime import datetime

from ..base.prefect_internals import internal
from . import option as kinds
from .inputs import StrPath
from .option import option
from .review import Options

DEFAULT_NAME = "default"
DEFAULT_TIMEZONE = "UTC"


def first_run(cron: str, timezone: str, start: datetime | None = None) -> datetime | None:
    """The schedule's first moment from `start` on, or None if this Prefect does not tell.

    Cron has dialects, so this asks Prefect. Raises ValueError for a schedule that it refuses, or
    that never comes.
    """
    import asyncio

    from prefect.client.schemas.schedules import CronSchedule

    CronSchedule(cron=cron, timezone=timezone)  # its public form checks, but gives no dates
    if (dated := internal("server.schemas.schedules:CronSchedule")) is None:
        return None
    dates: list[datetime] = asyncio.run(dated(cron=cron, timezone=timezone).get_dates(1, start))
    return dates[0]


def _cron(value: object) -> str:
    try:
        first_run(kinds.text(value), DEFAULT_TIMEZONE)
    except ValueError:
        raise ValueError(
            "Prefect cannot follow it. Give minute, hour, day, month and weekday, such as "
            "'0 6 1 * *' for the 1st at 06:00"
        ) from None
    return str(value)


def _time_zone(value: object) -> str:
    zone = kinds.time_zone(value)
    try:
        first_run("@daily", zone)
    except ValueError:
        raise ValueError("Prefect does not know it. Give a zone such as Europe/Oslo") from None
    return zone


def _port(value: object) -> int:
    is_port = kinds.number("a port from 1 to 65535", lambda x: 0 < x < 2**16 and x.is_integer())
    return int(is_port(value))


def _workbook(value: object) -> str:
    if not kinds.text(value).lower().endswith(".xlsx"):
        raise ValueError("name a file that ends in .xlsx")
    return kinds.text(value)


def _name(value: object) -> str:
    if not re.fullmatch(r"[a-z0-9][a-z0-9-]*", kinds.text(value)):
        raise ValueError("use small letters, digits and hyphens")
    return str(value)


@dataclass(frozen=True, kw_only=True)
class ServingSettings:
    port: int = option(4200, _port, "PORT", "Port of the local Prefect server, if one is needed.")
    cron: str = option("0 6 1 * *", _cron, "CRON", "When to review the month just ended.")
    orders_cron: str | None = option(
        None,
        _cron,
        "CRON",
        "When to write the orders to print, as in '0 5 * * *'. By default never.",
    )
    orders_output: str | None = option(
        None,
        _workbook,
        "FILE.xlsx",
        "Where to write them. By default orders.xlsx in the store.",
        is_path=True,
    )
    timezone: str = option(
        DEFAULT_TIMEZONE,
        _time_zone,
        "ZONE",
        "The shop's time zone: of the schedules, of a month's end and, if given, of timestamps.",
    )
    watch_seconds: float = option(
        10, kinds.not_negative, "SECONDS", "How often to look for new products. 0 never looks."
    )
    retry_minutes: float = option(
        60, kinds.positive, "MINUTES", "How soon to try a missed review or introduction again."
    )
    name: str = option(
        DEFAULT_NAME,
        _name,
        "NAME",
        "Names the deployments. Each catalog on a server needs its own.",
    )

    def __post_init__(self) -> None:
        kinds.read_fields(self)


class ServingOptions(Options, total=False):
    """The keywords of `serve`. `--help` describes them."""

    port: int | None
    cron: str | None
    orders_cron: str | None
    orders_output: StrPath | None
    watch_seconds: float | None
    retry_minutes: float | None
    name: str | None
