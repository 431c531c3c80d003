"""Questioning the columns that are left: each might change what a row counts for."""

import re
from collections import defaultdict
from itertools import chain, compress

import numpy as np

from ....core.arrays import Floats, Ints
from ...base.arrow import matches
from ...base.wording import listed
from .. import vocabulary as words
from ..findings import quoted, quoted_list
from ..layouts.totals import cells_among
from ..values.dates import minutes_of_day
from ..values.ids import tidy_text
from ..values.status_words import NOT_GOODS, VOID_SPELLINGS, Meaning, meanings_of
from ..values.units import is_a_unit
from . import headings
from .evidence import (
    FEWEST_PAIRS,
    NEARLY_ALL,
    STEADY,
    agreement,
    are_close,
    combined,
    pairs_within,
    ratio,
    scatter,
    share,
)
from .headings import Topic
from .mapping import Columns, Condition, StatusColumn, Stock
from .prices import Sold
from .sample import MOST_COMPARED, Profile, RowSample, first

MOST_KINDS = 200  # a column with more values holds no kinds

_OF_OTHER_THINGS = re.compile(
    r"pay|tender|zahl|paiement|pago|customer|client|kunde|member|subscr|account|supplier|vendor"
    r"|product|stock|store|shop|staff|employee|user"
)
_COUNTED = Topic.QUANTITY | Topic.PRODUCT  # as in "Items returned"
_RETURNS = Topic.RETURNED | _COUNTED
_MEASURE = re.compile(r"(?i)[\d.,/]+[ -]?(?:k?g|gr|[cdm]?l|oz|lbs?|cm|in)")
_MONEY_BESIDE = words.keys("gross sales, net sales, discounts, total sales")
_MOST_SIZES = 12
_STRAY_SHARE = 0.05  # of rows on which sales may pass the stock by a miscount


def position(column: Profile | None) -> int | None:
    return None if column is None else column.at


def comparable(text: str) -> str:
    """Letter case, outer spaces and a whole number's decimals do not matter to --where."""
    return re.sub(r"(?<=\d)[.,]00?$", "", tidy_text(text).casefold())


def conditions(sample: RowSample) -> tuple[Condition, ...]:
    values: dict[int, dict[str, set[str]]] = defaultdict(lambda: {"=": set(), "!=": set()})
    for condition in sample.settings.where or ():
        column, sign, value = re.split(r"(!?=)", condition, maxsplit=1)
        values[sample.header.named(column.strip(), "where")][sign].add(comparable(value))
    return tuple(
        Condition(at, frozenset(by["="]), frozenset(by["!="])) for at, by in values.items()
    )


def order_column(sample: RowSample, period: Ints) -> Profile | None:
    """It numbers orders or receipts, each of which has one date."""
    numbered = [
        each
        for each in sample.free
        if re.search(r"\d", "".join(each.examples)) and not (each.is_date or each.is_time)
        if each.distinct > 1
    ]
    dates = np.unique(period).size

    def numbers_orders(column: Profile) -> bool:
        others = Topic.MONEY | Topic.QUANTITY | Topic.CALENDAR | Topic.OF_OTHERS
        is_of_sale = column.speaks_of(Topic.SALE, but=others | Topic.PRODUCT)
        is_worded = column.speaks_of(Topic.ORDER, but=others)
        is_worded |= is_of_sale and column.speaks_of(Topic.IDENTIFIER)
        is_id = column.is_label or column.is_serial
        # One value a date may be a batch; with few rows a date, that does no harm.
        is_many = column.distinct >= max(dates - 1, 10)
        is_many &= column.distinct != dates or column.distinct > sample.size / 10
        is_unknown = column.speaks_of(Topic.STRANGE, but=~(Topic.STRANGE | Topic.IDENTIFIER))
        is_unknown |= column.is_unlabelled
        may_be = is_worded or (is_id and (column.key == "name" or (is_unknown and is_many)))
        return may_be and not agreement(period, column.codes) < NEARLY_ALL

    return first(
        chain(
            (each for each in numbered if re.fullmatch(r"#\w*\d+", each.examples[0])),
            (each for each in numbered if each.key in words.TRANSACTION.likely),
            (each for each in numbered if each.key in words.TRANSACTION.possible),
            filter(numbers_orders, sorted(numbered, key=lambda each: each.distinct)),
        )
    )


