"""An analysis as the store's tables. sql/schema/ describes their columns."""

import pyarrow as pa

from ...runners.shards import on_threads
from ..result import Analysis
from .checks import checks_table
from .demand import demand_table
from .fits import fits_table
from .limits import frontier_table, limits_table
from .orders import orders_table
from .rankings import rankings_table
from .reviews import reviews_table
from .skipped import skipped_table

_MAKERS = {
    "reviews": reviews_table,
    "rankings": rankings_table,
    "fits": fits_table,
    "checks": checks_table,
    "skipped": skipped_table,
    "orders": orders_table,
    "demand": demand_table,
    "frontier": frontier_table,
}


def review_tables(analysis: Analysis) -> dict[str, pa.Table]:
    made = on_threads(lambda make: make(analysis), [(make,) for make in _MAKERS.values()])
    tables = dict(zip(_MAKERS, made, strict=True))
    if analysis.wins.paper_comparisons is not None:
        tables["paper_comparisons"] = analysis.wins.paper_comparisons
    if analysis.settings.budget or analysis.settings.max_products:
        tables["limits"] = limits_table(analysis)
    return tables
