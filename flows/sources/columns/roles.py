"""The three roles that every demand has: the date, the product and the quantity."""

import re
from itertools import permutations

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ....core.arrays import Floats, Ints
from ...base.wording import listed
from ...settings.option import flag_of
from .. import vocabulary as words
from ..coded import Coded
from ..findings import Findings
from ..layouts.outlines import dated_cells, under_headings
from ..table import Column
from ..values import ids
from ..values.date_spellings import TIME_OF_DAY, bare_month, holds_dates, meanings
from ..values.units import is_a_unit
from .headings import SOME_STOCK, Topic
from .mapping import ONE_UNIT_A_ROW
from .sample import (
    NEARLY_ALL,
    Profile,
    Sample,
    agreement,
    are_close,
    combined,
    ratio,
    scatter,
    share,
)

STEADY = 0.15  # the scatter of a product's price, through rises and discounts
MONEY = Topic.PRICE | Topic.AMOUNT | Topic.COST | Topic.TAX | Topic.DISCOUNT
OF_OTHERS = Topic.PERSON | Topic.LOCATION | Topic.PAYMENT | Topic.OTHER

_NO_FIGURE = Topic.IDENTIFIER | Topic.CALENDAR | Topic.ORDER | Topic.LINE | OF_OTHERS
_MOST_COMPARED = 8  # columns of numbers, each with every pair of the others
_FEWEST_ROWS = 20  # from which a pattern is more than chance


class UnmappedError(Exception):
    """A role has no column to propose. The sample holds the question."""


def lacking(sample: Sample, what: str, option: str, hint: str = "") -> UnmappedError:
    sample.findings.ask(f"{sample.header.lacks(what, option)}{hint}")
    return UnmappedError()


def proposed(sample: Sample, found: list[Profile], what: str, option: str) -> Profile:
    """The first, with a question."""
    titles = listed([each.title for each in found], most=6)
    doubt = f"could be any of the columns {titles}"
    if len(found) == 1:
        doubt = f"seems to be in {titles}, but neither its heading nor its values prove that"
    sample.ask(
        f": {what} {doubt}. Name the right one with {flag_of(option)}.",
        **{option: sample.name_of(found[0])},
    )
    return found[0]


def date_columns(sample: Sample) -> list[Profile]:
    """One column of dates; or a year with its month (and day) or week; or none."""
    settings, header = sample.settings, sample.header
    year = sample.named("year_column") or next(iter(sample.headed(words.YEAR.likely)), None)
    given = sample.named("month_column") or sample.named("date_column")
    roles = (words.DATE, words.DAY, words.WEEK, words.MONTH)
    found = [given] if given else [each for role in roles for each in sample.headed(role.likely)]
    whole = [each for each in found if holds_dates(each.examples, settings.date_format)]
    if header.is_standard and not (given or settings.year_column):
        whole = [each for each in whole if each.heading in ("date", "month")] or whole
    if whole and not (settings.year_column and len(found) > len(whole)):
        return [_one_date(sample, whole)]
    if not (given or settings.year_column) and (whole := _dates_by_values(sample, spelled=True)):
        return whole
    found = found or sample.headed(words.MONTH.possible)
    days, weeks = (sample.headed(role.likely) for role in (words.DAY, words.WEEK))
    parts = [each for each in found if each not in days + weeks + whole]
    if year and parts:
        return [year, parts[0], *[day for day in days if day.is_whole][:1]]
    if year and weeks:
        return [year, weeks[0]]
    if given or (not found and sample.sheets[0].named_month()):
        return [given] if given else []
    found = _dates_by_values(sample, spelled=False) or parts or found
    return found[:1] or sample.headed(words.DATE.possible)[:1] or _year_and_month(sample)


