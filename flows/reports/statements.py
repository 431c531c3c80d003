"""What the reports say, in words that need no statistics. Every report says it in these."""

import json

from ..base.wording import chance, counted, listed, month_name, profit_and_waste
from . import phrases
from .overview import OFF_SALE, TO_GO, Overview
from .phrases import amount, money, percent
from .querying import Row

ROUGH, LOW_SEASON, WARNING = "? rough estimate", "~ low season", "! warning"
FLAG_NOTES = {
    WARNING: "! marks a product with a warning, which the report spells out.",
    ROUGH: "? marks a rough estimate: the demand is too irregular for the model.",
    LOW_SEASON: "~ marks a product in its low season, which is watched rather than curtailed.",
}

SWITCH = "Dropping {} costs nothing if {} of its buyers take another."
_NO_MONEY = (
    "This review comes from an earlier version, which stored no recommended order and no money. "
    "It shows the order most likely to reach the target, which may be far from demand. Review the "
    "month again to get both."
)
_PROMISES = {
    "bonferroni": "the risk that even one claim that a product beats another is false is about "
    "{alpha} at most{in_a_group}",
    "marginal": "each product's own range of ranks is right with about {confidence} confidence, "
    "though among many products a few ranges may be wrong",
    "fdr": "of all claims that one product beats another, about {alpha} at most are false, on "
    "average{in_a_group}",
}
_NO_PROMISE_BY_METHOD = {
    "paper": "this review used the published test, whose risk of a false claim that one product "
    "beats another can be well above the {alpha} it aims for",
}
_MEANINGS: dict[str | None, str] = {
    "keep": "clearly likely to earn the target",
    "watch": "too close to call",
    "curtail": "clearly short of the chance wanted",
    "drop": "on sale, but not worth an order",
}
_MEANINGS_IN_MONEY = _MEANINGS | {"keep": "the main earners", "watch": "the small earners"}
_NOTABLE_GAP = 0.05  # between the order's chance and the best, which a reader would wonder at


# The whole catalog


def earnings(overview: Overview) -> str:
    if not overview.has_money:
        return _NO_MONEY
    totals = overview.totals
    expected = totals["expected_profit"], totals["expected_waste_cost"], overview.review["currency"]
    return (
        f"Order {amount(totals['ordered'])} units of {counted(totals['to_order'], 'product')}. "
        f"{profit_and_waste(*expected)}"
    )


def heading(verdict: str | None) -> str:
    return phrases.verdict(verdict).capitalize()


def meaning(overview: Overview, verdict: str | None) -> str | None:
    return (_MEANINGS_IN_MONEY if overview.is_by_money else _MEANINGS).get(verdict)


def stake(overview: Overview, verdict: Row) -> str:
    """How many products have this verdict, and what they earn."""
    parts, profit = [counted(verdict["count"], "product")], verdict["expected_profit"]
    if profit is not None and abs(profit) >= 0.005:
        parts.append(f"{'earning' if profit > 0 else 'losing'} {overview.money(abs(profit))}")
    return ", ".join(parts)


def promise(overview: Overview) -> str:
    """What the ranking that leads goes by, and what it can be relied on for."""
    review = overview.review
    alpha, confidence = percent(review["alpha"]), percent(1 - review["alpha"])
    in_a_group = ", in each group" if review["group_count"] > 1 else ""
    if overview.is_by_money:
        return (
            f"Products are placed by expected profit{in_a_group}; each one's real profit should "
            f"fall in its range four times in five, and its place in its range {confidence} of the "
            "time."
        )
    ranked_by = "Products are ranked by their best chance of earning the target"
    if review["ranked_count"] == review["group_count"]:
        return f"{ranked_by}."
    kept = _PROMISES[review["correction"] or "bonferroni"]
    kept = _NO_PROMISE_BY_METHOD.get(review["method"], kept)
    return f"{ranked_by}; {kept.format(alpha=alpha, confidence=confidence, in_a_group=in_a_group)}."


