"""Which column has the price that the shop keeps, and which the cost."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import permutations, product

import numpy as np

from ....core.arrays import Bools, Floats, Ints
from ...base.wording import listed
from .. import vocabulary as words
from ..findings import LEAD
from .evidence import (
    FEWEST_PAIRS,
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
from .sample import Profile, RowSample, preferring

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
    per: dict[Profile, Per] = field(default_factory=dict)  # where a multiplication proves it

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


def prices_and_costs(sample: RowSample, sold: Sold) -> tuple[Candidate | None, Candidate | None]:
    named = {each: _named(sample, f"{each}_column") for each in ("price", "revenue", "cost")}
    figures = [each for each in sample.figures if (np.abs(each.numbers) > 0).any()]
    figures = [each for each in figures if each not in named.values()]
    headed = sorted(filter(_names_takings, figures), key=_preference)
    no_cost = Topic.SHARE | Topic.OTHER | Topic.TAX | Topic.STRANGE  # as "Labour cost"
    costs = [c for c in figures if c.key in words.COST.likely]
    costs += [c for c in figures if c.speaks_of(Topic.COST, but=no_cost) and c not in costs]
    sold = replace(sold, per=_per_by_arithmetic(sample, sold))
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


def possible_prices(sample: RowSample, sold: Sold) -> Iterator[Floats]:
    """What a unit may have cost on each row, before it is known what the products are."""
    figures = sample.figures
    headed = sorted(filter(_names_takings, figures), key=_preference)
    paid = (ratio(c.numbers, sold.units) for c in headed[:2] if c.speaks_of(Topic.AMOUNT))
    has_sizes = any(c.speaks_of(Topic.VARIANT) and c.distinct > 1 for c in sample.free)
    if not has_sizes and any(scatter(each, sold.product) < STEADY / 3 for each in paid):
        return
    for column in headed[:2] or [c for c in figures if c.is_unlabelled and not _is_a_code(c)][:5]:
        amount = np.abs(column.numbers)
        found = [amount, ratio(amount, sold.units)]
        found += [np.where(sold.is_alone, found[1], np.nan)] * (sold.order is not None)
        steadiest = 1e-3 if has_sizes else STEADY / 10
        if not any(scatter(each, sold.product) < steadiest for each in found[:2]):
            yield from found


def _is_a_code(column: Profile) -> bool:
    """Whole numbers that are small, or all but alike, are more likely codes or ratings."""
    if not column.is_whole:
        return False
    are_alike = column.distinct > 2 and scatter(column.numbers, 0 * column.codes) < STEADY / 10
    return bool(are_alike or not 100 <= np.nanmax(column.numbers) < 1e10)


def _named(sample: RowSample, option: str) -> Profile | None:
    name = getattr(sample.settings, option)
    is_the_catalogs = name and sample.settings.catalog and not sample.header.called(name)
    return None if is_the_catalogs else sample.named(option)


def _names_takings(column: Profile) -> bool:
    if column.speaks_of(Topic.COST | Topic.SHARE | Topic.OF_OTHERS):
        return False
    if "rate" in column.key and column.speaks_of(Topic.STRANGE):  # as of exchange
        return False
    if column.speaks_of(Topic.TAX | Topic.DISCOUNT):  # "Tax amount", but "Amount without tax"
        if share(column.numbers == 0, column.is_filled) > 1 - NEARLY_ALL:  # as no price is
            return False
        is_rate = "rate" in column.key
        return column.speaks_of(Topic.NET | Topic.GROSS | Topic.PRICE) and not is_rate
    if column.speaks_of(Topic.QUANTITY) and not column.speaks_of(Topic.PRICE) and column.is_whole:
        return False
    is_bare = column.speaks_of(Topic.NET | Topic.GROSS) or column.has_sign
    is_bare |= column.speaks_only_of(Topic.SALE)
    return (
        is_bare or column.speaks_of(Topic.PRICE | Topic.AMOUNT) or column.key in words.PRICE.likely
    )


def _per_by_arithmetic(sample: RowSample, sold: Sold) -> dict[Profile, Per]:
    """The unit prices that, times the quantity, give a line's amount; and those amounts."""
    found: dict[Profile, Per] = {}
    for *factors, amount in sample.multiplications if len(sample.figures) > 1 else ():
        for count, price in permutations(factors):
            if np.array_equal(np.abs(count.numbers), sold.units, equal_nan=True):
                found |= {price: "unit", amount: "line"}
    return found


