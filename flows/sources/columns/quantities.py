"""Which column counts the units sold: or holds takings, or none, if each row is one unit."""

import re
from functools import cache, partial
from itertools import permutations
from typing import NamedTuple

import numpy as np

from ....core.arrays import Floats, Ints
from ...base.wording import listed
from .. import vocabulary as words
from .baskets import COUNT_IN_TEXT
from .evidence import (
    FEWEST_PAIRS,
    NEARLY_ALL,
    STEADY,
    agreement,
    combined,
    pairs_within,
    ratio,
    scatter,
    share,
    whole_multiples,
)
from .headings import SOME_STOCK, Topic
from .mapping import ONE_UNIT_A_ROW
from .sample import MOST_COMPARED, Profile, RowSample, first, preferring

_FEWEST_ROWS = 20  # from which a pattern is more than chance
_LARGEST_LEAST_LINE = 20  # units; a till's smallest line has fewer
_COARSEST_WEIGHT = 10  # hundredths: scales may show only tenths
_WIDEST_PRICES = 1.6  # over a product's usual one; two units would cost double
_COUNT_OR_MONEY = words.keys("amount, value")
_COUNTING = Topic.QUANTITY | Topic.SALE | Topic.PRODUCT | Topic.LINE | Topic.NET | Topic.IDENTIFIER
_COUNTING |= Topic.GOODS
_TOTALS = Topic.AMOUNT | Topic.SALE | Topic.STRANGE
_VAGUE = re.compile(
    r"(?i)sold|vend|count|cnt|volume|demand|jumlah|anzahl|orders"
    r"|(?<![a-z])(?:per|pro|par|por|of|nb)(?![a-z])"
)
_HINT = f" If each row is one unit, give it {ONE_UNIT_A_ROW}."
_SURE = 3  # points, from which a column is likelier to count than each row to be one unit
_LISTED = 6  # those of a heading such as "Quantity"


class Quantity(NamedTuple):
    column: Profile | None  # None if each row is one unit
    divisor: Profile | None = None  # the unit price, if the column holds takings
    is_priced_by_catalog: bool = False  # it holds takings, and only the catalog has prices


def quantity_column(sample: RowSample, product: Ints, period: Ints) -> Quantity:
    header, revenue = sample.header, sample.named("revenue_column")
    if sample.settings.quantity_column == ONE_UNIT_A_ROW and not header.called(ONE_UNIT_A_ROW):
        return Quantity(None)
    if given := sample.named("quantity_column"):
        return _as_named(sample, given, product)
    is_standard = header.is_standard and "quantity" in header.names
    points = {sample.columns[header.names.index("quantity")]: _LISTED} if is_standard else {}
    points = {c: n for c, n in (points or _points(sample, product, period)).items() if c != revenue}
    most = max(points.values(), default=0)
    if most < _SURE and revenue and (most <= 0 or _unit_price(sample, revenue, product)):
        return _takings(sample, revenue, product)
    for each in (each for each in sample.figures if _varies(each, product)) if most < _SURE else ():
        if (price := _price_dividing(sample, each, product)) and not _is_another_price(each, price):
            return Quantity(each, price)
    if most <= 0 and (weighed := _weighed(sample, product, period)):
        sample.say(
            f"{weighed.title} was read as the quantity sold, though it has two decimals. If it is "
            "money, all orders are off: export the units, or name it with --revenue-column."
        )
        return Quantity(weighed)
    if most <= 0:
        return _one_unit_a_row(sample, list(points), product, period)
    is_large = most == 1 and all(share(c.numbers >= 10, c.is_filled) > 0.5 for c in points)
    money = {each.at for each in sample.figures if _is_money(each)}
    is_large &= not any(money & {each.at - 1, each.at + 1} for each in points)
    if is_large and not (sample.is_foreign or _is_a_grid(product, period)):
        raise sample.lacking("the quantity", "quantity_column", _HINT)  # an age would look the same
    leaders = [each for each in points if points[each] == most]
    is_likeliest = not leaders[1:] or leaders[0].speaks_of(Topic.QUANTITY) or most > _SURE
    choose = partial(sample.choose, least=_SURE, guesses=most > 1 and is_likeliest)
    best = choose(points, "the quantity", "quantity_column", is_same=_are_equal)
    is_counted = best.speaks_of(Topic.QUANTITY, but=Topic.AMOUNT)
    price = _price_dividing(sample, best, product, is_counted=is_counted)
    if price and is_counted:
        sample.ask(
            f"{best.title} over {price.title} is a whole number, so it seems to hold takings. Name "
            "it with --revenue-column if so, or else with --quantity-column.",
            revenue_column=sample.name_of(best),
        )
    return Quantity(best, price)