def assumed_target(review: Row) -> str | None:
    if not (targets := json.loads(review["assumed_targets"] or "{}").values()):
        return None
    least, most = (money(end(targets), review["currency"]) for end in (min, max))
    target = f"{least} a month for each product"
    if least != most:
        target = f"{least} to {most} a month, by group"
    return (
        f"The target profit is assumed: {target}. Set your own with --target-profit, or in a "
        "catalog's target_profit column."
    )


def caveats(overview: Overview) -> list[str]:
    """What puts the result in question, beside the notices that call for action."""
    review, rough = overview.review, overview.totals["unreliable"]
    found = [] if overview.is_by_money else [assumed_target(review)]
    if 2 * rough > review["ranked_count"]:
        found.append(
            f"Most estimates here are rough: for {rough:,} of the {review['ranked_count']:,} "
            "ranked products, demand is too irregular to trust the order."
        )
    return [each for each in found if each]


def action_notices(overview: Overview) -> list[str]:
    return phrases.notices(overview.review, call_for_action=True)


def remarks(overview: Overview) -> list[str]:
    """The other notices, and what else is good to know."""
    review = overview.review
    target = assumed_target(review) if overview.is_by_money else None
    notices = phrases.notices(review, call_for_action=False)
    return [review["model_reason"], *filter(None, [target]), *notices]


def changes(overview: Overview) -> str | None:
    if not (overview.previous and overview.new_verdicts):
        return None
    counts = overview.new_verdicts
    changed = counted(counts["changed"], "product") if counts["changed"] else "no product"
    worsened = f" ({counts['worsened']:,} to drop or curtail)" if counts["worsened"] else ""
    new = counts["newly_ranked"]
    newcomers = f", and {counted(new, 'is', 'are')} newly ranked" if new else ""
    since = month_name(overview.previous["month"], later=1)
    return f"Since the review for {since}, {changed} got a new verdict{worsened}{newcomers}."


def last_plan(overview: Overview) -> str | None:
    if not overview.outcomes:
        return None
    whole = overview.outcomes[0]
    realised, expected = (whole[f"{kind}_profit"] for kind in ("realised", "expected"))
    sentences = [
        f"Following the plan for {month_name(overview.review['month'])} would have earned "
        f"{overview.money(realised)}, against {overview.money(expected)} expected."
    ]
    if whole["ranges"]:
        sentences.append(
            f"Of {counted(whole['ranges'], 'product')}, {whole['profits_in_range']:,} earned "
            f"within their range of profit and {whole['places_in_range']:,} came within their "
            "range of places."
        )
    if not overview.is_by_money:
        sentences.append(
            f"{whole['hits']:,} of {counted(whole['products'], 'product')} reached the target; the "
            f"stated chances pointed to {whole['expected_hits']:,.0f}."
        )
    return " ".join(sentences)


def row_account(review: Row) -> list[tuple[str, int]]:
    """What became of the rows of demand. The lines after the first add up to it."""
    if review["row_account"] is None:
        return []
    account = json.loads(review["row_account"])
    lines = [("Rows read", account["read"]), ("Counted", account["counted"])]
    if account["subtracted"]:
        lines.append(("Subtracted as returns", account["subtracted"]))
    return lines + [(f"Left out: {why}", count) for why, count in account["left_out"].items()]


def changed_settings(overview: Overview) -> str:
    """What makes this review and the one before hard to compare."""
    comparable_under = {
        "method": "the test",
        "model": "the demand model",
        "alpha": "the accepted risk",
        "min_profitability": "the chance wanted",
    }
    previous, review = overview.previous or overview.review, overview.review
    differing = [words for key, words in comparable_under.items() if previous[key] != review[key]]
    return listed(differing, most=len(differing))


# One product


def why_to_go(overview: Overview, product: Row) -> str:
    """Why a product is to be dropped or curtailed, in a few words."""
    if product["verdict"] == "drop" and product.get("break_even_switch"):  # an order would pay
        return "no room under the limits"
    if product["verdict"] == "drop":
        return "no order pays" if product["recommended_order"] == 0 else str(product["reason"])
    profit, target = product["expected_profit"], overview.money(product["target_profit"])
    if profit is None or profit >= product["target_profit"]:
        return f"too often under its target of {target}"
    earns = "loses" if profit < 0 else "earns"
    return f"{earns} {overview.money(abs(profit))}, for a target of {target}"


