"""The settings that only `serve` has."""

import re
from dataclasses import dataclass
from datetime import datetime

from . import option as kinds
from .option import option

DEFAULT_NAME = "default"


def _cron(value: object) -> str:
    from croniter import CroniterError, croniter

    try:
        croniter(kinds.text(value)).get_next(datetime)
    except CroniterError:
        raise ValueError(
            "give minute, hour, day, month and weekday, such as '0 6 1 * *' for the 1st at 06:00"
        ) from None
    return str(value)


def _port(value: object) -> int:
    is_port = kinds.number("a port from 1 to 65535", lambda x: 0 < x < 2**16 and x.is_integer())
    return int(is_port(value))


def _name(value: object) -> str:
    if not re.fullmatch(r"[a-z0-9][a-z0-9-]*", kinds.text(value)):
        raise ValueError("use small letters, digits and hyphens")
    return str(value)


@dataclass(frozen=True, kw_only=True)
class ServingSettings:
    port: int = option(4200, _port, "PORT", "Port of the local Prefect server, if one is needed.")
    cron: str = option("0 6 1 * *", _cron, "CRON", "When to review the month just ended.")
    timezone: str = option(
        "UTC", kinds.time_zone, "ZONE", "Time zone of --cron and of a month's end."
    )
    watch_seconds: float = option(
        10, kinds.not_negative, "SECONDS", "How often to look for new catalog ids. 0 never looks."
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
