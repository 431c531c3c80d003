"""Which column has the price that the shop keeps, and which the cost."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from ....core.arrays import Bools, Floats, Ints
from ...base.wording import listed
from .. import vocabulary as words
from .evidence import (
    NEARLY_ALL,
    STEADY,
    are_close,
    combined,
    in_mixed_groups,
    pairs_within,
    ratio,
    scatter,
    share,
)
from .headings import Topic
from .mapping import MoneyColumn, Per, Rate
from .sample import Profile, Sample

_LEAST_KEPT = 0.4  # of a price, after discounts and tax
_LEAST_BEFORE_TAX = 0.75
_SHARED_TOTALS = 0.3  # of rows, where only the date and the total itself show an order


@dataclass(frozen=True)
class Sold:
    """What the sample's rows are known to hold."""

    product: Ints
    units: Floats
    order: Ints | None
    period: Ints

    @property
    def is_alone(self) -> Bools:
        """In its order."""
        order = np.arange(self.units.size) if self.order is None else self.order + 1
        return np.asarray(np.bincount(order)[order] == 1)


@dataclass(frozen=True)
class Candidate:
    column: Profile
    money: MoneyColumn
    each: Floats  # for one unit; NaN where the row does not show it


def prices_and_costs(sample: Sample, sold: Sold) -> tuple[Candidate | None, Candidate | None]:
    named = {each: _named(sample, f"{each}_column") for each in ("price", "revenue", "cost")}
    figures = [each for each in sample.figures if (np.abs(each.numbers) > 0).any()]
    figures = [each for each in figures if each not in named.values()]
    headed = sorted(filter(_names_takings, figures), key=_preference)
    costs = [c for c in figures if c.speaks_of(Topic.COST) and not c.speaks_of(Topic.SHARE)]
    costs = sorted(costs, key=lambda each: each.key not in words.COST.likely)
    costs = [each for each in costs if not _is_another_cost(each)]
    price = cost = None
    if column := named["price"] or named["revenue"]:
        price = _candidate(column, sold, named="unit" if named["price"] else "line")
    elif headed:
        price = _kept(sample, [_candidate(each, sold) for each in headed], figures, sold)
    elif paid := [each for each in costs if each.key == "itemcost"]:  # WooCommerce's word
        price, costs = _candidate(paid[0], sold), [each for each in costs if each not in paid]
    elif not sample.sheets[0].header_dates:
        price, cost = _by_values(sample, [each for each in figures if each.is_unlabelled], sold)
    if column := named["cost"] or next(iter(costs), None):
        is_of_line = bool(price and price.money.per != "unit") and column.key in ("cost", "cogs")
        cost = _candidate(column, sold, is_of_line=is_of_line)
    if (
        price
        and cost
        and not named["cost"]
        and share(are_close(price.each, cost.each), price.each > 0) > NEARLY_ALL
    ):
        sample.say(f"{cost.column.title} only repeats the price, and was not taken for the cost.")
        cost = None
    return price, cost


def possible_prices(sample: Sample, sold: Sold) -> Iterator[Floats]:
    """What a unit may have cost on each row, before it is known what the products are."""
    figures = sample.figures
    headed = sorted(filter(_names_takings, figures), key=_preference)
    for column in headed[:2] or [each for each in figures if each.is_unlabelled][:5]:
        amount = np.abs(column.numbers)
        yield from (amount, ratio(amount, sold.units))
        if sold.order is not None:
            yield np.where(sold.is_alone, ratio(amount, sold.units), np.nan)


def _named(sample: Sample, option: str) -> Profile | None:
    name = getattr(sample.settings, option)
    is_the_catalogs = name and sample.settings.catalog and not sample.header.called(name)
    return None if is_the_catalogs else sample.named(option)


def _names_takings(column: Profile) -> bool:
    if column.speaks_of(Topic.COST | Topic.SHARE | Topic.OF_OTHERS):
        return False
    if column.speaks_of(Topic.TAX | Topic.DISCOUNT):  # "Tax amount", but "Amount without tax"
        is_rate = "rate" in column.key
        return column.speaks_of(Topic.NET | Topic.GROSS | Topic.PRICE) and not is_rate
    if column.speaks_of(Topic.QUANTITY) and not column.speaks_of(Topic.PRICE) and column.is_whole:
        return False
    is_bare = column.speaks_of(Topic.NET | Topic.GROSS) or column.has_sign
    return (
        is_bare or column.speaks_of(Topic.PRICE | Topic.AMOUNT) or column.key in words.PRICE.likely
    )


def _is_another_cost(column: Profile) -> bool:
    others = (words.DISPOSAL_COST, words.SHORTAGE_COST)
    return any(column.key in role.likely for role in others)


