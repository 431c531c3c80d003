"""Which column counts the units sold: or holds takings, or none, if each row is one unit."""

import re
from itertools import permutations
from typing import NamedTuple

import numpy as np

from ....core.arrays import Ints
from ...base.wording import listed
from .. import vocabulary as words
from .evidence import NEARLY_ALL, STEADY, agreement, are_close, combined, ratio, scatter, share
from .headings import SOME_STOCK, Topic
from .mapping import ONE_UNIT_A_ROW
from .sample import MOST_COMPARED, Profile, Sample, first, preferring

_FEWEST_ROWS = 20  # from which a pattern is more than chance
_LARGEST_LEAST_LINE = 20  # units; a till's smallest line has fewer
_WIDEST_PRICES = 1.6  # over a product's usual one; two units would cost double
_COUNT_OR_MONEY = words.keys("amount, value")


class Quantity(NamedTuple):
    column: Profile | None  # None if each row is one unit
    divisor: Profile | None = None  # the unit price, if the column holds takings


def quantity_column(sample: Sample, product: Ints, period: Ints) -> Quantity:
    if sample.settings.quantity_column == ONE_UNIT_A_ROW and not sample.header.called(
        ONE_UNIT_A_ROW
    ):
        return Quantity(None)
    if given := sample.named("quantity_column"):
        return _as_named(sample, given, product)
    found = _headed(sample)
    if len(found) != 1 or found[0].key not in words.QUANTITY.likely:
        counts = _proven_counts(sample, product)
        if all(each.speaks_of(Topic.AMOUNT) and each not in counts for each in found):
            found = counts or found  # "Sales" may be money
        found = preferring(found, counts.__contains__)
    if not found:
        revenue = sample.named("revenue_column")
        return (
            _takings(sample, revenue, product) if revenue else _by_values(sample, product, period)
        )
    best, *others = found
    if rivals := [c for c in others if not np.array_equal(c.numbers, best.numbers, equal_nan=True)]:
        return Quantity(sample.propose([best, *rivals], "the quantity", "quantity_column"))
    is_counted = best.speaks_of(Topic.QUANTITY, but=Topic.AMOUNT)
    price = _price_dividing(sample, best, product, is_counted=is_counted)
    if price and is_counted:
        sample.ask(
            f"{best.title} over {price.title} is a whole number, so it seems to hold takings. Name "
            "it with --revenue-column if so, or else with --quantity-column.",
            revenue_column=sample.name_of(best),
        )
    return Quantity(best, price)


def _as_named(sample: Sample, column: Profile, product: Ints) -> Quantity:
    if column is sample.named("revenue_column"):
        return _takings(sample, column, product)
    if price := _price_dividing(sample, column, product):
        sample.say(
            f"{column.title} was read as the units sold, but looks like revenue: divided by "
            f"{price.title} it gives whole numbers. If so, all orders are off: name it with "
            "--revenue-column instead."
        )
    return Quantity(column)


def _headed(sample: Sample) -> list[Profile]:
    """Those under the best of the headings that speak of a quantity."""
    header, revenue = sample.header, sample.named("revenue_column")
    free = [each for each in sample.free if each is not revenue]
    if header.is_standard and "quantity" in header.names:
        return [each for each in free if each.heading == "quantity"][:1]
    free = [c for c in free if not (c.has_sign or re.search(r"(?i)\((?:value|revenue)", c.heading))]
    known = [each for each in free if each.key in words.QUANTITY.likely | words.QUANTITY.possible]
    known = preferring(known, lambda each: each.is_number or not each.examples)
    no_count = Topic.PRICE | Topic.COST | Topic.DISCOUNT | Topic.SHARE | Topic.OF_OTHERS
    worded = [c for c in free if c.is_number and c.speaks_of(Topic.QUANTITY, but=no_count)]
    # Elsewhere than in a forecasting library's table, a "target" is a goal and a "value" money.
    series = {"y", "target", "targetvalue"} if header.having(words.SERIES_DATES) else {"y"}
    tiers = (
        [each for each in known if each.key in words.QUANTITY.likely],
        [each for each in known if not each.speaks_of(Topic.AMOUNT)],
        [each for each in free if each.key in words.OUT_QUANTITIES],
        [each for each in worded if each.key not in words.IN_QUANTITIES],
        known,
        [
            c
            for c in free
            if c.key in (words.SERIES_VALUES if header.having(words.SERIES_IDS) else series)
        ],
    )
    found = preferring(next(filter(None, tiers), []), lambda c: bool(words.NET.search(c.heading)))
    if {each.key for each in found} == {"itemssold", "unitssold"}:
        return [each for each in found if each.key == "unitssold"]  # Square's items are lines
    return found


