"""The review's test step under `--method paper`."""

from pathlib import Path

import numpy as np
import pyarrow as pa

from ....core.arrays import Ints
from ....core.assessment import Assessment
from ....lookup.paper_decisions import Decisions, decide_pairs
from ....lookup.paper_grid import PaperGrid
from ...base.arrow import from_numpy, take
from ...base.errors import InputError
from ...base.inputs import Catalog
from ...settings import Settings
from ...settings.review import FEWEST_MONTHS
from ..pairs.paper_warning import far_from_min_index
from ..steps.screen import Products
from ..steps.test import Wins

LARGEST_GROUP = 1_000
MOST_PAIRS = 30_000_000  # each is a stored row
# A plan's forecast is as certain as a mean of very few months: the fewest that the test takes.
MONTHS_OF_A_PLAN = FEWEST_MONTHS


def compare_as_published(
    catalog: Catalog,
    products: Products,
    assessment: Assessment,
    settings: Settings,
    lookup_folder: Path,
) -> Wins:
    """Test every ordered pair in each group, and keep the critical values that the grid lacked."""
    group, omega = products.group, products.costs.omega
    refuse_large_groups(group)
    index, months = assessment.index, assessment.evidence.fit.degrees_of_freedom + 1
    months = np.where(products.is_planned, MONTHS_OF_A_PLAN, months)
    grid = PaperGrid(lookup_folder, min_index=settings.min_index, delta=settings.delta)
    decisions = decide_pairs(index, months, omega, group, alpha=settings.alpha, grid=grid)
    grid.save()
    wins = decisions[decisions.is_significant]
    return Wins(
        beats=np.bincount(wins.a, minlength=len(index)),
        beaten_by=np.bincount(wins.b, minlength=len(index)),
        paper_comparisons=_comparisons(take(catalog.product_id, products.row), decisions),
        grid_hits=grid.hits,
        grid_misses=grid.misses,
        notices=(*grid.notices, *far_from_min_index(index, months, group, settings)),
    )


def refuse_large_groups(group: Ints) -> None:
    sizes = np.unique(group, return_counts=True)[1]
    fix = "Use the default, --method calibrated, which has no such limit"
    if sizes.max(initial=0) > LARGEST_GROUP:
        raise InputError(
            f"--method paper takes at most {LARGEST_GROUP:,} products in a group, and one here "
            f"has {sizes.max():,}. {fix}, or make smaller groups with --group-by."
        )
    if (pairs := int(sizes @ (sizes - 1))) > MOST_PAIRS:
        raise InputError(
            f"--method paper stores every ordered pair, at most {MOST_PAIRS:,}, and these groups "
            f"have {pairs:,}. {fix}."
        )


def _comparisons(product_id: pa.Array, decisions: Decisions) -> pa.Table:
    def ids(products: Ints) -> pa.Array:
        return pa.DictionaryArray.from_arrays(from_numpy(products.astype(np.int32)), product_id)

    columns = {
        "product_a": ids(decisions.a),
        "product_b": ids(decisions.b),
        "statistic": from_numpy(decisions.statistic),
        "critical_value": from_numpy(decisions.critical_value),
        "is_significant": from_numpy(decisions.is_significant),
    }
    return pa.Table.from_arrays(list(columns.values()), names=list(columns))
