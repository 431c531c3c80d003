"""Which of a catalog's columns hold what."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from ...base.arrow import from_texts
from ...base.wording import listed
from ...settings.inputs import InputSettings
from .. import vocabulary as words
from ..columns.headings import Topic, topics_of
from ..findings import Findings
from ..layouts.header import Header, MissingColumnError, sole_column
from ..layouts.sheets import Sheet, Sheets
from ..locations import location_columns
from ..table import RawColumn
from ..values import ids
from ..values.currencies import CODES, CURRENCY
from .supply import supply_columns
from .vocabulary import CONTENTS, MIN_ORDER, PACK_SIZE, SELLING_PERIOD, period_named

MONEY = (
    *(words.PRICE, words.COST, words.DISPOSAL_COST, words.SHORTAGE_COST, words.TARGET_PROFIT),
    words.SALVAGE_VALUE,
)
_SOUNDS_OTHER = "dispos|short|salv|hold|stor|lab"  # than a product's price or cost
_MOST_LABELS = 60  # of the demand's columns
COUNTS = (PACK_SIZE, MIN_ORDER)
REQUIRED = ("price", "cost")  # without --margin

# A column under a name that was not recognised would otherwise be passed over unnoticed.
_SOUNDS_RELEVANT = "cost|price|profit|target|dispos|short|salv|pack|minord|period|shelflife"


@dataclass(frozen=True)
class CatalogLayout:
    header: Header
    ids: list[int]
    amounts: dict[str, int]
    texts: dict[str, int]  # such as name, peer_group, selling_period, currency and location
    required: tuple[str, ...]
    keys: list[int]  # other columns that could be the id, if the demand has their values

    @property
    def is_complete(self) -> bool:
        return all(name in self.amounts for name in self.required)


def catalog_layout(header: Header, settings: InputSettings) -> CatalogLayout:
    id_columns = _id_columns(header, settings)
    amounts: dict[str, int] = {}
    for role in (*map(_also_with_currency, MONEY), *COUNTS):
        option = f"{role.name}_column"
        given = getattr(settings, option, None)
        taken = [*id_columns, *amounts.values()]
        if role.name not in REQUIRED:  # such as a 'target' of "women", or a 'disposal' of "compost"
            synonyms = header.having((role.likely | role.possible) - {words.header_key(role.name)})
            taken += filter(header.holds_words, synonyms)
        if role in COUNTS:
            taken += (at for at in header.candidates(role) if _holds_contents(header, at))
            found = next(iter(sole_column(header, role, taken)), None)
        else:
            worded = _worded(header, role.name, taken) if not given else []
            found = header.find(role, given, option, taken) if len(worded) != 1 else worded[0]
        if found is not None:
            amounts[role.name] = found
    others = [at for at in header.candidates(SELLING_PERIOD) if not _holds_periods(header, at)]
    kinds = {
        "selling_period": sole_column(header, SELLING_PERIOD, others),
        "currency": header.candidates(CURRENCY)[:1],
        "location": location_columns(header, settings),
    }
    texts = {name: at for name, columns in kinds.items() for at in columns}
    texts |= supply_columns(header)
    if settings.name_column:
        texts["name"] = header.named(settings.name_column, "name_column")
    elif names := header.candidates(words.NAME, id_columns):
        texts["name"] = names[0]
    keys = [
        at
        for at in range(len(header.names))
        if at not in (*id_columns, *amounts.values(), *kinds["location"])
        and not topics_of(header.names[at])
        & (Topic.PRICE | Topic.COST | Topic.QUANTITY | Topic.OTHER)
        and 2 * len(set(header.sample(at))) > len(header.first_cells(at))
        and not (header.is_standard or settings.catalog_id_column or id_columns[1:])
    ]
    if not id_columns and not (keys and amounts):
        raise header.lacks("the product id", "catalog_id_column")
    required = ("price",) if settings.margin else REQUIRED
    layout = CatalogLayout(header, id_columns, amounts, texts, required, keys)
    below = header.table.top[header.index + 1 :] if header.table.is_laid_out else []
    if not layout.is_complete and any(
        words.header_key(cell) in words.PRICE.likely for row in below[:50] for cell in row
    ):
        raise header.lacks("the price", "price_column")  # a title: the real header is below
    if settings.group_by:
        texts["peer_group"] = header.named(settings.group_by, "group_by")
    return layout


def _also_with_currency(role: words.Role) -> words.Role:
    """As in 'price_eur'."""
    own = words.header_key(role.name)
    return replace(role, possible=role.possible | {own + code.lower() for code in CODES})


def _holds_contents(header: Header, column: int) -> bool:
    sample = header.sample(column)
    return 2 * sum(bool(CONTENTS.search(text)) for text in sample) > len(sample)


def _holds_periods(header: Header, column: int) -> bool:
    """Under any name but the documented one, a 'sales period' may be "Summer"."""
    if header.keys[column] == words.header_key(SELLING_PERIOD.name):
        return True
    return any(period_named(text) is not None for text in header.sample(column))


def _id_columns(header: Header, settings: InputSettings) -> list[int]:
    if settings.id_column and not settings.catalog_id_column:
        try:
            return header.id_columns(settings.id_column, "id_column")
        except MissingColumnError:
            pass  # the option was for the demand alone
    found = header.id_columns(settings.catalog_id_column, "catalog_id_column")
    if not found and not header.table.is_laid_out and header.names[:1] == [""]:
        return [0]  # a frame's unnamed index
    return found


def keyed_as_the_demand(
    layout: CatalogLayout, columns: dict[int, RawColumn], demand: Sheets | None
) -> CatalogLayout:
    """The id is the column that shares its values with the demand. Its heading breaks a tie."""
    sheets = demand()[:3] if demand and layout.keys else []
    coded = words.PRODUCT_ID.likely
    has_codes = [any(map(each.header.sample, each.header.having(coded))) for each in sheets]
    if any(has_codes) and any(layout.header.keys[at] in coded for at in layout.ids):
        return layout
    sold = [each for sheet in sheets for each in _first_labels(sheet)]

    def shared(at: int) -> int:
        own, counts = ids.read_ids(columns[at]).texts, [0]
        for each in sold:
            count = int(np.count_nonzero(ids.catalog_rows(each, own, Findings()) >= 0))
            counts.append(count * (at in layout.ids or 2 * count >= min(len(each), len(own))))
        return max(counts)

    counts = {at: shared(at) for at in layout.ids + layout.keys} if sold else {}
    best = max(counts, key=counts.__getitem__, default=None)
    if best is not None and counts[best] > 2 * max((counts[at] for at in layout.ids), default=0):
        texts = {name: at for name, at in layout.texts.items() if (name, at) != ("name", best)}
        names = dict(zip(["name"], filter(layout.header.holds_words, layout.ids), strict=False))
        return replace(layout, ids=[best], texts=names | texts)
    if not layout.ids and layout.keys[1:]:
        raise layout.header.lacks("the product id", "catalog_id_column")
    return replace(layout, ids=layout.ids or layout.keys)


def _first_labels(sheet: Sheet) -> list[pa.Array]:
    """The distinct first cells of each column that could name products, and the headings."""
    header = sheet.header
    figures = Topic.QUANTITY | Topic.PRICE | Topic.AMOUNT | Topic.CALENDAR | Topic.ORDER
    figures |= Topic.LOCATION | Topic.PERSON
    topics = {at: topics_of(name) for at, name in enumerate(header.names[:_MOST_LABELS])}
    columns = [at for at, own in topics.items() if Topic.PRODUCT in own or not own & figures]
    if named := header.candidates(words.PRODUCT_ID):  # then other numbers match only by chance
        columns = [
            at
            for at in columns
            if at in named
            or Topic.PRODUCT in topics[at]
            or not all(map(words.is_number, header.sample(at)))
        ]
    cells = [header.sample(at) for at in columns if at not in sheet.header_dates]
    return [from_texts(list(dict.fromkeys(each))) for each in (*cells, header.names) if each]


def _worded(header: Header, role: str, taken: list[int]) -> list[int]:
    """Where no heading is a known one: those that speak of a price or a cost, and nothing else."""
    wanted = {"price": Topic.PRICE, "cost": Topic.COST}.get(role)
    if not wanted or header.candidates(words.PRICE if role == "price" else words.COST, taken):
        return []
    harmless = Topic.PRODUCT | Topic.CENTS | Topic.NET | Topic.GROSS | Topic.TAX | Topic.PRICE
    harmless |= Topic.SALE | Topic.STRANGE
    others = {key for each in MONEY[2:] for key in each.likely}
    return [
        at
        for at, name in enumerate(header.names)
        if wanted in topics_of(name)
        and not topics_of(name) & ~(harmless | wanted)
        and not (at in taken or header.holds_words(at) or header.keys[at] in others)
        and not re.search(_SOUNDS_OTHER, header.keys[at])
    ]


def describe_layout(layout: CatalogLayout, findings: Findings) -> None:
    header = layout.header
    roles = {"product_id": layout.ids[0], **layout.texts, **layout.amounts}
    sources = {name: header.title(at) for name, at in roles.items()}
    sources["product_id"] = listed([header.title(at) for at in layout.ids], most=5)
    is_tidy = all(header.names[at] == name for name, at in roles.items() if name != "peer_group")
    unused = (key for at, key in enumerate(header.keys) if at not in roles.values())
    is_tidy &= not any(re.search(_SOUNDS_RELEVANT, key) for key in unused)
    used = ", ".join(f"{name.replace('_', ' ')} from {title}" for name, title in sources.items())
    findings.understood(header.summary(used, [*layout.ids, *roles.values()]), is_obvious=is_tidy)
