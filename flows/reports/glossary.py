"""The terms of the page and the workbook, explained with the review's own settings."""

from .phrases import percent
from .querying import Row


def glossary(summary: Row) -> dict[str, str]:
    line = percent(summary["min_profitability"])
    risk, confidence = percent(summary["alpha"]), percent(1 - summary["alpha"])
    if summary["method"] == "paper":
        safeguard = (
            "This review used the published test, whose risk of a false win can be well above "
            f"the {risk} it aims for."
        )
    else:
        safeguard = f"The risk that any win in a group is false is held to about {risk}."
    margin = (
        f" Only wins by more than {summary['delta']:g} in the index count."
        if summary["delta"]
        else ""
    )
    return {
        "Chance": "The estimated chance that a product earns its target profit in the coming "
        "month, if you place the order for the target. Products are ranked by it, not by how "
        "much they earn.",
        "Likely range": f"Where the true chance lies, with {confidence} confidence. Its ends are "
        "the cautious and the hopeful view. More months of demand narrow it.",
        "Keep": f"The whole likely range is at or above {line}.",
        "Watch": f"The likely range spans {line}, or a poor chance is down to a low season, or "
        "demand is too irregular to tell.",
        "Curtail": f"The whole likely range is under {line}. Stock less, change the price or the "
        "target, or replace the product.",
        "Beats": "One product beats another when its lead is too large to put down to luck. "
        f"{safeguard}{margin} Two products are tied when neither beats the other.",
        "Leader": "A product that nothing in its group is shown to beat. With little data there "
        "are many.",
        "Could be": "The ranks that a product could truly hold, given whom it beats and who "
        "beats it.",
        "Order for target": "The month's order most likely to reach the target profit. Round it "
        "up, never down. When the target is out of reach it lies above demand, and is then a "
        "poor order to place. It has no limit when leftovers cost nothing and shortages do.",
        "Order for average": "The month's order with the highest profit on average, whatever the "
        "target. It has no limit when leftovers cost nothing.",
        "Months on target": "The past months in which the order for the target would have "
        "reached it. Under a trend or a season this can be far from the chance, which is for the "
        "coming month.",
        "Rough estimate": "Demand is so irregular that the chance, the rank and the orders can be "
        "far off. Go by the months on target.",
        "Index": "How far expected demand lies above the sales that the target needs, counted in "
        "typical monthly swings (standard deviations).",
    }
