"""What a review does for earlier introductions. It costs nothing in a store that has none."""

import pyarrow as pa

from ....sql import Store
from ...base.months import month_label
from ..result import Analysis


def reassessed(store: Store, analysis: Analysis) -> dict[str, pa.Table]:
    """The table to publish with the review, if any introduction is open."""
    month = month_label(analysis.screened.panel.last_month)
    rows = store.introductions().select(["product_id", "month", "is_open", "location"]).to_pylist()
    latest = {row["product_id"]: row for row in rows if row["location"] == store.location}
    # A repeated review also repeats that month's decisions, since its data may be corrected.
    ids = [
        product_id
        for product_id, row in latest.items()
        if row["month"] == month or (row["is_open"] and row["month"] < month)
    ]
    if not ids:
        return {}
    from .placing import assess_new_products

    return {"introductions": assess_new_products(ids, analysis, store)}