def _weighed(sample: RowSample, product: Ints, period: Ints) -> Profile | None:
    """A summary's "Sales" of 12.34 may be kilos, unless a product's are multiples of a price."""
    is_summary = np.isnan(agreement(product, combined(product, period)))
    if not is_summary or _has_orders(sample):
        return None
    named = (c for c in sample.figures if c.key in words.QUANTITY.possible and not c.has_sign)
    return first(c for c in named if _usual_divisor(100 * c.numbers, product) <= _COARSEST_WEIGHT)


def _has_orders(sample: RowSample) -> bool:
    return any(c.speaks_of(Topic.ORDER, but=Topic.CALENDAR) for c in sample.columns.values())


def _usual_divisor(values: Floats, product: Ints) -> float:
    """The median of the products' greatest common divisors."""
    is_known, divisors = (values > 0) & (product >= 0), np.zeros(product.max() + 1, np.int64)
    np.gcd.at(divisors, product[is_known], np.rint(values[is_known]).astype(np.int64))
    return float(np.median(divisors[divisors > 0])) if divisors.any() else np.nan


def _are_equal(one: Profile, other: Profile) -> bool:
    return np.array_equal(one.numbers, other.numbers, equal_nan=True)


def _as_named(sample: RowSample, column: Profile, product: Ints) -> Quantity:
    if column is sample.named("revenue_column"):
        return _takings(sample, column, product)
    if price := _price_dividing(sample, column, product):
        sample.say(
            f"{column.title} was read as the units sold, but looks like revenue: divided by "
            f"{price.title} it gives whole numbers. If so, all orders are off: name it with "
            "--revenue-column instead."
        )
    return Quantity(column)


def _points(sample: RowSample, product: Ints, period: Ints) -> dict[Profile, int]:
    """The evidence for each column that could count the units."""
    worded = [each for each in sample.free if _worded_points(sample, each)]
    worded = preferring(worded, lambda each: each.is_number or not each.examples)
    found = {each: _worded_points(sample, each) for each in worded}
    is_plain = not any(each.is_unlabelled for each in sample.figures)
    if len(found) == 1 and max(found.values()) >= _LISTED and is_plain:
        return found
    if sample.header.index < 0 and len(sample.columns) == 3:
        return dict.fromkeys(sample.figures, _SURE)
    found |= _unworded_points(sample, list(found), product, period)
    counts = _proven_counts(sample, product)
    if max(found.values(), default=0) >= _SURE:
        counts = [c for c in counts if c.is_figure or c.key in SOME_STOCK]
    factors = {each for both in sample.multiplications for each in both} if counts else set()
    points = {}
    for each in dict.fromkeys((*found, *counts)):
        if each in counts:
            points[each] = found.get(each, 0) + 3
        elif each not in factors or found[each] >= _LISTED:
            is_a_pack = each.is_told_by(product) and share(each.numbers > 1, each.is_filled) > 0.5
            is_a_pack &= each.distinct > 1 and not each.speaks_of(Topic.SALE)
            points[each] = found[each] - 2 * is_a_pack
    # One that is mostly blank has a part of the sales at best, such as one month's.
    fullest = max((c.is_filled.sum() for c in points if points[c] >= _SURE), default=0)
    points = {each: own for each, own in points.items() if 2 * each.is_filled.sum() >= fullest}
    return dict(sorted(points.items(), key=lambda item: not item[0].is_whole))


