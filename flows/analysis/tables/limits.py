"""What the limits cost, and what other limits would."""

import numpy as np
import pyarrow as pa

from ...base.arrow import from_numpy, from_texts, take
from ...base.months import month_label
from ..result import Analysis
from ..steps.limit import frontier
from .columns import coded, table_of


def limits_table(analysis: Analysis) -> pa.Table:
    """For an analysis under limits."""
    assert analysis.limited is not None
    allocation, cost, order = (
        analysis.limited.allocation,
        analysis.limited.cost,
        analysis.purchases.order,
    )
    missed = take(allocation.catalog.product_id, np.array(cost.just_missed, dtype=np.int64))
    numbers = {
        "max_products": allocation.capacity.products,
        "budget": allocation.capacity.budget,
        "products": np.count_nonzero(order > 0),
        "spend": np.nansum(allocation.catalog.cost * order),
        **{name: each for name, each in vars(cost).items() if isinstance(each, float | bool)},
    }
    return table_of(
        month=from_texts([month_label(analysis.screened.panel.last_month)]),
        **{name: np.array([number]) for name, number in numbers.items()},
        just_missed_ids=pa.ListArray.from_arrays(
            from_numpy(np.array([0, len(missed)], np.int32)), missed
        ),
        conclusion=from_texts([allocation.in_words(cost)]),
    )


def frontier_table(analysis: Analysis) -> pa.Table:
    curves = frontier(
        analysis.free, analysis.purchases, analysis.inputs.catalog.cost, analysis.settings
    )
    measure = np.repeat([0, 1], [len(each) for each in curves])
    amount, profit, is_today = np.vstack(curves).T.copy()
    return table_of(
        month=coded([month_label(analysis.screened.panel.last_month)], 0 * measure),
        measure=coded(("products", "budget"), measure),
        amount=amount,
        expected_profit=profit,
        is_today=is_today == 1,
    )