def line_column(
    sample: RowSample, sold: Sold, order: Profile | None, quantity: Profile | None
) -> Profile | None:
    """What shows a line to be repeated, as a join does for each payment or rate of tax."""
    if sample.settings.line_column or sample.settings.overlap == "sum":
        return sample.named("line_column")
    orders = [order.codes] if order else []
    for each in (*sample.free, *filter(None, [order])):
        is_worded = each.speaks_of(Topic.LINE, but=Topic.CATEGORY | Topic.MONEY)
        if each.speaks_of(Topic.ORDER) and each.speaks_of(Topic.PRODUCT):  # "Order item id"
            is_worded |= not each.is_told_by(sold.product)
        if is_worded and each.speaks_of(Topic.IDENTIFIER):
            # A "product line" or a till's number is shared by the products of an order.
            has_one_product = not agreement(sold.product, combined(each.codes, *orders)) < 0.98
            if has_one_product and (
                each.distinct > sample.size / 4
                or (order and not agreement(each.codes, order.codes) > NEARLY_ALL)
            ):
                return each
    if order is None or quantity is None:
        return None
    one, other = pairs_within(combined(order.codes, sold.product, sold.period, quantity.codes))
    if one.size < FEWEST_PAIRS:
        return None
    differing = [c for c in sample.free if np.mean(c.codes[one] != c.codes[other]) > NEARLY_ALL]
    rest = [each for each in differing if not each.speaks_of(Topic.PAYMENT | Topic.TAX)]
    numbers_lines = agreement(sold.product, order.codes) == 1
    others = Topic.LOCATION if numbers_lines else Topic.LOCATION | Topic.OTHER
    if any(c.speaks_of(others) or c.is_time or c.is_serial for c in rest):
        return None
    if rest != differing:
        return order
    # A join repeats all the lines of an order, where a cashier rings one up twice.
    is_repeated = np.isin(np.arange(sample.size), [one, other])
    if share(is_repeated, np.isin(order.codes, order.codes[one])) < NEARLY_ALL:
        return None
    if unknown := first(c for c in rest if c.is_unlabelled and c.distinct < MOST_KINDS):
        sample.ask(
            f"rows with the same {order.title}, product and quantity always differ in "
            f"{unknown.title}, as if a join had repeated them. Count each once with "
            "--line-column, or all with --overlap sum.",
            line_column=sample.name_of(order),
        )
    return order if unknown else None


def repeated_totals(
    sample: RowSample, sold: Sold, product: Profile, quantity: Profile
) -> Profile | None:
    """A product's month may have several rows, but only a join makes them all alike."""
    one, other = pairs_within(combined(sold.product, sold.period), sold.units > 1)
    if one.size < 2 * FEWEST_PAIRS or not agreement(quantity.codes, 0 * sold.product) < 0.5:
        return None
    differ = ((each.codes[one] != each.codes[other]).any() for each in sample.columns.values())
    if sample.settings.overlap == "sum" or any(differ):
        return None
    sample.ask(
        "where a product has several rows for a month, they are the same in every column, as if a "
        "join had repeated them. Count each once with --line-column, or all with --overlap sum.",
        line_column=sample.name_of(product),
    )
    return product


def signed_amount(sample: RowSample, sold: Sold) -> Profile | None:
    """A line's amount that is sometimes negative, and so may be all that shows a refund."""
    others = Topic.TAX | Topic.DISCOUNT | Topic.COST | Topic.PAYMENT | Topic.QUANTITY
    return first(
        each
        for each in sample.figures
        if each.speaks_of(Topic.AMOUNT, but=others)
        if share(each.numbers > 0, sold.units > 0) > 0.7
        and (sample.whole.columns[each.at].numbers < 0).any()
    )


def _could_hold_sizes(column: Profile, prices: Floats) -> bool:
    """A weight or a volume may stand under any heading, with its unit or without."""
    if column.speaks_of(Topic.VARIANT):
        return True
    others = Topic.PERSON | Topic.LOCATION | Topic.PAYMENT | Topic.CALENDAR | Topic.ORDER
    if column.speaks_of(others | Topic.PRICE | Topic.DISCOUNT | Topic.TAX):
        return False
    if column.is_label:
        is_measure = all(map(_MEASURE.fullmatch, column.examples))
        return is_measure or not (column.speaks_of(Topic.OTHER) or column.is_status)
    if column.speaks_of(Topic.MONEY | Topic.QUANTITY | Topic.SHARE) or not column.is_whole:
        return False
    is_the_price = share(are_close(column.numbers, prices), prices > 0) > 0.5
    return column.distinct <= _MOST_SIZES and not ((column.numbers < 2).any() or is_the_price)