def _unworded_points(
    sample: RowSample, worded: list[Profile], product: Ints, period: Ints
) -> dict[Profile, int]:
    is_grid, figures, found = _is_a_grid(product, period), sample.figures, {}
    is_one_unit = any(c.speaks_of(Topic.AMOUNT) and c.is_told_by(product) for c in figures)
    recurs_little = pairs_within(product)[0].size < 2 * FEWEST_PAIRS
    price = first(each for each in figures if each.speaks_of(Topic.PRICE))
    others = figures[:MOST_COMPARED]
    for each in (each for each in sample.free if each not in worded and _may_count(each, period)):
        may_vary = _varies(each, product) or (recurs_little and each.is_whole and each.distinct > 1)
        is_the_only = is_grid and figures == [each]
        if not (is_the_only or (may_vary and not _is_the_days(each, product, period))):
            continue
        own = _counted_points(each, product, is_grid=is_grid and each.is_figure)
        if is_grid and any(c.speaks_of(Topic.QUANTITY) for c in worded):
            own = min(own, 1)  # such as last month's, or a moving average
        own += own > 0 and each.key == "amount" and bool(price)
        is_hinted = _is_a_number(each) or (each.speaks_of(Topic.QUANTITY) and not figures)
        if each.is_figure or is_hinted or own > 1:
            own += own == 1 and each.is_whole and any(_steadies(each, c, product) for c in others)
            found[each] = own - (not (each.is_figure or is_hinted)) - is_one_unit
    for each in (c for c in figures if price and not worded and c.is_whole and not c.has_sign):
        is_below = (
            price and np.mean((each.numbers > 0) & (2 * each.numbers < price.numbers)) > 1 / 3
        )
        if is_below and each.speaks_of(Topic.AMOUNT, but=~_TOTALS):  # as no takings could be
            found[each] = _SURE - each.speaks_of(Topic.STRANGE)
    return found


def _may_count(column: Profile, period: Ints) -> bool:
    """A word that is not known may outweigh those that are, as in "item_cnt_day"."""
    if column.is_figure:
        describes = column.speaks_of(Topic.VARIANT | Topic.CATEGORY, but=Topic.STRANGE)
        return not (_is_money(column) or column.speaks_of(Topic.SHARE) or describes)
    if _is_a_number(column) and column.is_whole:  # unless each has one date, as an order does
        return agreement(period, column.codes) < 0.5
    is_unsure = column.speaks_of(Topic.STRANGE | Topic.QUANTITY, but=Topic.IDENTIFIER | Topic.MONEY)
    return is_unsure and column.is_whole


def _is_a_number(column: Profile) -> bool:
    """Of units, or of the row: such a heading does not say which."""
    if re.match(r"(?i)(?:no|number|#)\W", column.heading) and column.speaks_of(Topic.STRANGE):
        return True
    return column.heading == "#" or column.key in ("number", "num", "no", "nombre", "order")


def _steadies(count: Profile, amount: Profile, product: Ints) -> bool:
    """Whether a product's amounts scatter clearly less when divided by the count."""
    before, each = scatter(amount.numbers, product), ratio(amount.numbers, count.numbers)
    return bool(np.mean(each > 1) > 0.5 and scatter(each, product) < 0.7 * before)


def _is_the_days(column: Profile, product: Ints, period: Ints) -> bool:
    """As the heat is, or the number of guests: the same for all of a date's products."""
    one, other = pairs_within(period, column.numbers > 1)
    is_same = (column.codes[one] == column.codes[other])[product[one] != product[other]]
    is_common = np.mean((column.numbers > 1) & (period >= 0)) > 0.5
    return bool(is_common and is_same.size >= FEWEST_PAIRS and is_same.mean() > NEARLY_ALL)