def _preference(column: Profile) -> tuple[bool, ...]:
    is_price = column.speaks_of(Topic.PRICE) and not column.speaks_of(Topic.AMOUNT)
    is_listed = column.key in words.PRICE.likely
    may_be_count = column.is_whole and not column.has_sign  # as "Sales" may be
    is_net = column.speaks_of(Topic.NET)
    is_strange = column.speaks_of(Topic.STRANGE)
    return (
        not is_price,
        is_strange,
        column.key != "unitprice",
        not is_listed,
        not is_net,
        may_be_count,
    )


def _candidate(
    column: Profile, sold: Sold, *, named: Per | None = None, is_of_line: bool = False
) -> Candidate:
    """`is_of_line` is what to assume where neither the values nor the heading tell."""
    amount = np.abs(column.numbers)
    is_of_line |= column.speaks_of(Topic.AMOUNT) or not column.speaks_of(Topic.MONEY)
    per = (
        named
        or sold.per.get(column)
        or ("line" if _grows_with_quantity(amount, sold, is_of_line) else "unit")
    )
    each = amount if per == "unit" else ratio(amount, sold.units)
    if named != "unit" and (is_shared := _shared_totals(column, each, sold)) is not None:
        per, each = "order", np.where(is_shared, np.nan, ratio(amount, sold.units))
    scale = 0.01 if column.is_in_cents else 1.0
    is_net = column.speaks_of(Topic.NET) and column.speaks_of(Topic.AMOUNT)
    return Candidate(
        column, MoneyColumn(column.at, per, scale, is_after_returns=is_net), each * scale
    )


def _grows_with_quantity(amount: Floats, sold: Sold, otherwise: bool) -> bool:
    """Judged on pairs of a product's lines whose quantities differ."""
    one, other = pairs_within(sold.product, (amount > 0) & (sold.units > 0))
    steps, by_units = (np.log(each[one] / each[other]) for each in (amount, sold.units))
    of_unit, of_line = (np.minimum(np.abs(e[by_units != 0]), 1) for e in (steps, steps - by_units))
    assumed, rival = (of_line, of_unit) if otherwise else (of_unit, of_line)
    # Prices that scatter may seem to follow the quantity on a few pairs.
    is_beyond_chance = rival.size > 2 * FEWEST_PAIRS or rival.sum() < 1.5 * STEADY * rival.size
    return otherwise != bool(is_beyond_chance and rival.sum() < assumed.sum() / 2)


def _shared_totals(column: Profile, each: Floats, sold: Sold) -> Bools | None:
    """If it is an order's total, on one line or alike on all: the rows of orders with several."""
    if sold.order is not None and not column.is_filled.all():
        is_line = ~sold.is_alone & (sold.product >= 0) & (sold.order >= 0)
        fillings = np.bincount(sold.order[is_line], column.is_filled[is_line])[sold.order[is_line]]
        if not column.is_filled[is_line].all() and (fillings == 1).all():
            return ~sold.is_alone
    unsteadiness = 0 if column in sold.per else scatter(each, sold.product)
    if sold.order is not None and unsteadiness > STEADY / 3:
        one, other = pairs_within(sold.order)
        is_same = ~(np.abs(column.numbers[one] - column.numbers[other]) > 0)
        is_total = share(is_same, sold.product[one] != sold.product[other]) > NEARLY_ALL
        return ~sold.is_alone if is_total else None
    if unsteadiness > STEADY and not column.speaks_of(Topic.PRICE):
        is_shared = in_mixed_groups(combined(sold.period, column.codes), sold.product)
        return is_shared if is_shared.mean() > _SHARED_TOTALS else None
    return None


