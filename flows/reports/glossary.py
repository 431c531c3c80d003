"""The terms of the reports, explained with the review's own settings. docs/glossary.md has them."""

from .phrases import percent
from .querying import Row


def glossary(review: Row) -> dict[str, str]:
    line, confidence = percent(review["min_profitability"]), percent(1 - review["alpha"])
    delta = review["delta"]
    margin = f" Only wins by more than {delta:g} in the index count." if delta else ""
    return {
        "Order": "The recommended order for the coming month: the one that earns most on average, "
        f"among those at least {line} likely to reach the target. If none is, it is simply the one "
        "that earns most. For goods that keep a day or a week, it is the sum of their orders.",
        "Expected profit": "What the order earns on average: its sales, less the cost of all that "
        "was ordered, of disposal and of shortages. Rent and wages are not in it.",
        "Waste": "What the leftovers, the units that go unsold, cost to buy and to dispose of.",
        "Missed sales": "Units that customers will want after the order has run out.",
        "Target": "The profit that a product should earn in a month. If you set none, it is "
        "assumed: half of the middle product's monthly margin in its group.",
        "Chance": "The estimated chance that the order earns the target in the coming month.",
        "Best chance": "The highest chance that any order gives. Products are ranked and advised "
        "by it, not by how much they earn. The store calls it profitability.",
        "Likely range": f"Where the true best chance lies, with {confidence} confidence. Its ends "
        "are the cautious and the hopeful view. More months of demand narrow it.",
        "Keep": f"The whole likely range is at or above {line}.",
        "Watch": f"The likely range spans {line}, or a poor chance is down to the season, or "
        "demand is too irregular to tell.",
        "Curtail": f"The whole likely range is under {line}. A product that loses money can go. "
        "One that earns, but under its target, is worth replacing only by something better.",
        "Class": "A for the products that earn the first 80% of the expected profit, B for the "
        "next 15%, C for the rest.",
        "Beats": "One product beats another when its lead in best chance is too large to put down "
        f"to luck.{margin} Two are tied when neither beats the other. Nothing beats a leader.",
        "Could be": "The ranks that a product could truly hold, given whom it beats and who "
        "beats it.",
        "Order for target": "The order that gives the best chance: the paper's Q*. It aims at "
        "nothing more, so it is far too small for an easy target and too large for a hopeless one.",
        "Order for average": "The order that earns most on average, whatever the target and the "
        "pack size. It has no limit when leftovers cost nothing.",
        "Months on target": "The past months in which the order for target would have reached it. "
        "Under a trend or a season this can be far from the chance.",
        "Rough estimate": "The product has too few sales, or past forecasts for it were far off. "
        "Its chance, rank and order can be too, so go by the months on target.",
        "Index": "How far expected demand lies above the sales that the target needs, counted in "
        "typical monthly swings (standard deviations).",
    }
