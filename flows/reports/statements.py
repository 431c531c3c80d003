"""What a review says about the whole catalog. Every report says it in these words."""

import json

from ..base.wording import COST_IS_ASSUMED, counted, doubts, listed, month_name
from .overview import Overview
from .phrases import amount, money, percent
from .querying import Row
from .reasons import VERDICTS

NO_MONEY = (
    "This review comes from an earlier version, which stored no recommended order and no money. "
    "It shows the order most likely to reach the target, which may be far from demand. Review the "
    "month again to get both."
)
_PROMISES = {
    "bonferroni": "The risk that even one claim that a product beats another is false is about "
    "{alpha} at most{in_a_group}.",
    "marginal": "Each product's own range of ranks is right with about {confidence} confidence, "
    "though among many products a few ranges may be wrong.",
    "fdr": "Of all claims that one product beats another, about {alpha} at most are false, on "
    "average{in_a_group}.",
}
_NO_PROMISE_BY_METHOD = {
    "paper": "This review used the published test, whose risk of a false claim that one product "
    "beats another can be well above the {alpha} it aims for.",
}


def earnings(overview: Overview) -> str:
    if not overview.has_money:
        return NO_MONEY
    review = overview.review
    return (
        f"With these orders, expect a profit of {overview.money(review['expected_profit'])}, after "
        f"{overview.money(review['expected_waste_cost'])} of waste: about "
        f"{amount(review['expected_leftover'])} of the {amount(overview.totals['ordered'])} units "
        "ordered will be left over."
    )


def assumptions(overview: Overview) -> list[str]:
    """What the figures rest on that nobody told us, and how to tell us."""
    settings = overview.settings
    found = [*doubts(overview.review["notices"]), assumed_target(overview.review)]
    if any(COST_IS_ASSUMED in notice for notice in overview.review["notices"]):
        found.append(
            f"Costs are assumed where none was given: a margin of {percent(settings['margin'])} "
            "of the price. Give your own in a catalog's cost column."
        )
    # That stock keeps a month is doubtful only for daily sales, which only the reader has seen.
    found += [notice for notice in overview.review["notices"] if "--selling-period" in notice]
    return [each for each in found if each]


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


def price_of_advice(overview: Overview) -> list[str]:
    """For each verdict but keep: how many products, and what they earn."""
    return [
        f"{VERDICTS[name].heading}: {stake(overview, overview.verdicts[name])}."
        for name in VERDICTS
        if name in overview.verdicts and name != "keep"
    ]


def stake(overview: Overview, verdict: Row) -> str:
    products, profit = counted(verdict["count"], "product"), verdict["expected_profit"]
    if profit is None or abs(profit) < 0.005:
        return products
    total = overview.money(abs(profit)) + (" in all" if verdict["count"] > 1 else "")
    if profit < 0:
        return f"{products}, losing {total}"
    return f"{products}, {'still ' if verdict['verdict'] == 'under_target' else ''}earning {total}"


def changes(overview: Overview) -> str | None:
    if not (overview.previous and overview.new_advice):
        return None
    counts = overview.new_advice
    changed = counted(counts["changed"], "product") if counts["changed"] else "no product"
    curtailed = f" ({counts['curtailed']:,} newly to curtail)" if counts["curtailed"] else ""
    new = counts["newly_ranked"]
    newcomers = f", and {counted(new, 'is', 'are')} newly ranked" if new else ""
    since = month_name(overview.previous["month"], later=1)
    return f"Since the review for {since}, {changed} got different advice{curtailed}{newcomers}."


def last_plan(overview: Overview) -> str | None:
    if not overview.outcomes:
        return None
    whole = overview.outcomes[0]
    realised, expected = (whole[f"{kind}_profit"] for kind in ("realised", "expected"))
    return (
        f"Following the plan for {month_name(overview.review['month'])} would have earned "
        f"{overview.money(realised)}, against {overview.money(expected)} expected. "
        f"{whole['hits']:,} of {counted(whole['products'], 'product')} reached the target; the "
        f"stated chances pointed to {whole['expected_hits']:,.0f}."
    )


def other_notices(overview: Overview) -> list[str]:
    shown = assumptions(overview)
    return [notice for notice in overview.review["notices"] if notice not in shown]


def promise(review: Row) -> str:
    """What "beats" can be relied on for."""
    kept = _PROMISES[review["correction"] or "bonferroni"]
    return _NO_PROMISE_BY_METHOD.get(review["method"], kept).format(
        alpha=percent(review["alpha"]),
        confidence=percent(1 - review["alpha"]),
        in_a_group=", in each group" if review["group_count"] > 1 else "",
    )


def is_promise_doubtful(review: Row) -> bool:
    return review["method"] in _NO_PROMISE_BY_METHOD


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