def variant_column(
    sample: RowSample, product: Ints, prices: Floats, period: Ints
) -> Profile | None:
    """One that splits a product into clearly different prices, which hold side by side."""
    found = [each for each in sample.free if _could_hold_sizes(each, prices)]
    if not found:
        return None
    one, other = pairs_within(product, prices > 0)
    is_apart = np.abs(np.log(prices[one] / prices[other])) > STEADY
    before = scatter(prices, product)
    best, least = None, 0.75 * before
    for column in found:
        # With the dates across, a product has a second row only for a reason.
        is_worded = column.speaks_of(Topic.VARIANT) or (period.max() < 0 and column.is_label)
        if column.distinct > sample.size / 4 and not is_worded:
            continue
        kinds = column.labels.codes.astype(np.int64)
        is_split = is_apart & (kinds[one] != kinds[other])
        has_two = is_worded and (is_split & column.is_filled[one] & column.is_filled[other]).any()
        if np.count_nonzero(is_split) < FEWEST_PAIRS and not has_two:
            continue
        pairs = pairs_within(combined(product, kinds), prices > 0)[0].size
        after = scatter(prices, combined(product, kinds)) if pairs else 0.0
        # A season or a new name comes with a new price, but not beside the old one.
        is_of_its_time = agreement(kinds, combined(product, period)) > 0.99
        is_of_its_time |= agreement(kinds, period) > 0.99
        if is_worded:  # prices that scatter anyway need many pairs
            is_clear = after < min(before, STEADY) / 2 and (pairs > 1 or period.max() < 2)
            is_clear |= (1 - after / before) ** 2 * pairs > FEWEST_PAIRS
        else:
            is_clear = after < min(before / 2, STEADY) and not is_of_its_time
            is_clear &= pairs >= FEWEST_PAIRS
        if after < least and is_clear:
            best, least = column, after
    return best


def location_column(sample: RowSample) -> Profile | None:
    def names_places(column: Profile) -> bool:
        others = Topic.MONEY | Topic.QUANTITY | Topic.CATEGORY | Topic.PERSON | Topic.VARIANT
        if column.speaks_of(Topic.LOCATION, but=others):
            return column.is_whole or not column.is_number
        topics = map(headings.topics_of, column.examples)
        return column.is_label and all(Topic.LOCATION in each for each in topics)

    found = [each for each in sample.free if names_places(each) and each.distinct > 1]
    chosen = {each.at for each in conditions(sample) if len(each.wanted) == 1}
    if not found or any(each.at in chosen for each in found):
        return None
    best = max(found, key=lambda each: (each.distinct, each.is_label))
    values = quoted_list(list(filter(None, best.labels.texts[:4].to_pylist())), total=best.distinct)
    sample.say(
        f"the sales of all locations in {best.title} ({values}) were added up, as for one "
        f"warehouse. To plan each by itself, give --location-column {quoted(sample.name_of(best))}."
    )
    return best


def kinds_of_goods(sample: RowSample, product: Ints) -> list[Profile]:
    """Those that describe the product, and call some a fee, a tip or a voucher."""
    return [
        each
        for each in sample.free
        if each.is_label
        and not each.speaks_of(Topic.PAYMENT | Topic.PERSON | Topic.LOCATION)
        and not each.speaks_of(Topic.ORDER, but=Topic.PRODUCT | Topic.LINE)
        and 0 < matches(each.labels.texts, NOT_GOODS).sum() < each.distinct
        and not agreement(each.codes, product) < 0.98
    ]