def _kept(
    sample: RowSample, found: list[Candidate], figures: list[Profile], sold: Sold
) -> Candidate:
    """Of several prices the one after discounts and before tax."""
    first, *others = [each for each in found if each.money.per != "order"] or found
    taken_off = [
        c for c in figures if c.speaks_of(Topic.TAX | Topic.DISCOUNT) and not _names_takings(c)
    ]
    is_reduced = np.any([np.abs(each.numbers) > 0 for each in taken_off], axis=0)
    best, rivals = first, []
    for other in others:
        points = _points_for(other, best, is_reduced, sold)
        best, loser = (other, best) if points > 0 else (best, other)
        rivals += [loser] * bool(abs(points) < LEAD)
    if best.column not in sold.per and best.column.speaks_of(Topic.GROSS | Topic.STRANGE):
        # Beside a list price, or one of an unknown kind, the true one may have any heading.
        known = Topic.COST | Topic.DISCOUNT | Topic.SHARE | Topic.OF_OTHERS
        rest = (each for each in figures if not (each.speaks_of(known) or _names_takings(each)))
        for other in (_candidate(each, sold) for each in rest):
            kept = ratio(other.each, best.each)
            if scatter(kept, np.zeros_like(sold.product)) < STEADY:
                is_lower = _LEAST_KEPT < np.nanmedian(kept) < 0.99
                is_higher = 1.01 < np.nanmedian(kept) < 1 / _LEAST_KEPT
                if is_lower if best.column.speaks_of(Topic.GROSS) else is_higher:
                    best, rivals = other, [best, *rivals]
                    break
    if rivals:
        option = "price_column" if best.money.per == "unit" else "revenue_column"
        sample.ask(
            f"the price could be from any of the columns "
            f"{listed([each.column.title for each in (best, *rivals)], most=6)}. Name a unit's "
            "price with --price-column, or a line's amount with --revenue-column.",
            **{option: sample.name_of(best.column)},
        )
        return best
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
    discounts = [np.abs(c.numbers) for c in taken_off if c.speaks_of(Topic.DISCOUNT)]
    is_net = _is_shown_to_be_net(best, found, discounts, sold)
    return best if is_net else _less_deductions(sample, best, figures, sold)


def _is_shown_to_be_net(
    price: Candidate, found: list[Candidate], discounts: list[Floats], sold: Sold
) -> bool:
    """By a net amount that agrees with it, or by a price that is higher by the discount."""
    if any(each.money.per == "line" and each.column.speaks_of(Topic.NET) for each in found):
        return True
    for discount, other in product(discounts, [c.each for c in found if c is not price]):
        is_off, is_higher = discount > 0, other > 1.005 * price.each
        if 0 < is_off.mean() < 1 and share(is_higher == is_off, price.each > 0) > 0.98:
            return True
        ways = (other * discount / 100, other * discount, discount, ratio(discount, sold.units))
        if any(share(are_close(other - off, price.each), is_off) > NEARLY_ALL for off in ways):
            return True
    return False


def _points_for(other: Candidate, best: Candidate, is_reduced: Bools, sold: Sold) -> int:
    """The evidence that the shop keeps the other; negative where it speaks for the best so far."""
    is_priced = (best.each > 0) & (sold.units > 0)
    is_both = is_priced & (other.each > 0)
    if np.count_nonzero(other.each > 0) > 2 * np.count_nonzero(is_priced):
        return 3
    differs = ~are_close(other.each, best.each)
    lower, higher = (
        share(differs & side, is_both) for side in (other.each < best.each, other.each > best.each)
    )
    if not (share(is_both, is_priced) > 0.75 and lower + higher > 0.005):
        return -3
    kept = np.median(other.each[is_both] / best.each[is_both])
    says = _says_kept(other.column) - _says_kept(best.column)
    is_lower = lower > 4 * higher and kept > _LEAST_KEPT
    if share(differs == is_reduced, is_both) > NEARLY_ALL and np.any(is_reduced):
        is_plain = not other.column.speaks_of(Topic.STRANGE) or best.column not in sold.per
        return 3 if is_lower and is_plain and says >= 0 else -3
    if is_lower and says > 0 and other.column.speaks_of(Topic.NET | Topic.PRICE, but=Topic.STRANGE):
        return 3
    if other.money.per == "line":  # what was paid, unless it is the total of something else
        is_before = says < 0 and (other.column.speaks_of(Topic.GROSS) or best.money.per == "line")
        if min(lower, higher) > 1 - NEARLY_ALL and not is_before:
            logs = np.log([best.each[is_both], other.each[is_both]])
            return 1 if np.std(logs[0] - logs[1]) < 0.7 * np.std(logs[0]) else -1
        if not is_lower or lower < 1 - NEARLY_ALL or is_before:
            return -3
        return 3 if not other.column.speaks_of(Topic.STRANGE) else -1 - (best.column in sold.per)
    # Two prices of a unit: a list price and a sale price, or a price and a cost.
    if lower + higher < 0.5 or not _LEAST_KEPT / 2 < kept < 2 / _LEAST_KEPT:
        return 3 if is_lower and says > 0 else -3
    is_multiplied = (other.column in sold.per) - (best.column in sold.per)
    return 3 * is_multiplied + says * (2 if is_lower or says < 0 else 1)


def _says_kept(column: Profile) -> int:
    return -1 if column.speaks_of(Topic.GROSS) else int(column.speaks_of(Topic.NET | Topic.SALE))


