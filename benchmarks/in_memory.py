"""A review's statistics on demand held in memory, without reading or publishing."""

from pathlib import Path

import numpy as np
import pyarrow as pa

from shelfrank.flows.analysis.pipeline import analyse
from shelfrank.flows.base.arrow import from_texts
from shelfrank.flows.base.inputs import Catalog, Inputs, Panel
from shelfrank.flows.runners.direct import Runner
from shelfrank.flows.settings import Settings

FIRST_MONTH = 2020 * 12


def inputs_of(quantity, costs, target_profit, group=None):
    """`quantity` is product × month, and `costs` is price, cost, disposal and shortage."""
    count = len(quantity)
    no_text = pa.nulls(count, pa.string())
    catalog = Catalog(
        from_texts([f"P{row:07d}" for row in range(count)]),
        no_text,
        no_text if group is None else from_texts([str(each) for each in group]),
        *(np.broadcast_to(amount, count).astype(float) for amount in (*costs, target_profit)),
    )
    return Inputs(catalog, Panel(FIRST_MONTH, np.asarray(quantity, dtype=float)))


def analysis_of(inputs, lookup_folder="no-store", **settings):
    return analyse(inputs, Settings(**settings), Path(lookup_folder), Runner())
