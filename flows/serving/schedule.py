"""Which months are due."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

from croniter import croniter

from ...sql import Store
from ..base.months import month_label, month_number
from ..settings.serving import ServingSettings


def month_just_ended(moment: datetime, timezone: str) -> str:
    local = moment.astimezone(ZoneInfo(timezone))
    return month_label(month_number(f"{local:%Y-%m}") - 1)


def last_month_due(now: datetime, serving: ServingSettings) -> str:
    """The month that the schedule's latest run was for, whether or not it took place."""
    start = now.astimezone(ZoneInfo(serving.timezone)) + timedelta(seconds=1)
    return month_just_ended(croniter(serving.cron, start).get_prev(datetime), serving.timezone)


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