def _worded_points(sample: RowSample, column: Profile) -> int:
    header, key = sample.header, column.key
    if column.has_sign or re.search(r"(?i)\((?:value|revenue)", column.heading):
        return 0
    is_net = bool(words.NET.search(column.heading))
    if key in words.QUANTITY.likely:  # Square's items are lines
        is_lesser = key == "itemssold" and "unitssold" in header.keys
        # Beside what was sold, what was ordered is the shop's own order.
        is_lesser |= column.speaks_of(Topic.ORDER) and any("sold" in each for each in header.keys)
        return _LISTED + 2 * is_net - 2 * is_lesser
    # Elsewhere than in a forecasting library's table, a "target" is a goal and a "value" money.
    series = {"y", "target", "targetvalue"} if header.having(words.SERIES_DATES) else {"y"}
    if key in (words.SERIES_VALUES if header.having(words.SERIES_IDS) else series):
        return _SURE
    if key in words.QUANTITY.possible and column.speaks_of(Topic.AMOUNT):  # "Sales" may be money
        values = column.numbers[column.numbers > 0]
        is_cents = np.isclose(values, values.round(2), rtol=0, atol=1e-6) & (values % 0.25 > 0)
        is_money = 2 * is_cents.sum() > values.size or (_has_orders(sample) and not column.is_whole)
        return 0 if is_money else _SURE
    if key in words.QUANTITY.possible | words.OUT_QUANTITIES:
        return _SURE + 1 if column.is_number or not column.examples else 0
    no_count = Topic.PRICE | Topic.COST | Topic.DISCOUNT | Topic.SHARE | Topic.OF_OTHERS
    no_count |= Topic.VARIANT
    is_sent = column.speaks_of(Topic.SENT, but=Topic.CALENDAR | Topic.MONEY)
    if is_sent and column.speaks_of(Topic.QUANTITY):
        return column.is_number * _SURE
    if key in words.IN_QUANTITIES or not column.speaks_of(Topic.QUANTITY, but=no_count):
        return 0
    if column.speaks_only_of(_COUNTING):
        return column.is_number * (_SURE + 1 + max(2 * is_net, column.speaks_of(Topic.SALE)))
    # "Cups sold" and "Pizza qty" count sales, but "Bottle volume" and "Order count" need not.
    is_vague = _VAGUE.search(column.heading) or column.speaks_of(Topic.GOODS)
    if column.speaks_of(Topic.SALE, but=Topic.AMOUNT) or not is_vague:
        return column.is_number * _SURE
    return column.is_number * (2 - column.speaks_of(Topic.ORDER))


def _counted_points(column: Profile, product: Ints, *, is_grid: bool) -> int:
    """Under a heading that says nothing. A till's lines are small, and mostly of one unit."""
    is_known = (column.numbers > 0) & (product >= 0)
    if min(np.mean(column.numbers < 0), np.mean(column.numbers > 0)) > 1 / 3:
        return -1  # a difference
    if not is_grid and (np.mean(column.numbers == 0) > 0.5 or column.counts_lines):
        return -1
    if not (column.is_whole and is_known.any()):
        return int(is_grid or (np.abs(column.numbers) < _LARGEST_LEAST_LINE).any())
    if is_grid:  # but for takings in whole coins
        return _SURE if column.is_unlabelled and _usual_divisor(column.numbers, product) == 1 else 1
    values = column.numbers[is_known]
    return int(values.min() < _LARGEST_LEAST_LINE) + int(np.mean(values == 1) > 0.4)


def _is_a_grid(product: Ints, period: Ints) -> bool:
    """Whether most products have one row for most dates, so that a row is no single sale."""
    cells = combined(product, period)
    is_known = cells >= 0
    size = np.unique(product[is_known]).size * np.unique(period[is_known]).size
    return bool(np.unique(cells[is_known]).size == is_known.sum() > size / 2)