def _dates_by_values(sample: Sample, *, spelled: bool) -> list[Profile]:
    def holds(column: Profile) -> bool:
        is_headed = column.key in words.ANY_DATE or column.speaks_of(Topic.CALENDAR)
        if column.is_date or (spelled and not is_headed):
            return column.is_date
        may_be = is_headed or (column.is_unlabelled and column.distinct > 1)
        return may_be and holds_dates(column.examples, sample.settings.date_format)

    found = list(filter(holds, sample.free))
    of_sales = [each for each in found if not each.speaks_of(OF_OTHERS)]
    listed_ones = [each for each in found if each.key in words.ANY_DATE]
    of_orders = [
        each for each in of_sales if each.speaks_of(Topic.ORDER | Topic.NET | Topic.AMOUNT)
    ]
    if (
        best := [each for each in of_sales if each in listed_ones]
        or of_orders
        or of_sales
        or listed_ones
    ):
        if not listed_ones and _is_a_months_summary(sample):
            sample.ask(
                f" is named for a month and has a row for each product, but {best[0].title} holds "
                "dates. Ignore that column, or name it with --date-column.",
                ignore_column=tuple(map(sample.name_of, found)),
            )
            return []
        return [_one_date(sample, best)]
    if found and not _is_a_months_summary(sample):
        return [proposed(sample, found, "the date", "date_column")]
    return []


def _is_a_months_summary(sample: Sample) -> bool:
    for column in sample.among(sample.header.candidates(words.PRODUCT_ID))[:1]:
        if np.isnan(agreement(column.codes, combined(column.codes, sample.sheet_of_rows))):
            return bool(sample.sheets[0].named_month())
    return False


def _one_date(sample: Sample, found: list[Profile]) -> Profile:
    """Columns that agree leave nothing to ask. The finest is taken."""
    if len(found) == 1:
        return found[0]

    def fineness(column: Profile) -> tuple[bool, bool, int]:
        lengths = {each.length for text in column.examples for each in meanings(text).values()}
        is_timed = any(re.search(TIME_OF_DAY, text) for text in column.examples)
        wants_times = sample.settings.day_starts != "00:00" or bool(sample.settings.timezone)
        is_a_day = "day" in lengths and column.key not in words.MONTH.likely | words.WEEK.likely
        return is_a_day, is_timed == wants_times, int(column.is_filled.sum())

    best = max(found, key=fineness)
    rivals = [each for each in found if each is not best and not _agree(best, each)]
    if not rivals:
        return best
    return proposed(
        sample, sorted([best, *rivals], key=lambda each: each.at), "the date", "date_column"
    )


