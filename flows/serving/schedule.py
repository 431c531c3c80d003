"""Which months are due."""

from collections.abc import Sequence
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

from ...sql import Store
from ..base.months import month_label, month_number
from ..settings.serving import ServingSettings, first_run

_LONGEST_PAUSE_MONTHS = 97  # between two runs on the 29th of February


def month_just_ended(moment: datetime, timezone: str) -> str:
    local = moment.astimezone(ZoneInfo(timezone))
    return month_label(month_number(f"{local:%Y-%m}") - 1)


def last_month_due(now: datetime, serving: ServingSettings) -> str:
    """The month that the schedule's latest run was for, whether or not it took place."""
    zone = ZoneInfo(serving.timezone)
    month = month_number(f"{now.astimezone(zone):%Y-%m}")
    for earlier in range(month, month - _LONGEST_PAUSE_MONTHS, -1):
        start = datetime.strptime(month_label(earlier), "%Y-%m").replace(tzinfo=zone)
        run = first_run(serving.cron, serving.timezone, start)
        # Without the dates, only a month that is over has surely had its run.
        if run <= now if run else earlier < month:
            return month_label(earlier - 1)
    return month_label(month - 1)  # the schedule has yet to begin


def months_reviewed(store: Store, timezone: str) -> list[str]:
    """A review made before its month had ended does not count: its demand was partial."""

    def is_final(month: str) -> bool:
        published_at = store.review(month).summary["published_at"].replace(tzinfo=UTC)
        return month <= month_just_ended(published_at, timezone)

    return list(filter(is_final, store.months()))


def months_to_review(reviewed: Sequence[str], due: str) -> list[str]:
    """The month due, after any that were missed since the last review before it."""
    last = month_number(due)
    earlier = [month_number(month) for month in reviewed if month < due]
    return [month_label(each) for each in range(max(earlier, default=last - 1) + 1, last + 1)]