def _proven_counts(sample: Sample, product: Ints) -> list[Profile]:
    """Those that, times a price, give another column."""
    stock = [each for each in sample.headed(SOME_STOCK) if each.is_number]  # as ERPNext's units
    figures = sample.figures[:MOST_COMPARED] + stock
    spread = {each: scatter(each.numbers, product) for each in figures}

    def is_the_count(one: Profile, other: Profile) -> bool:
        """Of two factors the price is the steadier one; failing that, the count is the smaller."""
        own, theirs = (spread[each] > STEADY for each in (one, other))
        if other.speaks_of(Topic.MONEY) or own != theirs:
            return other.speaks_of(Topic.MONEY) or own
        is_smaller = np.nanmedian(one.numbers) < np.nanmedian(other.numbers)
        return one.is_whole and bool(is_smaller or not other.is_whole)

    def gives(count: Profile, amount: Profile) -> bool:
        is_telling = (count.numbers > 0) & (count.numbers != 1) & (amount.numbers > 0)
        if not is_telling.any() or spread[count] == 0:
            return False
        for price in (each for each in figures if each not in (count, amount)):
            is_product = are_close(count.numbers * price.numbers, amount.numbers)
            if share(is_product, is_telling) > 0.5 and is_the_count(count, price):
                return True
        each = ratio(amount.numbers, count.numbers)
        is_smaller = count.is_whole and (np.median(each[is_telling]) >= 2 or not amount.is_whole)
        return bool(is_smaller) and scatter(each, product) < spread[count] / 3

    pairs = [
        (count, amount)
        for count, amount in permutations(figures, 2)
        if not (count.has_sign or count.speaks_of(Topic.MONEY, but=Topic.QUANTITY))
        if not amount.speaks_of(Topic.QUANTITY, but=Topic.MONEY) and gives(count, amount)
    ]
    amounts = {amount for _, amount in pairs}
    counts = dict.fromkeys(count for count, _ in pairs if count not in amounts)
    return preferring(list(counts), lambda each: each.is_whole)


def _takings(sample: Sample, column: Profile, product: Ints) -> Quantity:
    price = _price_dividing(sample, column, product) or first(_prices(sample, column, product))
    if price is None:
        raise sample.lacking(
            "the quantity, nor for a price to divide the revenue by", "price_column"
        )
    return Quantity(column, price)


def _price_dividing(
    sample: Sample, takings: Profile, product: Ints, *, is_counted: bool = False
) -> Profile | None:
    """A price of which the column holds whole multiples, more often than counts would."""
    for price in _prices(sample, takings, product) if takings.is_number else ():
        units, if_one_more = (ratio(takings.numbers + more, price.numbers) for more in (0, 1))
        is_sale = units > 0
        exact, by_chance = (
            share(np.abs(each - np.round(each)) < 1e-4, is_sale) for each in (units, if_one_more)
        )
        has_cents = share(takings.numbers % 1 > 0, is_sale) > 0.2 and exact > 0.7
        is_varied = is_sale.sum() >= _FEWEST_ROWS and np.unique(units[is_sale]).size > 2
        is_beyond_chance = is_varied and exact > NEARLY_ALL and by_chance < 0.5
        if (has_cents and is_beyond_chance) if is_counted else (has_cents or is_beyond_chance):
            return price
    return None


