"""Where a table of events keeps its dates, names and products."""

from contextlib import suppress
from dataclasses import dataclass

from ...base.wording import listed
from ...settings.inputs import InputSettings
from .. import vocabulary as words
from .header import Header, MissingColumnError
from .unnamed_roles import sole_column

_START = words.role(
    "date",
    "start, start date, date start, starts, starts at, starts on, begin, begins, begin date, from,"
    "from date, date from, valid from, first day, event date, promo start, promotion start, Beginn,"
    "Startdatum, von, gültig ab, début, date de début, du, inicio, fecha de inicio, desde,"
    "data inizio, dal, 开始日期",
    ",".join(words.DATE.likely | words.DAY.likely | words.WEEK.likely | words.MONTH.likely),
)
_END = words.role(
    "end_date",
    "end, date end, ends, ends at, ends on, finish, to, to date, date to, until, through, thru,"
    "valid to, valid until, last day, promo end, promotion end, Ende, Enddatum, bis, gültig bis,"
    "fin, date de fin, au, fecha de fin, fecha fin, hasta, fim, fine, data fine, al, 结束日期",
)
_NAME = words.role(
    "event",
    "event name, promotion, promo, promotion name, promo name, holiday, holiday name, campaign,"
    "campaign name, occasion, Ereignis, Aktion, Feiertag, événement, evento, promoción, 活动",
    "name, event type, type, kind, title, subject, label, description, Bezeichnung, nom, nombre",
)
_PRODUCT = words.role(
    "product_id",
    ",".join(words.PRODUCT_ID.likely),
    ",".join(words.PRODUCT_ID.possible - {"code"} | words.keys("product name, item name")),
)


@dataclass(frozen=True)
class EventLayout:
    header: Header
    dates: list[int]  # the first day, and perhaps the last
    name: list[int]  # none if all rows are of one kind
    ids: list[int]  # none if all rows are for all products

    def describe(self) -> str:
        dates, name, ids = (
            listed([self.header.title(at) for at in columns], most=5)
            for columns in (self.dates, self.name, self.ids)
        )
        events = f"events from {name}" if name else "one kind of event"
        return (
            f"{events}, dates from {dates}, {f'product ids from {ids}' if ids else 'all products'}"
        )

    @property
    def is_tidy(self) -> bool:
        return {*self.header.names} <= {"date", "end_date", "event", "product_id"}


def event_layout(header: Header, settings: InputSettings) -> EventLayout:
    start = sole_column(header, _START)
    if not start:
        raise MissingColumnError(
            f"{header.table.place} has no column for the date. Call it 'date', and the others "
            "'event', 'end_date' and 'product_id'; those two may be left out."
        )
    # Of a name and a description, the first says enough.
    name = header.candidates(_NAME)[:1]
    return EventLayout(
        header, start + sole_column(header, _END), name, _id_columns(header, settings)
    )


def _id_columns(header: Header, settings: InputSettings) -> list[int]:
    """Those that name the products in the other inputs, if it has them."""
    for option in ("catalog_id_column", "id_column"):
        if given := getattr(settings, option):
            with suppress(MissingColumnError):
                return header.id_columns(given, option)
    return sole_column(header, _PRODUCT)