def time_column(sample: RowSample, date: Profile) -> Profile | None:
    """With a notice if trade runs on past midnight, and --day-starts does not say so."""
    column = next((each for each in sample.free if each.is_time), None)
    if sample.settings.day_starts != "00:00":
        return column or next(iter(sample.headed(words.TIMES)), None)
    timed = column or date
    is_local = any(re.search(r"\d:\d\d[\d:.]*(?: ?[AP]M)?$", each) for each in timed.examples)
    if is_local and not sample.settings.timezone:
        minutes = minutes_of_day(timed.labels.texts)[timed.labels.codes]
        hours = np.bincount((minutes[minutes > 0] // 60).astype(int), minlength=24)
        if hours[0] and hours[23] and hours[:4].sum() > 0.01 * hours.sum() > hours[4:8].min() * 10:
            sample.say(
                "trade runs on past midnight, and those sales count for the next day. To keep "
                f"them with their evening, give --day-starts 0{4 + np.argmin(hours[4:8])}:00."
            )
    return None


def status_columns(sample: RowSample) -> tuple[StatusColumn, ...]:
    return tuple(filter(None, (_status_column(sample, each) for each in sample.free)))


def _status_column(sample: RowSample, column: Profile) -> StatusColumn | None:
    at, key = column.at, column.key
    if key in headings.FLAGS:
        return StatusColumn(at, "other", headings.FLAGS[key])
    if key in headings.STATUSES:
        return StatusColumn(at, "status")
    if key in headings.TYPES | headings.BARE_TYPES:
        return StatusColumn(at, "type" if key in headings.TYPES else "bare type")
    is_of_payment = column.speaks_of(Topic.PAYMENT) and re.search("stat[uo]|estado", key)
    if _OF_OTHER_THINGS.search(key) and not is_of_payment:
        return None
    if key in headings.VAGUE_KINDS or key.endswith("status"):
        return StatusColumn(at, "other")
    if column.is_number or column.is_date:
        return None
    found = np.array(meanings_of(column.labels.texts[:MOST_KINDS].to_pylist(), key), int)
    rows = found[column.codes[(column.codes >= 0) & (column.codes < MOST_KINDS)]]
    has_sales = np.isin(rows, (Meaning.SALE, Meaning.OUT)).any()
    is_telling = has_sales and 2 * np.count_nonzero(rows > Meaning.PLAIN) > column.is_filled.sum()
    whole = (sheet.columns[at] for sheet in sample.sheets)
    has_voids = Meaning.VOID in found or any(
        c.is_text and cells_among(c, VOID_SPELLINGS).any() for c in whole
    )
    return StatusColumn(at, "other") if is_telling or has_voids else None


def unit_columns(sample: RowSample, is_foreign: bool) -> tuple[int | None, int | None]:
    """The column of units and that of conversion factors. A "unit" may also be a shop."""
    found = sample.headed(headings.UNITS) or [
        each
        for each in sample.free
        if (headings.MAY_BE_UNITS.fullmatch(each.key) and any(map(is_a_unit, each.examples)))
        or (
            is_foreign
            and each.is_label
            and all(t.isalpha() and is_a_unit(t) for t in each.examples)
        )
    ]
    factor = position(first(sample.headed(headings.UNIT_FACTORS))) if found else None
    return position(first(found)), factor


def stock_columns(sample: RowSample, units: Floats) -> Stock:
    sold_out = sample.named("sold_out_column")
    stock = Stock(
        sold_out.at if sold_out else position(first(sample.headed(headings.SOLD_OUT.likely))),
        left=position(first(sample.headed(headings.CLOSING_STOCK))),
    )
    tiers = (headings.OFFERED.likely, headings.OPENING_STOCK, headings.OFFERED.possible)
    found = sample.headed(words.keys("stock"), *tiers, headings.SOME_STOCK)
    if not (column := sample.named("stock_column") or next(iter(found), None)):
        return stock
    if column.key in headings.CLOSING_STOCK:
        return stock._replace(left=column.at)
    received = sample.headed(headings.RECEIVED)[:1] if column.key in headings.OPENING_STOCK else []
    offered = column.numbers + sum(np.nan_to_num(each.numbers) for each in received)
    is_doubted = (
        column.key in headings.SOME_STOCK | headings.OPENING_STOCK
        and not sample.settings.stock_column
    )
    if not (is_doubted and np.count_nonzero(units > offered) > _STRAY_SHARE * units.size):
        return stock._replace(offered=column.at, received=position(first(received)))
    is_left = column.key in headings.SOME_STOCK and stock.left is None
    outcome = "taken for what was left" if is_left else "not taken for the units offered"
    sample.say(f"sales often pass {column.title}, so it was {outcome}.")
    return stock._replace(left=column.at) if is_left else stock


def returns_by_month(sample: RowSample) -> tuple[Columns, ...]:
    """A wide table has a column of returns for each month, or none."""
    returns = [each for each in sample.free if each.speaks_of(Topic.RETURNED, but=Topic.MONEY)]
    found = [
        [c.at for c in returns if re.fullmatch(rf"{month}\D+|\D+{month}", c.key)]
        for month in map(words.header_key, sample.sheets[0].header_dates.values())
    ]
    if not (found and all(found)) or any(sample.columns[own[0]].has_sign for own in found):
        return ()
    return (tuple(own[0] for own in found),)


def returns_columns(
    sample: RowSample, quantity: Profile | None, product: Ints, is_foreign: bool
) -> list[Profile]:
    """What to take off the quantities. They leave the free columns even if they hold money."""
    if given := sample.named("returns_column"):
        return [given]
    own, chosen = quantity.key if quantity else "", {each.at for each in conditions(sample)}
    worded = [c for c in sample.free if c.speaks_of(Topic.RETURNED, but=~_RETURNS)]
    worded = [each for each in worded if not each.key.startswith("is")]  # a yes or no
    found = [each for each in worded if each.speaks_of(_COUNTED) and not each.is_label]
    found = [each for each in found if each.key.startswith(own[:3])] or found  # "Units Refunded"
    vague = [each for each in worded if each.at not in chosen]  # which may as well be money
    found = found or [each for each in vague if each.is_number or not each.examples][:1]
    if quantity and not found:
        unknown = (c for c in sample.free if _could_be_returns(c, quantity))
        found = [
            each
            for each in unknown
            if _is_unpaid(sample, each, quantity, product)
            or (is_foreign and np.mean(np.abs(each.numbers) > 0) < 0.5)
        ][:1]
        if found:
            sample.ask(
                f"{found[0].title} is never above the quantity, and may hold returned units. "
                "Subtract it with --returns-column, or give --ignore-column.",
                returns_column=sample.name_of(found[0]),
            )
            return found
    if len(found) > 1:
        sample.ask(
            f"the returns could be any of the columns {listed([each.title for each in found])}. "
            "Name the right one with --returns-column.",
            returns_column=sample.name_of(found[0]),
        )
    found = found[:1] + (sample.headed(headings.CANCELLED_UNITS)[:1] if "order" in own else [])
    doubts = [_doubt(sample, each, quantity) for each in found]
    sample.take(*found)
    for column, doubt in compress(zip(found, doubts, strict=True), doubts):
        sample.say(
            f"{column.title} was not subtracted, since {doubt}. --returns-column overrules that."
        )
    return [each for each, doubt in zip(found, doubts, strict=True) if not doubt]


def _could_be_returns(column: Profile, quantity: Profile) -> bool:
    if not (column.is_unlabelled and column.is_whole and quantity.is_number):
        return False
    values = np.abs(column.numbers)
    is_within = share(values <= np.abs(quantity.numbers), values > 0) == 1
    in_rows = -quantity.numbers[quantity.numbers < 0].sum()
    has_rows = np.isclose(in_rows, np.nansum(values), rtol=0.2)  # and so is not to be subtracted
    return bool(is_within and not has_rows and np.nanmax(values) > 1)


def _is_unpaid(sample: RowSample, column: Profile, quantity: Profile, product: Ints) -> bool:
    """Whether some amount gives steady prices only once these units are taken off."""
    kept = quantity.numbers - np.abs(np.nan_to_num(column.numbers))
    for amount in (c.numbers for c in sample.figures[:MOST_COMPARED] if c is not column):
        net, gross = (scatter(ratio(amount, each), product) for each in (kept, quantity.numbers))
        if net < min(gross, STEADY) / 10 and not are_close(amount, kept).all():
            return True
    return False


def _doubt(sample: RowSample, column: Profile, quantity: Profile | None) -> str | None:
    """Returns are rare, so all the rows are asked."""
    whole = sample.whole.columns
    returned = np.abs(np.nan_to_num(whole[column.at].numbers))
    is_any = returned > 0
    if not is_any.any():
        return None
    sold = whole[quantity.at].numbers if quantity else np.ones(returned.size)
    if quantity and words.NET.search(quantity.heading):
        return f"{quantity.title} is net already"
    for other in (each for each in sample.free if each is not column and each.is_number):
        if quantity and np.allclose(whole[other.at].numbers, sold + returned, equal_nan=True):
            return f"the quantity is {other.title} less it already"
    has_sign = column.has_sign or matches(whole[column.at].labels.texts, r".*\p{Sc}.*").any()
    if column.speaks_of(_COUNTED) and not has_sign:
        return None
    is_among_money = bool(sample.header.having(_MONEY_BESIDE))
    has_cents = matches(whole[column.at].labels.texts, r".*[.,]\d\d").any() and is_among_money
    has_cents = (has_cents or (returned % 1).any()) and not (sold % 1 > 0).any()
    is_more = share(returned > np.abs(sold), is_any) > 0.5
    if (
        has_sign
        or has_cents
        or (is_more and (is_among_money or returned.sum() > np.nansum(np.abs(sold))))
    ):
        return "it seems to hold money"
    if column.key in headings.FLAGS and returned.max() == 1 and (np.abs(sold[is_any]) > 1).any():
        name = sample.name_of(column)
        sample.ask(
            f"a 1 in {column.title} may mean one unit or the whole row. Give --returns-column "
            f"{quoted(name)} for the one, or --where {quoted(f'{name}!=1')} for the other.",
            where=(f"{name}!=1",),
        )
    return None