def break_even_switch(product: Row) -> str:
    """'never' where even all of its buyers would earn less on the other products."""
    if not (share := product.get("break_even_switch")):
        return ""
    return "never" if share > 1 else phrases.share(max(share, 0.01))


def explanation(overview: Overview, product: Row) -> str:
    """Why a ranked product got its verdict."""
    verdict = product["verdict"]
    if verdict in OFF_SALE:
        parts = [f"It is {phrases.verdict(verdict)}, so it has no order."]
    elif verdict == "drop":
        parts = [f"Order none: {why_to_go(overview, product)}."]
        if product["expected_profit"] < 0:
            parts.append("The loss that remains is the cost of shortages.")
    elif product["recommended_order"] == 0 and product["expected_profit"] > 0:
        parts = ["One order lasts for months, so the stock is expected to serve this one."]
    elif product["recommended_order"] == 0:
        parts = ["It comes and goes, and no order pays on its recent sales."]
    elif overview.is_by_money:
        parts = [_share_of_profit(overview, product)]
    else:
        line = overview.review["min_profitability"]
        parts = [*_against_target(overview, product), _evidence(product, line)]
    if verdict in (*TO_GO, *OFF_SALE) and product["past_year_margin"] is not None:
        margin = overview.money(product["past_year_margin"])
        parts.append(f"Its sales of the past year made a margin of {margin}.")
    if verdict in (*TO_GO, "watch") and 0 < (product["break_even_switch"] or 0) <= 1:
        parts.append(SWITCH.format("it", break_even_switch(product)))
    return " ".join(parts)


def order_chance(product: Row) -> str:
    """The chance of the target under the recommended order, where that is not the best chance."""
    ordered, best = product["recommended_chance"], product["profitability"]
    if ordered is None or best - ordered < _NOTABLE_GAP or not is_ordered_monthly(product):
        return ""
    return (
        f"The order aims at profit, and its chance of the target is {chance(ordered)}. Ordering "
        f"{phrases.order_for_target(product)} would earn less on average, but raise that to "
        f"{chance(best)}."
    )


def flag(overview: Overview, product: Row) -> str | None:
    """What a reader must know beside the verdict."""
    if product["verdict"] in OFF_SALE or product["rank"] is None:
        return None
    if not product["is_reliable"]:
        return ROUGH
    line = overview.review["min_profitability"]
    if not overview.is_by_money and _is_in_low_season(product, line):
        return LOW_SEASON
    return WARNING if product["warnings"] else None


def has_rank(overview: Overview, product: Row) -> bool:
    """Products without an order share the last places in money, which says nothing."""
    is_unplaced = overview.is_by_money and not product["recommended_order"]
    return product["shown_rank"] is not None and not is_unplaced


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


def _share_of_profit(overview: Overview, product: Row) -> str:
    profit, total = product["expected_profit"], overview.totals["expected_profit"]
    if profit <= 0:
        return f"Even the best order loses {overview.money(-profit)} on average."
    kind = "main" if product["verdict"] == "keep" else "small"
    share = f", {chance(profit / total)} of the month's profit" if profit < 0.999 * total else ""
    return f"It is one of the {kind} earners: expect about {overview.money(profit)}{share}."


def _against_target(overview: Overview, product: Row) -> list[str]:
    sentences, profit = [], product["expected_profit"]
    if profit is not None and profit < 0:
        sentences.append(f"Even the best order loses {overview.money(-profit)} on average.")
    elif profit is not None:
        kind = "an assumed" if product["is_target_assumed"] else "a"
        sentences.append(
            f"It earns about {overview.money(profit)}, against {kind} target of "
            f"{overview.money(product['target_profit'])}."
        )
    if is_ordered_monthly(product):  # else what it must sell depends on each day's waste
        needed, expected = product["target_demand"], product["mean_demand"]
        is_near = product["verdict"] != "keep" and product["is_reliable"] and expected >= needed
        swing = f", give or take {amount(product['sd_demand'])}" if is_near else ""
        sentences.append(
            f"It needs to sell {amount(needed, at_least=needed)} a month; expect about "
            f"{amount(expected)}{swing}."
        )
    return sentences