def _proven_counts(sample: RowSample, product: Ints) -> list[Profile]:
    """Those that, times a price, give another column."""
    figures = sample.figures[:MOST_COMPARED]

    @cache
    def spread(column: Profile) -> float:
        return scatter(column.numbers, product)

    def is_the_count(one: Profile, other: Profile) -> bool:
        """Of two factors the price is the steadier one; failing that, the count is the smaller."""
        if one.speaks_of(Topic.QUANTITY) != other.speaks_of(Topic.QUANTITY):
            return one.speaks_of(Topic.QUANTITY)
        if one.speaks_of(Topic.PRICE):
            return False
        if _is_money(other) or (spread(one) > STEADY) != (spread(other) > STEADY):
            return _is_money(other) or spread(one) > STEADY
        is_smaller = np.nanmedian(one.numbers) < np.nanmedian(other.numbers)
        return _is_mostly_whole(one) and bool(is_smaller or not _is_mostly_whole(other))

    def may_count(column: Profile) -> bool:
        return column.speaks_of(Topic.QUANTITY) or not _is_money(column)

    def gives_a_price(count: Profile, amount: Profile) -> bool:
        each = ratio(amount.numbers, count.numbers)
        is_telling = (count.numbers > 0) & (count.numbers != 1) & (each > 0)
        if not (is_telling.any() and spread(count) > 0):
            return False
        # Takings over their cost are steady too, but alike for all products.
        is_priced = np.median(each[is_telling]) >= 2 and scatter(each, 0 * product) > 2 * STEADY
        if not (count.is_whole or is_priced):
            return False
        is_smaller = np.median(each[is_telling]) >= 2 or not amount.is_whole
        return is_smaller and scatter(each, product) < min(spread(count), spread(amount)) / 3

    pairs = [
        (count, amount)
        for *factors, amount in sample.multiplications
        for count, price in permutations(factors)
        if is_the_count(count, price)
        if _worded_points(sample, count) >= _SURE or not count.is_told_by(product)
        if may_count(count)
        or (price.speaks_of(Topic.PRICE) and count.speaks_only_of(Topic.AMOUNT | Topic.SALE))
    ] or [pair for pair in permutations(figures, 2) if may_count(pair[0]) and gives_a_price(*pair)]
    pairs = [
        (count, amount)
        for count, amount in pairs
        if count in sample.free
        if not (amount.key in words.QUANTITY.likely or count.speaks_of(Topic.SHARE))
    ]
    amounts = {amount for _, amount in pairs}
    counts = dict.fromkeys(count for count, _ in pairs if count not in amounts)
    return preferring(list(counts), lambda each: each.is_whole)


def _takings(sample: RowSample, column: Profile, product: Ints) -> Quantity:
    if (price := _unit_price(sample, column, product)) is None:
        if sample.settings.catalog:
            return Quantity(column, is_priced_by_catalog=True)
        raise sample.lacking(
            "the quantity, nor for a price to divide the revenue by", "price_column"
        )
    return Quantity(column, price)


def _unit_price(sample: RowSample, takings: Profile, product: Ints) -> Profile | None:
    """Without a heading for it, the values must show it."""
    prices = _prices(sample, takings, product)
    headed = (each for each in prices if sample.settings.price_column or not each.is_unlabelled)
    return _price_dividing(sample, takings, product) or first(headed)


def _price_dividing(
    sample: RowSample, takings: Profile, product: Ints, *, is_counted: bool = False
) -> Profile | None:
    """A price of which the column holds whole multiples, more often than counts would."""
    for price in _prices(sample, takings, product) if takings.is_number else ():
        units = ratio(takings.numbers, price.numbers)
        is_sale, (exact, by_chance) = units > 0, whole_multiples(takings.numbers, price.numbers)
        has_cents = share(takings.numbers % 1 > 0, is_sale) > 0.2 and exact > 0.7
        is_varied = is_sale.sum() >= _FEWEST_ROWS and np.unique(units[is_sale]).size > 2
        is_beyond_chance = is_varied and exact > NEARLY_ALL and by_chance < 0.5
        if (has_cents and is_beyond_chance) if is_counted else (has_cents or is_beyond_chance):
            return price
    return None


def _prices(sample: RowSample, takings: Profile, product: Ints) -> list[Profile]:
    if given := sample.among(sample.header.called(sample.settings.price_column or "\0")):
        return given
    return [
        each
        for each in sample.figures
        if each is not takings
        if each.speaks_of(Topic.PRICE, but=Topic.COST | Topic.AMOUNT)
        or (each.is_unlabelled and scatter(each.numbers, product) < STEADY)
        if share(each.numbers > 0, takings.numbers > 0) > 0.5
    ]


