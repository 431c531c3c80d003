"""Reading the stock that is on the shelf or on its way."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa

from ...core.arrays import Bools, Floats, Ints
from ..base.arrow import from_numpy, from_texts, take
from ..base.errors import InputError
from ..base.inputs import Catalog, StockCount
from ..base.notices import Remark
from ..base.wording import counted
from ..settings.inputs import InputSettings
from . import vocabulary as words
from .coded import Coded
from .entries import day_label
from .events import id_columns_as_elsewhere
from .findings import Findings, Problem, quoted, rows_listed
from .layouts.header import Header, MissingColumnError, sole_column
from .locations import location_columns
from .source import Source
from .values import ids
from .values.dates import NO_DAY, date_texts, read_dates, without_times
from .values.numbers import NumberColumn, decimal_mark

_QUANTITY = words.role(
    "quantity",
    "on hand, quantity on hand, qty on hand, stock on hand, stock, in stock, inventory, Bestand",
    "qty, units, count, counted, Menge, quantité, cantidad",
)
_OPTIONAL = (
    words.role(
        "expires",
        "expiry, expiry date, expires on, expiration, expiration date, use by, best before,"
        "sell by, last day, MHD, DLC, caducidad",
    ),
    words.role(
        "arrives",
        "arrival, arrival date, arrives on, delivery date, due, due date, eta, Lieferdatum",
    ),
    words.role("location", "store, store id, shop, branch, site, Filiale"),
)
_BLANK = r"-*|n/?a|null|nat|nan|none|never"


@dataclass(frozen=True)
class _Layout:
    header: Header
    ids: list[int]
    columns: dict[str, int]


def _layout(header: Header, settings: InputSettings) -> _Layout:
    product = id_columns_as_elsewhere(header, settings)
    columns = {
        role.name: at for role in (_QUANTITY, *_OPTIONAL) for at in sole_column(header, role)
    }
    columns |= dict(zip(["location"], location_columns(header, settings), strict=False))
    if not product or "quantity" not in columns:
        lacking = "quantity" if product else "product id"
        raise MissingColumnError(
            f"{header.table.place} has no column for the {lacking}. Call the columns 'product_id', "
            "'quantity', 'expires' and 'arrives'; the last two may be left out."
        )
    return _Layout(header, product, columns)


def load_on_hand(
    settings: InputSettings, frame: Any, catalog: Catalog, today: int, findings: Findings
) -> StockCount | None:
    """`today` is the day after the last sales."""
    if frame is None and settings.on_hand is None:
        return None
    source = Source("on-hand", settings, findings, partial(_layout, settings=settings))
    parts = source.read(frame, lambda layout: _load(layout, settings, catalog, today, findings))
    row, quantity, expires, arrives, location = zip(*parts, strict=True)
    return StockCount(
        np.concatenate(row),
        np.concatenate(quantity),
        np.concatenate(expires),
        np.concatenate(arrives),
        pa.concat_arrays(location),
    )


def _load(
    layout: _Layout, settings: InputSettings, catalog: Catalog, today: int, findings: Findings
) -> tuple[Ints, Floats, Floats, Floats, pa.Array]:
    header, place, columns = layout.header, layout.header.table.place, layout.columns
    used = [*layout.ids, *columns.values()]
    described = ", ".join(f"{name} from {header.title(at)}" for name, at in columns.items())
    is_tidy = {*header.names} <= {"product_id", *columns}
    findings.understood(header.summary(described, used), is_obvious=is_tidy)
    read = header.read(used)
    product = ids.joined([ids.read_ids(read[at]) for at in layout.ids], ids.JOINER, place)
    nothing = Coded(from_texts([""]), np.zeros_like(product.codes))
    cells = {role.name: nothing for role in _OPTIONAL}
    cells |= {name: ids.tidied(read[at].coded()) for name, at in columns.items()}
    row = _catalog_rows(product, catalog.product_id, place, findings)

    def refuse(is_bad: Bools, say: Callable[[int], str]) -> None:
        first = header.first_row_number
        if len(bad := np.flatnonzero(is_bad & (row >= 0))):
            others = f" The same goes for {counted(len(bad) - 1, 'more row')}." * (len(bad) > 1)
            findings.refuse(Problem(place, first + int(bad[0]), say(int(bad[0])) + others))

    def cell(name: str, at: int) -> str:
        return f"{quoted(cells[name][at])} in {header.title(columns[name])}"

    counts = NumberColumn(read[columns["quantity"]])
    mark = decimal_mark(counts.spellings, header.table, settings.decimal, findings)
    quantity = counts.read(mark).value
    fix = "Give the units that are there or on order, from 0 up."
    refuse(quantity < 0, lambda at: f"{cell('quantity', at)} is a negative stock. {fix}")
    refuse(~np.isfinite(quantity), lambda at: f"{cell('quantity', at)} is no number. {fix}")

    days = _days([cells["expires"], cells["arrives"]], header, settings, findings)
    for name, day in zip(("expires", "arrives"), days, strict=True):
        fix = f"Write it as {day_label(today)}, or leave it blank."
        is_unread = np.isnan(day) & ~cells[name].matching(_BLANK)
        refuse(is_unread, partial(lambda n, f, at: f"{cell(n, at)} is no date. {f}", name, fix))
    expires, arrives = days
    refuse(
        arrives > expires,
        lambda at: (
            f"it arrives on {quoted(cells['arrives'][at])}, after it expires on "
            f"{quoted(cells['expires'][at])}. Correct one of the two."
        ),
    )

    is_lot = (row >= 0) & (quantity > 0)
    if (is_expired := is_lot & (expires < today)).any():
        findings.notice(
            f"{place}: left out {rows_listed(is_expired, header.first_row_number)}, which expired "
            f"before {day_label(today)}, the day after the last sales."
        )
    if (is_overdue := is_lot & ~is_expired & (arrives < today)).any():
        rows = rows_listed(is_overdue, header.first_row_number)
        findings.notice(f"{place}: {rows}, due before {day_label(today)}, is taken to have come.")
    if (
        is_lot & np.isnan(expires) & ~(arrives >= today) & (catalog.shelf_life[row] < np.inf)
    ).any():
        findings.notice(Remark("Stock with no expiry date is taken to be of the usual ages."))
    kept = np.flatnonzero(row >= 0)
    shop = cells["location"]
    location = shop.texts.take(from_numpy(shop.codes[kept], present=~shop.equals("")[kept]))
    return row[kept], (quantity * ~is_expired)[kept], expires[kept], arrives[kept], location


def _days(
    columns: list[Coded], header: Header, settings: InputSettings, findings: Findings
) -> list[Floats]:
    """NaN where a cell is no date. The columns are read together, in one order of day and month."""
    columns = [without_times(each) for each in columns]
    texts = [text for each in columns for text in date_texts(each, header.table)]
    table = [(header.table.place, texts)]
    (read,) = read_dates(table, settings.date_format, findings)
    if settings.date_format and (read.day == NO_DAY).all():  # the pattern was for the demand alone
        (read,) = read_dates(table, None, findings)
    days = np.where(read.day == NO_DAY, np.nan, read.day)
    return [days[columns[0].codes], days[len(columns[0].texts) + columns[1].codes]]


def _catalog_rows(product: Coded, catalog_ids: pa.Array, place: str, findings: Findings) -> Ints:
    row = ids.catalog_rows(product.texts, catalog_ids, Findings())[product.codes]
    is_stranger = (row < 0) & ~ids.is_blank(product)[product.codes]
    if is_stranger.any():
        strangers = take(product.texts, np.unique(product.codes[is_stranger]))
        described = ids.describe_strangers(strangers, catalog_ids)
        if len(strangers) > 1 and not (row >= 0).any():
            raise InputError(
                f"{place}: none of its ids is in the catalog, which has ids like "
                f"{quoted(catalog_ids[0].as_py())}; the stock has {described}. Use the catalog's."
            )
        findings.notice(
            f"{place}: left out the stock of {counted(len(strangers), 'id')} not in the catalog: "
            f"{described}."
        )
    return np.asarray(row)