def _prices(sample: Sample, takings: Profile, product: Ints) -> list[Profile]:
    if given := sample.among(sample.header.called(sample.settings.price_column or "\0")):
        return given
    return [
        each
        for each in sample.figures
        if each is not takings
        if each.speaks_of(Topic.PRICE, but=Topic.COST | Topic.AMOUNT)
        or (each.is_unlabelled and scatter(each.numbers, product) < STEADY)
    ]


def _by_values(sample: Sample, product: Ints, period: Ints) -> Quantity:
    """Without a heading or an amount to go by: the one figure that varies for a product."""
    is_summary = bool(np.isnan(agreement(product, combined(product, period))))
    is_the_only = is_summary and len(sample.figures) == 1
    varying = [each for each in sample.figures if is_the_only or _varies(each, product)]
    for each in list(varying):
        if price := _price_dividing(sample, each, product):
            if not _is_another_price(each, price):
                return Quantity(each, price)
            varying.remove(each)
    found = [each for each in varying if not _is_money(each)]
    if not is_summary:
        found = [each for each in found if np.nanmin(np.abs(each.numbers)) < _LARGEST_LEAST_LINE]
    if len(found) == 1 and _looks_counted(sample, found[0], product, is_summary=is_summary):
        return Quantity(found[0])
    if found:
        found.sort(key=lambda each: not each.is_whole)
        return Quantity(sample.propose(found, "the quantity", "quantity_column"))

    columns = sample.columns.values()
    has_lines = not is_summary or any(
        c.is_time or c.has_times or c.speaks_of(Topic.ORDER) for c in columns
    )
    unread = [c for c in sample.free if c.is_label and c.speaks_of(Topic.QUANTITY | Topic.AMOUNT)]
    doubted = varying + [each for each in unread if re.search(r"\d", "".join(each.examples))]
    if not (has_lines and sample.size) or any(
        c.speaks_of(Topic.AMOUNT | Topic.QUANTITY) for c in doubted
    ):
        hint = f" If each row is one unit, give it {ONE_UNIT_A_ROW}." * has_lines
        raise sample.lacking("the quantity", "quantity_column", hint)
    if doubted:
        sample.ask(
            f"each row seems to be one unit, unless {listed([each.title for each in doubted])} "
            "shows how many. Say which with --quantity-column.",
            quantity_column=ONE_UNIT_A_ROW,
        )
    return Quantity(None)


def _is_another_price(column: Profile, price: Profile) -> bool:
    """Mostly one unit's price and never that of two: they differ by discounts, not by units."""
    units = np.abs(ratio(column.numbers, price.numbers))
    return bool(np.nanmax(units) < _WIDEST_PRICES and not np.allclose(units[units > 0], 1))


def _is_money(column: Profile) -> bool:
    may_count = column.is_whole and column.key in _COUNT_OR_MONEY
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


def _looks_counted(sample: Sample, column: Profile, product: Ints, *, is_summary: bool) -> bool:
    """As opposed to takings in whole coins, an hour or a table's number."""
    if sample.header.index < 0 and len(sample.columns) == 3:
        return True
    is_known = (column.numbers > 0) & (product >= 0)
    if not (column.is_unlabelled and column.is_whole and is_known.any()):
        return False
    values = column.numbers[is_known].astype(np.int64)
    divisors = np.zeros(product.max() + 1, np.int64)
    np.gcd.at(divisors, product[is_known], values)
    kinds, counts = np.unique(values, return_counts=True)
    is_mostly_one = kinds[0] == 1 and counts[0] > 1.5 * counts[1:].max(initial=0)
    return bool(np.median(divisors[divisors > 0]) == 1 and (is_summary or is_mostly_one))