def _one_unit_a_row(
    sample: RowSample, doubted: list[Profile], product: Ints, period: Ints
) -> Quantity:
    """Where no column seems to count. It is sure if rows are single sales and nothing varies."""
    columns = sample.columns.values()
    is_journal = any(c.is_time or c.has_times or c.speaks_of(Topic.ORDER) for c in columns)
    is_journal |= any(c.speaks_of(Topic.SALE) and c.speaks_of(Topic.IDENTIFIER) for c in columns)
    has_lines = is_journal or not np.isnan(agreement(product, combined(product, period)))
    is_priced = all(c.speaks_of(Topic.PRICE, but=Topic.AMOUNT) for c in sample.figures)
    has_lines |= is_priced and any(c.speaks_of(Topic.PERSON) for c in columns)
    unread = [c for c in sample.free if c.is_label and c.speaks_of(Topic.QUANTITY | Topic.AMOUNT)]
    has_units = any(re.search(r"\d", "".join(each.examples)) for each in unread) or any(
        2 * sum(bool(COUNT_IN_TEXT.search(text)) for text in each.examples) > len(each.examples)
        for each in columns
    )
    orders = [c.codes for c in sample.free if c.speaks_of(Topic.ORDER, but=Topic.MONEY)]
    for each in (c for c in sample.figures if _is_money(c) and _varies(c, product)):
        if not any(map(each.is_told_by, orders)):
            is_amount = each.speaks_of(Topic.AMOUNT)
            has_units |= _has_multiples(each, product) or (is_amount and not is_journal)
            doubted += [each] * is_amount
    if has_units or not sample.size or (_is_a_grid(product, period) and not has_lines):
        hint = _HINT * has_lines
        if sample.settings.catalog and (takings := first(filter(_is_money, sample.figures))):
            hint += f" If {takings.title} holds takings, name it with --revenue-column."
        raise sample.lacking("the quantity", "quantity_column", hint)
    counts = [c for c in sample.free if c.speaks_of(Topic.QUANTITY, but=Topic.MONEY) and c.is_whole]
    counts = [each for each in counts if _varies(each, product)]
    factors = (each for *both, _ in sample.multiplications for each in both)
    counts += [each for each in factors if not _is_money(each)]
    doubted = list(dict.fromkeys(doubted + counts))
    if doubted or not has_lines:
        is_likely = not (counts or any(c.speaks_of(Topic.QUANTITY | Topic.AMOUNT) for c in doubted))
        unless = f", unless {listed([c.title for c in doubted])} shows how many" * bool(doubted)
        sample.ask(
            f"each row seems to be one unit{unless}. Say so, or name the column that counts, with "
            "--quantity-column.",
            **{"quantity_column": ONE_UNIT_A_ROW} if is_likely else {},
        )
    return Quantity(None)


def _has_multiples(money: Profile, product: Ints) -> bool:
    """Whether a product's larger amounts are mostly twice or three times its least."""
    is_known = (money.numbers > 0) & (product >= 0)
    least = np.full(product.max() + 1, np.inf)
    np.minimum.at(least, product[is_known], money.numbers[is_known])
    units = money.numbers[is_known] / least[product[is_known]]
    is_whole = np.abs(units - np.round(units))[units > _WIDEST_PRICES] < 0.02
    return bool(is_whole.sum() > max(is_whole.size / 2, 1))


def _is_another_price(column: Profile, price: Profile) -> bool:
    """Mostly one unit's price and never that of two: they differ by discounts, not by units."""
    units = np.abs(ratio(column.numbers, price.numbers))
    return bool(np.nanmax(units) < _WIDEST_PRICES and not np.allclose(units[units > 0], 1))


def _is_mostly_whole(column: Profile) -> bool:
    """A few goods may go by weight."""
    return share(column.numbers % 1 == 0, ~np.isnan(column.numbers)) > NEARLY_ALL


def _is_money(column: Profile) -> bool:
    is_suffixed = column.key[:-1] in words.QUANTITY.possible  # as SalesU and SalesD are
    may_count = column.is_whole and (column.key in _COUNT_OR_MONEY or is_suffixed)
    return column.has_sign or (column.speaks_of(Topic.MONEY) and not may_count)


def _varies(column: Profile, product: Ints) -> bool:
    """About its product's median, and more than a price does if it could be one."""
    values = np.abs(column.numbers)
    is_known = (values > 0) & (product >= 0)
    if column.speaks_of(Topic.DISCOUNT | Topic.TAX | Topic.SHARE) or not is_known.any():
        return False
    ordered = values[is_known][np.lexsort((values[is_known], product[is_known]))]
    counts = np.unique(product[is_known], return_counts=True)[1]
    medians = np.repeat(ordered[np.cumsum(counts) - (counts + 1) // 2], counts)
    widest = _WIDEST_PRICES if _is_money(column) or not column.is_whole else 1
    return bool(np.mean(np.abs(np.log(ordered / medians)) > np.log(widest)) > 0.02)
