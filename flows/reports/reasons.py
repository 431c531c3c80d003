"""Why a product got its advice, in words that need no statistics."""

from dataclasses import dataclass

from ..base.wording import chance, counted
from .phrases import amount, money, order_for_target, percent
from .querying import Row

ROUGH, LOW_SEASON, WARNING = "? rough estimate", "~ low season", "! warning"
_NOTABLE_GAP = 0.2  # between the order's chance and the best, which a reader would wonder at


@dataclass(frozen=True)
class Verdict:
    """The advice, told apart by what it costs to follow. queries/verdict.sql assigns it."""

    heading: str  # of its products together
    label: str  # beside one product's advice


VERDICTS = {
    "loses_money": Verdict("Drop: loses money", "loses money"),
    "under_target": Verdict("Curtail: earns, but under its target", "earns, but under its target"),
    "curtail": Verdict("Curtail", ""),
    "watch": Verdict("Watch", ""),
    "out_of_season": Verdict("Out of season", "out of season"),
    "discontinued": Verdict("Discontinued", "discontinued"),
    "keep": Verdict("Keep", ""),
}
RESTING = ("out_of_season", "discontinued")


def reason(product: Row, review: Row) -> str:
    """For a row of the `chosen` or the `details` query."""
    if product["verdict"] in RESTING:
        return f"It is {label(product)}, so little or no demand is expected."
    parts = (
        _earnings(product, review["currency"]),
        _demand_against_target(product),
        _evidence(product, review["min_profitability"]),
        _chance_given_up(product),
    )
    return " ".join(filter(None, parts))


def label(product: Row) -> str:
    """Its verdict in a few words, where that says more than the advice."""
    is_above = (product["expected_profit"] or 0) >= product["target_profit"]
    if product["verdict"] == "under_target" and is_above:
        return "earns, but often under its target"
    return VERDICTS[product["verdict"]].label


def flag(product: Row, line: float) -> str | None:
    """What a reader must know beside the advice. The first two can overrule the chance."""
    if product["verdict"] in RESTING:
        return None
    if not product["is_reliable"]:
        return ROUGH
    if _is_in_low_season(product, line):
        return LOW_SEASON
    return WARNING if product["warnings"] else None


def is_ordered_monthly(product: Row) -> bool:
    return product["selling_period"] in (None, "month")


def standing(product: Row) -> str:
    """How the product fares against the rest of its group."""
    rivals = product["group_size"] - 1
    if rivals == 0:
        return "It has no other product to compete with."
    wins = product["beats"]
    if rivals == 1:
        return f"It {'clearly beats' if wins else 'is not shown to beat'} the one other product."
    if wins == 0:
        return f"It is not shown to beat any of the other {rivals:,}."
    return f"It clearly beats {'all' if wins == rivals else f'{wins:,}'} of the other {rivals:,}."


def _earnings(product: Row, currency: str | None) -> str | None:
    if (profit := product["expected_profit"]) is None:
        return None
    if product["recommended_order"] == 0:
        shortages = " The loss that remains is the cost of shortages." if profit < 0 else ""
        return f"No order pays on average, so order none.{shortages}"
    if profit < 0:
        return f"Even the best order loses {money(-profit, currency)} on average."
    target = money(product["target_profit"], currency)
    earns = "still earns" if product["advice"] == "curtail" else "earns"
    kind = "an assumed" if product["is_target_assumed"] else "a"
    return f"It {earns} about {money(profit, currency)}, against {kind} target of {target}."


def _demand_against_target(product: Row) -> str | None:
    if not is_ordered_monthly(product):
        return None  # what it must sell depends on each day's waste
    needed, expected = product["target_demand"], product["mean_demand"]
    sentence = f"Needs to sell {amount(needed, at_least=needed)} a month; "
    sentence += f"expect about {amount(expected)}"
    if product["advice"] != "keep" and product["is_reliable"] and expected >= needed:
        sentence += f", give or take {amount(product['sd_demand'])}"
    return sentence + "."


def _chance_given_up(product: Row) -> str | None:
    ordered, best = product["recommended_chance"], product["profitability"]
    if ordered is None or best - ordered < _NOTABLE_GAP or not is_ordered_monthly(product):
        return None
    return (
        f"The order aims at profit. Ordering {order_for_target(product)} would earn less on "
        f"average, but raise the chance to {chance(best)}."
    )


def _is_in_low_season(product: Row, line: float) -> bool:
    """Whether only its season spares it from being curtailed."""
    return bool(
        product["advice"] == "watch"
        and product["profitability_high"] < line
        and product["year_round_profitability"] is not None
    )


def _evidence(product: Row, line: float) -> str:
    low, high = product["profitability_low"], product["profitability_high"]
    wanted = f"the {percent(line)} wanted"
    if not product["is_reliable"]:
        hits = round(product["observed_hit_rate"] * product["months"])
        return (
            "Demand is too irregular for a firm estimate, so go by its record: on target in "
            f"{hits:,} of {counted(product['months'], 'month')}."
        )
    if product["advice"] == "keep":
        return f"Even on a cautious view its best chance is {chance(low)}."
    if product["advice"] == "curtail":
        return f"Even on a hopeful view its best chance is {chance(high)}, short of {wanted}."
    if _is_in_low_season(product, line):
        year_round = chance(product["year_round_profitability"])
        return f"This is its low season: over a whole year its chance is {year_round}."
    return f"Its best chance could lie on either side of {wanted}."