def _preference(column: Profile) -> tuple[bool, ...]:
    is_price = column.speaks_of(Topic.PRICE) and not column.speaks_of(Topic.AMOUNT)
    is_listed = column.key in words.PRICE.likely
    may_be_count = column.is_whole and not column.has_sign  # as "Sales" may be
    is_net = column.speaks_of(Topic.NET)
    return not is_price, column.key != "unitprice", not is_listed, not is_net, may_be_count


def _candidate(
    column: Profile, sold: Sold, *, named: Per | None = None, is_of_line: bool = False
) -> Candidate:
    """`is_of_line` is what to assume where neither the values nor the heading tell."""
    amount = np.abs(column.numbers)
    is_of_line |= column.speaks_of(Topic.AMOUNT) or not column.speaks_of(Topic.MONEY)
    per = named or ("line" if _grows_with_quantity(amount, sold, is_of_line) else "unit")
    each = amount if per == "unit" else ratio(amount, sold.units)
    if named != "unit" and (is_shared := _shared_totals(column, each, sold)) is not None:
        per, each = "order", np.where(is_shared, np.nan, ratio(amount, sold.units))
    scale = 0.01 if column.speaks_of(Topic.CENTS) else 1.0
    is_net = column.speaks_of(Topic.NET) and column.speaks_of(Topic.AMOUNT)
    return Candidate(
        column, MoneyColumn(column.at, per, scale, is_after_returns=is_net), each * scale
    )


def _grows_with_quantity(amount: Floats, sold: Sold, otherwise: bool) -> bool:
    """Judged on pairs of a product's lines whose quantities differ."""
    one, other = pairs_within(sold.product, (amount > 0) & (sold.units > 0))
    steps, by_units = (np.log(each[one] / each[other]) for each in (amount, sold.units))
    of_unit, of_line = (
        np.minimum(np.abs(each[by_units != 0]), 1).sum() for each in (steps, steps - by_units)
    )
    return bool(of_line < of_unit / 2 or (otherwise and not of_unit < of_line / 2))


def _shared_totals(column: Profile, each: Floats, sold: Sold) -> Bools | None:
    """If it is an order's total, the same on all its lines: the rows of orders with several."""
    unsteadiness = scatter(each, sold.product)
    if sold.order is not None and unsteadiness > STEADY / 3:
        one, other = pairs_within(sold.order)
        is_same = ~(np.abs(column.numbers[one] - column.numbers[other]) > 0)
        is_total = share(is_same, sold.product[one] != sold.product[other]) > NEARLY_ALL
        return ~sold.is_alone if is_total else None
    if unsteadiness > STEADY and not column.speaks_of(Topic.PRICE):
        is_shared = in_mixed_groups(combined(sold.period, column.codes), sold.product)
        return is_shared if is_shared.mean() > _SHARED_TOTALS else None
    return None


def _kept(sample: Sample, found: list[Candidate], figures: list[Profile], sold: Sold) -> Candidate:
    """Of several prices the one after discounts and before tax."""
    first, *others = [each for each in found if each.money.per != "order"] or found
    best = first
    for other in others:
        says_so = other.column.speaks_of(Topic.NET) or best.column.speaks_of(Topic.GROSS)
        is_fuller = np.count_nonzero(other.each > 0) > 2 * np.count_nonzero(best.each > 0)
        if is_fuller or ((says_so or other.money.per == "line") and _is_lower(other, best)):
            best = other
    if best is not first:
        sample.say(
            f"prices are from {best.column.title} and not {first.column.title}, as what the shop "
            "keeps after discounts and tax. --price-column or --revenue-column names another."
        )
    if best.money.per == "order":
        sample.say(
            f"{best.column.title} is a whole order's, so only orders of one line show a price."
        )
        return best
    # A line's amount that agrees with the price shows that nothing was taken off.
    is_confirmed = any(
        each.money.per == "line" and each.column.speaks_of(Topic.NET) for each in found
    )
    return best if is_confirmed else _less_deductions(sample, best, figures, sold)


def _is_lower(one: Candidate, other: Candidate) -> bool:
    is_priced = other.each > 0
    is_both = is_priced & (one.each > 0)
    differs = ~are_close(one.each, other.each)
    lower, higher = (
        share(differs & side, is_both) for side in (one.each < other.each, one.each > other.each)
    )
    if not (lower > higher + 0.005 and share(is_both, is_priced) > NEARLY_ALL):
        return False
    return bool(np.median(one.each[is_both] / other.each[is_both]) > _LEAST_KEPT)


