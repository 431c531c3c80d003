"""Why a product got its advice, in words that need no statistics."""

from ..base.wording import chance, counted
from .phrases import amount, percent
from .querying import Row

ROUGH, LOW_SEASON, WARNING = "? rough estimate", "~ low season", "! warning"


def reason(product: Row, line: float) -> str:
    """For a row of the `details` query. `line` is the chance that advice is judged against."""
    return f"{_demand_against_target(product)} {_evidence(product, line)}"


def flag(product: Row, line: float) -> str | None:
    """What a reader must know beside the advice. The first two can overrule the chance."""
    if not product["is_reliable"]:
        return ROUGH
    if _is_in_low_season(product, line):
        return LOW_SEASON
    return WARNING if product["warnings"] else None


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


def _demand_against_target(product: Row) -> str:
    needed, expected = product["target_demand"], product["mean_demand"]
    sentence = f"Needs to sell {amount(needed, at_least=needed)} a month; "
    sentence += f"expect about {amount(expected)}"
    if product["advice"] != "keep" and product["is_reliable"] and expected >= needed:
        sentence += f", give or take {amount(product['sd_demand'])}"
    return sentence + "."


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
        return f"Even on a cautious view its chance is {chance(low)}."
    if product["advice"] == "curtail":
        return f"Even on a hopeful view its chance is {chance(high)}, short of {wanted}."
    if _is_in_low_season(product, line):
        year_round = chance(product["year_round_profitability"])
        return f"This is its low season: over a whole year its chance is {year_round}."
    return f"Its chance could lie on either side of {wanted}."
