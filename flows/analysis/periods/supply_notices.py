"""What a plan has to say on deliveries and on the stock that it starts from."""

from calendar import day_name

import numpy as np

from ....core.arrays import Bools, Ints
from ....core.calendar import weekday_of
from ....core.periods.stock import EVERY_DAY, Supply
from ...base.arrow import take
from ...base.inputs import Catalog, StockCount
from ...base.wording import counted, listed
from .shelves import Shelf


def supply_notices(
    catalog: Catalog, shelf: Shelf, supply: Supply, first_day: int, is_open: Bools
) -> list[str]:
    rows = shelf.days.rows
    if shelf.frequency.days > 1:
        return _weekly_notices(catalog, rows)
    week = np.zeros(7, dtype=bool)
    week[np.flatnonzero(is_open) % 7] = True
    is_due = supply.deliveries(np.tile(week, 2))[7:]
    is_served = np.any([np.roll(is_due, age, 0) & (supply.shelf_life > age) for age in range(7)], 0)
    bare = 2 ** weekday_of(first_day + np.arange(7)) @ (week[:, None] & ~is_served)
    notices = []
    for days in np.unique(bare[bare > 0]).tolist():
        when = listed([f"{day_name[day]}s" for day in range(7) if days >> day & 1], most=6)
        notices.append(
            f"The shelf will be bare on {when} for {_named(catalog, rows[bare == days])}: the "
            "stock expires before the next delivery."
        )
    return notices


def stock_notices(
    catalog: Catalog, rows: Ints, supply: Supply, on_hand: StockCount | None
) -> list[str]:
    rows = rows[supply.shelf_life > 1]
    if on_hand is None and len(rows):
        return [
            "Without --on-hand, the stock is assumed to be what these orders usually leave. Count "
            "it for orders that fit today's shelf."
        ]
    if on_hand is not None and len(unlisted := np.setdiff1d(rows, on_hand.row)):
        return [f"The stock on hand lists nothing for {_named(catalog, unlisted)}: taken as none."]
    return []


def lead_time_notices(catalog: Catalog, on_their_way: Ints) -> list[str]:
    if not len(on_their_way):
        return []
    return [
        f"It is too late to order the month's deliveries of {_named(catalog, on_their_way)}. The "
        "order shown is what should be on its way, and no limit counts it. `shelfrank orders` "
        "gives the next one to place."
    ]


def _weekly_notices(catalog: Catalog, rows: Ints) -> list[str]:
    cases = {
        "the shelf life is under a week, and is taken for one": catalog.shelf_life[rows] < 7,
        "the delivery days are not used": catalog.delivery_days[rows] < EVERY_DAY,
    }
    return [
        f"For {_named(catalog, rows[applies])}, ordered by the week, {what}. Sales and orders by "
        "the day would allow for that."
        for what, applies in cases.items()
        if applies.any()
    ]


def _named(catalog: Catalog, rows: Ints) -> str:
    ids = [repr(each) for each in take(catalog.product_id, rows[:3]).to_pylist()]
    return f"{counted(len(rows), 'product')} ({listed(ids, total=len(rows))})"