def _less_deductions(
    sample: Sample, price: Candidate, figures: list[Profile], sold: Sold
) -> Candidate:
    """With the discount or the tax taken off, where no column has done so."""
    money, column = price.money, price.column
    amount = price.each * sold.units / money.scale
    is_before_discount = money.per == "unit" or column.speaks_of(Topic.GROSS)
    is_before_discount &= not column.speaks_of(Topic.NET)
    includes_tax = column.speaks_of(Topic.GROSS) and column.speaks_of(Topic.TAX)
    includes_tax |= bool(re.search("ttc|brut", column.key))
    for other in (each for each in figures if each is not column and not _names_takings(each)):
        values = np.abs(other.numbers)
        is_given = (values > 0) & (amount > 0)
        is_tax = other.speaks_of(Topic.TAX)
        if not (
            is_given.any() and (is_tax or (is_before_discount and other.speaks_of(Topic.DISCOUNT)))
        ):
            continue
        # A rate is a round figure, so an amount of money is a round share of something.
        part = values[is_given] / amount[is_given]
        is_on_top, is_within = _is_round(part), is_tax and _is_round(ratio(part, 1 - part))
        is_percent = (
            other.speaks_of(Topic.SHARE) or "rate" in other.key or "%" in "".join(other.examples)
        )
        is_money = is_on_top or is_within or other.has_sign
        if is_percent or (
            not is_money and (np.nanmax(values) < 1 or (is_tax and other.distinct < 5))
        ):
            rate = Rate(other.at, 0.01 if np.nanmax(values) > 1 else 1.0, is_tax)
            money = money._replace(rates=money.rates + (rate,) * (includes_tax or not is_tax))
        elif is_tax:
            money = money._replace(less=money.less + (other.at,) * (is_within and not is_on_top))
        elif part.max() <= 1 and (is_money or not other.is_whole):
            money = money._replace(less=(*money.less, other.at))
        elif share(is_given, amount > 0) > 0.5:
            sample.say(
                f"{other.title} may be an amount or a percentage, and was not taken off the "
                "prices. Add % or a currency to its heading."
            )
    if money.deductions:
        titles = listed([sample.columns[at].title for at in money.deductions])
        sample.say(
            f"prices are {column.title} less {titles}. If that is taken off already, name the "
            "price with --price-column or --revenue-column."
        )
    return Candidate(column, money, price.each)


def _is_round(shares: Floats) -> bool:
    """In whole or half per cent, but for rounding to cents."""
    return bool(np.mean(np.abs(shares * 200 - np.round(shares * 200)) < 0.1) > 0.6)


def _by_values(
    sample: Sample, figures: list[Profile], sold: Sold
) -> tuple[Candidate | None, Candidate | None]:
    """Under headings that say nothing, what is steady for a unit of a product is money."""
    found = [
        _candidate(each, sold)
        for each in figures
        if share(np.abs(each.numbers) > 0, sold.units > 0) > 0.5
    ]
    found = [each for each in found if scatter(each.each, sold.product) < STEADY]
    # A few small whole numbers are more likely codes.
    found = [c for c in found if not (c.column.is_whole and np.nanmax(c.column.numbers) < 10)]
    found = [each for each in found if each.money.per != "order"] or found
    found.sort(
        key=lambda each: (-round(float(np.nanmedian(each.each)), 2), each.money.per != "unit")
    )

    def are_same(one: Floats, other: Floats) -> bool:
        return share(are_close(one, other), one > 0) > NEARLY_ALL

    found = [c for n, c in enumerate(found) if not any(are_same(c.each, e.each) for e in found[:n])]
    if not found:
        return None, None
    # Of the two parts of a price, the smaller is a tax, a discount or the profit.
    parts = [
        c
        for a, b, c in permutations(found[:5], 3)
        if are_same(a.each, b.each + c.each) and np.nanmedian(c.each) < np.nanmedian(b.each)
    ]
    price, *lower = (each for each in found if not any(each is part for part in parts))
    cost = None
    if lower:
        kept = ratio(lower[0].each, price.each)
        is_one_share = scatter(kept, np.zeros_like(sold.product)) < 0.02
        if is_one_share and np.nanmedian(kept) >= _LEAST_BEFORE_TAX - 0.005:
            price, *lower = lower
        cost = next(iter(lower), None)
    is_foreign = (
        sum(each.is_unlabelled for each in sample.columns.values()) > len(sample.columns) / 2
    )
    if len(found) > 1 or not (is_foreign or price.money.per == "line"):
        option = "price_column" if price.money.per == "unit" else "revenue_column"
        titles = listed([each.column.title for each in found], most=6)
        proposal = {option: sample.name_of(price.column)}
        sample.ask(
            f"no heading names a price, and {titles} could be money. Name a unit's price with "
            "--price-column or a line's amount with --revenue-column, and a cost with "
            "--cost-column.",
            **proposal | ({"cost_column": sample.name_of(cost.column)} if cost else {}),
        )
    return price, cost