def _agree(day: Profile, other: Profile) -> bool:
    """Whether the other gives the same day, or its month or week, or the night after it."""
    if other.key in words.WEEK.likely:
        return True
    rows = np.flatnonzero(day.is_filled & other.is_filled).tolist()
    for row in rows[:: len(rows) // 200 + 1]:
        texts = day.labels[row], other.labels[row]
        own, theirs = (meanings(text).values() for text in texts)
        reach = int(any(re.search(r"[T ]0?[0-5]:\d\d(?!.*[Pp][Mm])", text) for text in texts))
        fits = (
            a.start.replace(day=1) == b.start.replace(day=1)
            if b.length == "month" or other.key in words.MONTH.likely
            else abs((a.start - b.start).days) <= (6 if b.length == "week" else reach)
            for a in own
            for b in theirs
        )
        if own and theirs and not any(fits):
            return False
    return True


def _year_and_month(sample: Sample) -> list[Profile]:
    free = [each for each in sample.free if each.examples]
    years = [c for c in free if all(re.fullmatch(r"(?:19|20)\d\d", text) for text in c.examples)]
    months = [c for c in free if 1 < c.distinct <= 12 and all(map(bare_month, c.examples))]
    if not (years and months):
        raise lacking(sample, "the month or date", "date_column")
    months.sort(key=lambda each: (each.is_number, abs(each.at - years[0].at)))
    return [
        proposed(sample, years, "the year", "year_column"),
        proposed(sample, months[:1], "the month", "month_column"),
    ]


def products_across(
    sample: Sample, dates: list[Profile], catalog_ids: pa.Array | None
) -> list[Profile]:
    """The columns that are products, if each row is one date and no heading says otherwise."""
    settings, header = sample.settings, sample.header
    is_pivot = sample.sheets[0].is_pivot
    if not dates or (settings.quantity_column and not is_pivot) or settings.revenue_column:
        return []
    free = [each for each in sample.free if each.heading]
    if settings.id_column not in (None, dates[0].heading) or not sample.sheets[0].size:
        return []
    if not is_pivot and (_headed_quantities(sample) or _headed_products(sample)):
        return []
    calendar = words.YEAR.likely | words.MONTH.likely | words.DAY.likely | words.CALENDAR
    found = [each for each in free if each.is_number or not each.examples]
    names = ids.read_ids(Column.of_values([each.heading for each in found]))
    is_listed = _are_listed(names, catalog_ids)[names.codes].tolist()
    total = re.compile(f"(?i){words.TOTAL}|{words.SUBTOTAL}|all")
    products = [
        each
        for each, listed_ in zip(found, is_listed, strict=True)
        if listed_ or not (each.key in calendar or total.fullmatch(each.heading))
    ]
    periods = combined(*(each.codes for each in dates + sample.headed(words.TIMES)))
    is_once_a_date = np.unique(periods[periods >= 0]).size >= 0.8 * np.count_nonzero(periods >= 0)
    has_more_products = sum(is_listed) > 1 and not any(
        _are_listed(each.labels, catalog_ids).any() for each in free if each.is_label
    )
    is_headless = header.renamed and not is_pivot
    if not products or is_headless or not (is_once_a_date or has_more_products):
        return []
    if totals := [
        each.title for each in found if total.fullmatch(each.heading) and each not in products
    ]:
        sample.say(f"left out the totals in {listed(totals)}.")
    return products


def _are_listed(labels: Coded, catalog_ids: pa.Array | None) -> np.ndarray:
    if catalog_ids is None:
        return np.zeros(len(labels.texts), dtype=bool)
    return np.asarray(ids.catalog_rows(labels.texts, catalog_ids, Findings()) >= 0)


def _headed_products(sample: Sample) -> list[Profile]:
    """Those under the best of the known headings that has any cells."""
    header = sample.header
    if header.is_standard and "product_id" in header.names:
        return sample.among([header.names.index("product_id")])
    tiers = (
        *(words.keys("product id"), words.PRODUCT_ID.likely, words.PRODUCT_ID.possible),
        *words.LAST_RESORT_IDS,
    )
    by_tier = [
        [each for each in sample.headed(tier) if "#" not in each.heading or each.distinct > 9]
        for tier in tiers
    ]
    filled = ([each for each in found if each.examples] for found in by_tier)
    return next(filter(None, (*filled, *(sample.headed(tier) for tier in tiers))), [])


def heading_columns(sample: Sample, dates: list[Profile]) -> tuple[list[Profile], Ints]:
    """The columns in which a product's name heads its rows, and each row's product."""
    none: tuple[list[Profile], Ints] = [], np.empty(0, np.int64)
    if not (dates and sample.header.table.is_laid_out) or sample.header.is_standard:
        return none
    is_dated = dated_cells(dates[-1].labels) if len(dates) == 1 else dates[-1].is_filled
    if not is_dated.any() or is_dated[0]:
        return none
    above = [c for c in sample.columns.values() if c.is_filled[: np.argmax(is_dated)].any()]
    above = [c for c in above if not words.is_number(c.labels[int(np.argmax(c.is_filled))])]
    alone = [c for c in above if c in dates or not (c.is_filled & is_dated).any()]
    named = [
        c
        for c in _headed_products(sample)
        if c.examples and c.key not in ("name", "id", "description")
    ]
    if sample.settings.id_column:
        named = [
            sample.columns[at]
            for at in sample.header.id_columns(sample.settings.id_column, "id_column")
        ]
    if named:
        found = (
            named
            if all(each in alone for each in named)
            or (sample.settings.id_column and all(each in above for each in named))
            else []
        )
    else:
        found = [each for each in alone if not each.heading] or (alone or above)[-1:]
    if not found:
        return none
    products, _ = under_headings([each.labels for each in found], is_dated)
    return found, np.where(products.equals(""), -1, products.codes).astype(np.int64)


def product_columns(
    sample: Sample, period: Ints | None, catalog_ids: pa.Array | None
) -> list[Profile]:
    if given := sample.settings.id_column:
        return [sample.columns[at] for at in sample.header.id_columns(given, "id_column")]
    headed = _headed_products(sample)
    if sample.header.is_standard and headed:
        return headed[:1]
    if catalog_ids is not None and (found := _keyed_as_the_catalog(sample, headed, catalog_ids)):
        return found
    is_vague = any(each.key in ("name", "id", "description", "title", "code") for each in headed)
    if headed and not (is_vague and headed[0].examples):
        rivals = [each for each in headed[1:] if not are_alike(each, headed[0])]
        rivals = [each for each in rivals if each.distinct > 1 or headed[0].distinct == 1]
        if rivals:
            return [proposed(sample, [headed[0], *rivals], "the product id", "id_column")]
        return headed[:1]
    return [_product_by_values(sample, headed, period)]


def are_alike(one: Profile, other: Profile) -> bool:
    """Whether each determines the other, as an id and a name do."""
    a, b = (_whatever_the_spelling(each) for each in (one, other))
    both = agreement(a, b), agreement(b, a)
    return all(each > NEARLY_ALL for each in both) or bool(np.isnan(both).all())


def _whatever_the_spelling(column: Profile) -> Ints:
    loose = column.labels.respelled(pc.utf8_lower(ids.without_apostrophes(column.labels.texts)))
    return np.where(column.is_filled, loose.codes, -1).astype(np.int64)


def _keyed_as_the_catalog(
    sample: Sample, headed: list[Profile], catalog_ids: pa.Array
) -> list[Profile]:
    def known(column: Profile) -> int:
        return int(np.count_nonzero(_are_listed(column.labels, catalog_ids)))

    if found := [each for each in headed if known(each)]:
        return [max(found, key=known)]
    # Small whole numbers are in many a catalog by chance.
    unlikely = MONEY | Topic.QUANTITY | Topic.CALENDAR | Topic.ORDER | OF_OTHERS
    columns = [c for c in sample.free if c.is_label or (c.is_whole and not c.speaks_of(unlikely))]
    counts = {each: known(each) for each in columns}
    found = [c for c, n in counts.items() if n and 2 * n >= min(c.distinct, len(catalog_ids))]
    found.sort(
        key=lambda c: (c.is_number, -counts[c] / (c.distinct + len(catalog_ids) - counts[c]))
    )
    if len(found) > 1 and found[0].is_number and not are_alike(*found[:2]):
        return [proposed(sample, found, "the product id", "id_column")]
    if not found and headed:  # the catalog may join an item and its size
        for each in (each for each in sample.free if each.is_label and each not in headed):
            both = ids.joined([headed[0].labels, each.labels], ids.JOINER, sample.place)
            if np.count_nonzero(ids.catalog_rows(both.texts, catalog_ids, Findings()) >= 0) > 1:
                return [headed[0], each]
    return found[:1]


def _product_by_values(sample: Sample, headed: list[Profile], period: Ints | None) -> Profile:
    """What has a price of its own is a product."""
    unlikely = OF_OTHERS | MONEY | Topic.QUANTITY | Topic.CALENDAR | Topic.ORDER | Topic.LINE
    is_wide = bool(sample.sheets[0].header_dates)

    def may_be(column: Profile) -> bool:
        if column.speaks_of(unlikely) and not column.speaks_of(Topic.PRODUCT):
            return False
        if column.is_number:
            return column.is_whole and not column.speaks_of(MONEY | Topic.QUANTITY)
        return column.is_label and not column.is_status and not all(map(is_a_unit, column.examples))

    found = list(filter(may_be, sample.free))
    if period is not None and np.unique(period).size > 2:  # a receipt has one date, a product many
        found = [each for each in found if agreement(period, each.codes) < 0.5] or found
    found = [each for each in found if each.distinct > 1 or not each.is_number] or found
    found = [each for each in found if not _describes_another(each, found)]
    if not found:
        raise lacking(sample, "the product id", "id_column")
    prices = [] if is_wide else _possible_prices(sample)

    def unexplained(column: Profile) -> float:
        own = (
            scatter(values, column.codes) / overall
            for made_of, values, overall in prices
            if column not in made_of
        )
        most = STEADY if column.is_number else NEARLY_ALL  # a count explains some of an amount
        # Where most values stand alone, as customers do, a few pairs prove little.
        doubt = (column.distinct / max(sample.size, 1)) ** 2
        return min((min(each + doubt, 1) for each in own if each < most), default=1.0)

    scores = {each: unexplained(each) for each in found}
    best = [each for each in found if scores[each] <= min(scores.values()) + 0.05]
    worded = [each for each in found if each.speaks_of(Topic.PRODUCT)]
    worded = [each for each in worded if not each.speaks_of(Topic.CATEGORY | Topic.VARIANT)]
    worded = [each for each in worded if each in best] or worded
    named = [each for each in best if each in headed or each.speaks_of(Topic.NAME)]
    labels = [each for each in best if not each.is_number]
    if period is not None and min(scores.values()) == 1 and not _is_a_months_summary(sample):
        named = named if all(are_alike(each, named[0]) for each in labels if named) else []
    best = worded or named or labels or best
    best.sort(key=lambda each: (-round(np.log(each.distinct or 1), 1), each.at))
    rivals = [each for each in best[1:] if not agreement(each.codes, best[0].codes) > NEARLY_ALL]
    rivals = [each for each in rivals if not are_alike(each, best[0])]
    # Without a price to go by, a spare column of whole numbers may as well be the product.
    others = [each for each in found if each.is_number and each is not best[0]]
    is_headless_trio = len(sample.columns) == 3 and best[0].at < max(c.at for c in sample.free)
    is_proven = (not best[0].is_number or is_wide) and (scores[best[0]] < 0.5 or len(others) < 2)
    if rivals or not (worded or named or is_proven or (is_headless_trio and len(found) == 1)):
        return proposed(sample, [best[0], *rivals], "the product id", "id_column")
    return best[0]


def _describes_another(column: Profile, among: list[Profile]) -> bool:
    """A size or a category says much about the price, but is not the product."""
    others = [c for c in among if c.is_label and not c.speaks_of(Topic.VARIANT | Topic.CATEGORY)]
    if column.speaks_of(Topic.VARIANT):
        return bool(others)
    is_category = column.speaks_of(Topic.CATEGORY)
    return is_category and any(agreement(column.codes, c.codes) > NEARLY_ALL for c in others)


def _possible_prices(sample: Sample) -> list[tuple[tuple[Profile, ...], Floats, float]]:
    """Each column and each quotient of two, with its scatter over the whole sample."""
    figures = figure_columns(sample)[:_MOST_COMPARED]
    money = [each for each in figures if each.speaks_of(MONEY)] or figures
    series: list[tuple[tuple[Profile, ...], Floats]] = [((c,), c.numbers) for c in money]
    series += [
        ((a, b), ratio(a.numbers, b.numbers))
        for a in money
        for b in figures
        if b is not a and (b.is_whole or b.speaks_of(Topic.QUANTITY))
    ]
    everything = np.zeros(sample.size, np.int64)
    scattered = ((*each, scatter(each[1], everything)) for each in series)
    return [each for each in scattered if each[2] > 0.02]


def figure_columns(sample: Sample) -> list[Profile]:
    """The free numbers that could be counts or money."""
    return [
        each
        for each in sample.free
        if each.is_number
        and (
            each.speaks_of(MONEY | Topic.QUANTITY)
            or not (each.speaks_of(_NO_FIGURE) or each.is_serial)
        )
        and not (
            each.speaks_of(Topic.IDENTIFIER)
            and not each.speaks_of(Topic.QUANTITY)
            and each.is_whole
        )
        and not each.speaks_of(Topic.OTHER)
    ]


def _headed_quantities(sample: Sample) -> list[Profile]:
    header = sample.header
    if header.is_standard and "quantity" in header.names:
        return sample.among([header.names.index("quantity")])
    known = sample.among(header.having(words.QUANTITY.likely | words.QUANTITY.possible))
    known = [each for each in known if not re.search(r"(?i)\b(?:value|revenue)\b", each.heading)]
    known = [
        each for each in known if not each.has_sign and each is not sample.named("revenue_column")
    ]
    known = [each for each in known if each.is_number or not each.examples] or known
    is_series = header.having(words.SERIES_IDS | words.SERIES_DATES)
    series = sample.headed(words.SERIES_VALUES if is_series else words.keys("y"))
    worded = [
        each
        for each in sample.free
        if each.speaks_of(Topic.QUANTITY)
        and each.is_number
        and not each.speaks_of(Topic.PRICE | Topic.COST | OF_OTHERS | Topic.DISCOUNT | Topic.SHARE)
        and not (each.has_sign or each.key in words.IN_QUANTITIES)
    ]
    tiers = (
        [each for each in known if each.key in words.QUANTITY.likely],
        [each for each in known if not each.speaks_of(Topic.AMOUNT)],
        sample.headed(words.OUT_QUANTITIES),
        worded,
        known,
        [each for each in series if each.key != "value" or header.having(words.SERIES_IDS)],
    )
    found = next(filter(None, tiers), [])
    found = [each for each in found if words.NET.search(each.heading)] or found
    if {each.key for each in found} == {"itemssold", "unitssold"}:
        return [each for each in found if each.key == "unitssold"]  # Square's items are lines
    return found


def quantity_column(
    sample: Sample, product: Ints, period: Ints
) -> tuple[Profile | None, Profile | None]:
    """The units sold, or none for one a row; or the takings, and the price to divide them by."""
    settings = sample.settings
    if settings.quantity_column == ONE_UNIT_A_ROW and not sample.header.called(ONE_UNIT_A_ROW):
        return None, None
    if given := sample.named("quantity_column"):
        if given is sample.named("revenue_column"):
            return given, _unit_price(sample, given, product)
        if price := _price_dividing(sample, given, product):
            sample.say(
                f"{given.title} was read as the units sold, but looks like revenue: divided by "
                f"{price.title} it gives whole numbers. If so, all orders are off: name it with "
                "--revenue-column instead."
            )
        return given, None
    found = _headed_quantities(sample)
    if len(found) == 1 and found[0].key in words.QUANTITY.likely:
        return found[0], None
    counts = _proven_counts(sample, product)
    if found and all(each.speaks_of(Topic.AMOUNT) and each not in counts for each in found):
        found = counts or found  # as in "Sales"
    if found:
        found = [each for each in found if each in counts] or found
        rivals = [
            c
            for c in found[1:]
            if not np.array_equal(c.codes, found[0].codes)
            or not np.array_equal(c.numbers, found[0].numbers, equal_nan=True)
        ]
        if rivals:
            return proposed(sample, [found[0], *rivals], "the quantity", "quantity_column"), None
        is_vague = found[0].speaks_of(Topic.AMOUNT) or not found[0].speaks_of(Topic.QUANTITY)
        return found[0], _price_dividing(sample, found[0], product) if is_vague else None
    if counts:
        return proposed(sample, counts, "the quantity", "quantity_column") if counts[
            1:
        ] else counts[0], None
    if revenue := sample.named("revenue_column"):
        return revenue, _unit_price(sample, revenue, product)
    return _quantity_by_values(sample, product, period)


def _proven_counts(sample: Sample, product: Ints) -> list[Profile]:
    """Those that, times a price, give another column."""
    stock = [each for each in sample.headed(SOME_STOCK) if each.is_number]  # as ERPNext's units
    figures = figure_columns(sample)[:_MOST_COMPARED] + stock
    is_steady = {each: not scatter(each.numbers, product) > STEADY for each in figures}
    pairs = []
    for count, amount in permutations(figures, 2):
        if count.has_sign or (count.speaks_of(MONEY) and not count.speaks_of(Topic.QUANTITY)):
            continue
        if amount.speaks_of(Topic.QUANTITY) and not amount.speaks_of(MONEY):
            continue
        is_telling = (count.numbers > 0) & (count.numbers != 1) & (amount.numbers > 0)
        if not is_telling.any() or scatter(count.numbers, product) == 0:
            continue
        each = ratio(amount.numbers, count.numbers)
        is_smaller = np.median(each[is_telling]) >= 2
        for price in (c for c in figures if c not in (count, amount)):
            if share(are_close(count.numbers * price.numbers, amount.numbers), is_telling) > 0.5:
                is_cheaper = np.nanmedian(count.numbers) < np.nanmedian(price.numbers)
                is_count = count.is_whole and (not price.is_whole or is_cheaper)
                if (
                    is_steady[price] > is_steady[count]
                    or price.speaks_of(MONEY)
                    or (is_count and is_steady[price] == is_steady[count])
                ):
                    pairs.append((count, amount))
        is_proportional = scatter(each, product) < scatter(count.numbers, product) / 3
        if is_proportional and count.is_whole and (is_smaller or not amount.is_whole):
            pairs.append((count, amount))
    amounts = [amount for _, amount in pairs]
    counts = list(dict.fromkeys(count for count, _ in pairs if count not in amounts))
    return [each for each in counts if each.is_whole] or counts


def _price_dividing(sample: Sample, takings: Profile, product: Ints) -> Profile | None:
    """A price of which the column holds whole multiples, more often than counts would."""
    if not takings.is_number:
        return None
    for price in _unit_prices(sample, takings, product):
        units, by_chance = (ratio(takings.numbers + more, price.numbers) for more in (0, 1))
        is_sale = units > 0
        exact, chance = (
            share(np.abs(each - np.round(each)) < 1e-4, is_sale) for each in (units, by_chance)
        )
        has_cents = share(takings.numbers % 1 > 0, is_sale) > 0.2
        is_rare = exact > NEARLY_ALL and chance < 0.5 and is_sale.sum() >= _FEWEST_ROWS
        if (has_cents and exact > 0.7) or (is_rare and np.unique(units[is_sale]).size > 2):
            return price
    return None


def _unit_prices(sample: Sample, takings: Profile, product: Ints) -> list[Profile]:
    if sample.settings.price_column and sample.header.called(sample.settings.price_column):
        return [sample.columns[sample.header.named(sample.settings.price_column, "price_column")]]
    return [
        each
        for each in figure_columns(sample)
        if each is not takings
        and not each.speaks_of(Topic.COST | Topic.AMOUNT)
        and (
            each.speaks_of(Topic.PRICE)
            or (each.is_unlabelled and scatter(each.numbers, product) < STEADY)
        )
    ]


def _unit_price(sample: Sample, takings: Profile, product: Ints) -> Profile:
    found = _price_dividing(sample, takings, product)
    if found := found or next(iter(_unit_prices(sample, takings, product)), None):
        return found
    raise lacking(sample, "the quantity, nor for a price to divide the revenue by", "price_column")


def _quantity_by_values(
    sample: Sample, product: Ints, period: Ints
) -> tuple[Profile | None, Profile | None]:
    """Without a heading or an amount to go by: the one figure that varies for a product."""
    figures = figure_columns(sample)
    is_summary = np.isnan(agreement(product, combined(product, period)))
    varying = [
        each for each in figures if _varies(each, product) or (is_summary and len(figures) == 1)
    ]
    for each in varying:
        if price := _price_dividing(sample, each, product):
            return each, price
    found = [c for c in varying if not (c.has_sign or c.speaks_of(MONEY & ~Topic.AMOUNT))]
    found = [
        c
        for c in found
        if not c.speaks_of(Topic.AMOUNT) or (c.is_whole and c.key in ("amount", "value"))
    ]
    found = [c for c in found if is_summary or np.nanmin(np.abs(c.numbers)) < _FEWEST_ROWS]
    found.sort(key=lambda each: not each.is_whole)
    if (
        len(found) == 1
        and found[0].is_unlabelled
        and _looks_counted(sample, found[0], product, is_summary)
    ):
        return found[0], None
    if found:
        return proposed(sample, found, "the quantity", "quantity_column"), None
    is_journal = not is_summary or any(
        each.is_time
        or each.speaks_of(Topic.ORDER)
        or any(re.search(TIME_OF_DAY, t) for t in each.examples if each.is_date)
        for each in sample.columns.values()
    )
    unread = [
        c
        for c in sample.free
        if c.is_label
        and c.speaks_of(Topic.QUANTITY | Topic.AMOUNT)
        and re.search(r"\d", "".join(c.examples))
    ]
    if is_journal and not (varying or unread) and sample.size:
        return None, None
    if (
        is_journal
        and varying
        and not any(each.speaks_of(MONEY) or each.has_sign for each in varying)
    ):
        sample.ask(
            f": each row seems to be one unit, unless {listed([c.title for c in varying])} counts "
            "them. Say which with --quantity-column.",
            quantity_column=ONE_UNIT_A_ROW,
        )
        return None, None
    hint = f" If each row is one unit, give it {ONE_UNIT_A_ROW}." * is_journal
    raise lacking(sample, "the quantity", "quantity_column", hint)


def _varies(column: Profile, product: Ints) -> bool:
    """More than a price does: two units would cost double."""
    if column.speaks_of(Topic.DISCOUNT | Topic.TAX | Topic.SHARE):
        return False
    values = np.abs(column.numbers)
    is_known = (values > 0) & (product >= 0)
    order = np.lexsort((values[is_known], product[is_known]))
    own, counts = values[is_known][order], np.unique(product[is_known], return_counts=True)[1]
    apart = np.abs(np.log(own / np.repeat(own[np.cumsum(counts) - (counts + 1) // 2], counts)))
    is_money = column.speaks_of(MONEY) or column.has_sign or not column.is_whole
    is_price = is_money and not (column.is_whole and column.key in ("amount", "value"))
    return bool(own.size) and float(np.mean(apart > (np.log(1.6) if is_price else 0))) > 0.02


def _looks_counted(sample: Sample, column: Profile, product: Ints, is_summary: bool) -> bool:
    """As opposed to takings in whole coins, an hour or a table's number."""
    if sample.header.index < 0 and len(sample.columns) == 3:
        return True
    is_known = (column.numbers > 0) & (product >= 0)
    if not column.is_whole or not is_known.any():
        return False
    values = column.numbers[is_known].astype(np.int64)
    divisors = np.zeros(product.max() + 1, np.int64)
    np.gcd.at(divisors, product[is_known], values)
    if np.median(divisors[divisors > 0]) > 1:
        return False
    kinds, counts = np.unique(values, return_counts=True)
    return bool(is_summary or (kinds[0] == 1 and counts[0] > 1.5 * counts[1:].max(initial=0)))