def _is_in_low_season(product: Row, line: float) -> bool:
    """Whether only its season spares it from being curtailed."""
    return bool(
        product["verdict"] == "watch"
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
    if product["verdict"] == "keep":
        return f"Even on a cautious view its best chance is {chance(low)}."
    if product["verdict"] == "curtail":
        return f"Even on a hopeful view its best chance is {chance(high)}, short of {wanted}."
    if _is_in_low_season(product, line):
        year_round = chance(product["year_round_profitability"])
        return f"This is its low season: over a whole year its chance is {year_round}."
    return f"Its best chance could lie on either side of {wanted}."


# The terms


def glossary(review: Row) -> dict[str, str]:
    """With the review's own settings. docs/glossary.md has them at the defaults."""
    line, confidence = percent(review["min_profitability"]), percent(1 - review["alpha"])
    delta = review["delta"]
    margin = f" Only wins by more than {delta:g} in the index count." if delta else ""
    return {
        "Order": f"The order that earns most on average, among those at least {line} likely to "
        "reach the target, if any is. For goods that keep a day or a week, the month's sum.",
        "Expected profit": "The order's sales, less the cost of all that was ordered, of disposal "
        "and of shortages. Rent and wages are not in it.",
        "Likely profit": "The range in which the month's profit falls four times in five.",
        "Waste": "What the units that go unsold cost to buy and to dispose of.",
        "Missed sales": "Units that customers will want after the order has run out.",
        "Past year's margin": "Price less cost, on all that sold in the last twelve months. Look "
        "at it before you drop a product: its season may be yet to come.",
        "Place": "1 for the highest expected profit in its group. The place that it really takes "
        f"falls in the range beside it {confidence} of the time.",
        "Class": "A for the products that earn the first 80% of the expected profit, B for the "
        "next 15%, C for the rest.",
        "Keep": f"With targets, its best chance is clearly {line} or more. Without, it is among "
        "the products that earn the first 95% of the profit, after waste or before.",
        "Watch": "With targets, it is too close to call, or in its low season, or too irregular "
        "to tell. Without, it is among those that earn the last 5%. So is one that comes and goes, "
        "while no order pays.",
        "Curtail": f"Its best chance is clearly under {line}. It still has an order, so replace it "
        "only by something better.",
        "Drop": "It is on sale, but no order pays, or its price does not cover its cost, or the "
        "limits leave no room.",
        "Break-even switch": "The share of a product's buyers who would have to take the group's "
        "other products for dropping it to cost nothing.",
        "Discontinued": "Its sales have stopped. If they stopped a year ago too, and came back, it "
        "is out of season.",
        "Target": "The profit that a product should earn in a month. If you set none, it is "
        "assumed: half of the middle product's monthly margin in its group.",
        "Best chance": "The highest chance of the target that any order gives. The true one lies "
        f"in its likely range, with {confidence} confidence.",
        "Rank": "1 for the highest best chance in its group. The range beside it has the ranks "
        "that it could truly hold.",
        "Beats": "One product beats another when its lead in best chance is too large to put down "
        f"to luck.{margin} Two are tied when neither beats the other. Nothing beats a leader.",
        "Order for target": "The order that gives the best chance: the paper's Q*. It is far too "
        "small for an easy target, and too large for a hopeless one.",
        "Order for average": "The order that earns most on average, whatever the target and the "
        "pack size. It has no limit when leftovers cost nothing.",
        "Rough estimate": "The product has too few sales, or past forecasts for it were far off. "
        "Go by its months on target: those in which the order for target would have reached it.",
        "Index": "How far expected demand lies above the sales that the target needs, counted in "
        "typical monthly swings (standard deviations).",
    }
