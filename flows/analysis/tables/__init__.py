"""An analysis as the store's tables. sql/schema/ describes their columns."""

import pyarrow as pa

from ..result import Analysis
from .checks import checks_table
from .demand import demand_table
from .fits import fits_table
from .orders import orders_table
from .rankings import rankings_table
from .reviews import reviews_table
from .skipped import skipped_table


def review_tables(analysis: Analysis) -> dict[str, pa.Table]:
    tables = {
        "reviews": reviews_table(analysis),
        "rankings": rankings_table(analysis),
        "fits": fits_table(analysis),
        "checks": checks_table(analysis),
        "skipped": skipped_table(analysis),
        "orders": orders_table(analysis),
        "demand": demand_table(analysis),
    }
    if analysis.wins.paper_comparisons is not None:
        tables["paper_comparisons"] = analysis.wins.paper_comparisons
    return tables