def _less_deductions(
    sample: RowSample, price: Candidate, figures: list[Profile], sold: Sold
) -> Candidate:
    """With the discount or the tax taken off, where no column has done so."""
    money, column = price.money, price.column
    amount = price.each * sold.units / money.scale
    is_before_discount = money.per == "unit" or column.speaks_of(Topic.GROSS)
    is_before_discount &= not column.speaks_of(Topic.NET)
    includes_tax = column.speaks_of(Topic.GROSS) and column.speaks_of(Topic.TAX)
    includes_tax |= bool(re.search("ttc|brut", column.key))
    others = [
        c
        for c in figures
        if not (_names_takings(c) or c.speaks_of(Topic.OF_OTHERS, but=Topic.PERSON))
    ]
    discounts = [
        c for c in others if is_before_discount and c.speaks_of(Topic.DISCOUNT, but=Topic.TAX)
    ]
    # One discount may stand as a rate and as an amount, or for the line and for its order.
    discounts = preferring(
        [each for each in discounts if not each.speaks_of(Topic.ORDER | Topic.IDENTIFIER)],
        lambda each: each.speaks_of(Topic.LINE | Topic.PRODUCT),
        lambda each: each.speaks_of(Topic.SHARE),
    )
    for other in discounts[:1] + [each for each in others if each.speaks_of(Topic.TAX)]:
        values = np.abs(other.numbers)
        is_given = (values > 0) & (amount > 0)
        is_tax = other.speaks_of(Topic.TAX)
        if not is_given.any():
            continue
        # A rate is a round figure, so an amount of money is a round share of something.
        part = values[is_given] / amount[is_given]
        is_on_top, is_within = _is_round(part), is_tax and _is_round(ratio(part, 1 - part))
        is_percent = (
            other.speaks_of(Topic.SHARE) or "rate" in other.key or "%" in "".join(other.examples)
        )
        is_called_money = other.has_sign or other.speaks_of(Topic.AMOUNT)
        is_money = is_on_top or is_within or is_called_money
        if not (is_tax or is_called_money or np.nanmax(values) > 75 or (values % 5 > 0).any()):
            is_percent |= not is_on_top or np.unique(part.round(3)).size > other.distinct
        is_percent |= (
            not (is_tax or is_called_money) and part.max() > 1 and np.nanmax(values) <= 100
        )
        if is_percent or (
            not is_money and (np.nanmax(values) < 1 or (is_tax and other.distinct < 5))
        ):
            rate = Rate(other.at, 0.01 if np.nanmax(values) > 1 else 1.0, is_tax)
            money = money._replace(rates=money.rates + (rate,) * (includes_tax or not is_tax))
        elif is_tax:
            money = money._replace(less=money.less + (other.at,) * (is_within and not is_on_top))
        elif part.max() <= 1 and (is_money or not other.is_whole or np.nanmax(values) > 100):
            money = money._replace(less=(*money.less, other.at))
        elif share(is_given, amount > 0) > 0.5:
            sample.ask(
                f"{other.title} may be an amount or a percentage. Add % or a currency to its "
                "heading, or leave it aside by naming the price with --price-column.",
                **{
                    "price_column" if money.per == "unit" else "revenue_column": sample.name_of(
                        column
                    )
                },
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
    halves = np.maximum(np.round(shares * 200), 1)
    return bool(np.mean(np.abs(shares * 200 - halves) < 0.1) > 0.6)


def _by_values(
    sample: RowSample, figures: list[Profile], sold: Sold
) -> tuple[Candidate | None, Candidate | None]:
    """Under headings that say nothing, what is steady for a unit of a product is money."""
    found = [
        _candidate(each, sold)
        for each in figures
        if share(np.abs(each.numbers) > 0, sold.units > 0) > 0.5
    ]
    found = [c for c in found if c.column in sold.per or scatter(c.each, sold.product) < STEADY]
    found = [each for each in found if each.column in sold.per or not _is_a_code(each.column)]
    found = preferring(found, lambda each: each.column in sold.per or not each.column.is_whole)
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
        is_discounted = share(are_close(kept, np.ones_like(kept)), kept > 0) > 0.2  # on other lines
        may_be_untaxed = is_one_share or len(lower) > 1  # a third is left for the cost
        if is_discounted or (may_be_untaxed and np.nanmedian(kept) >= _LEAST_BEFORE_TAX - 0.005):
            price, *lower = lower
        cost = next(iter(lower), None)
    if len(found) > 1 or not (
        sample.is_foreign or price.money.per == "line" or price.column in sold.per
    ):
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
