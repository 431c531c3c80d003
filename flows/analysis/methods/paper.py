"""The method of Su and Pearn (2011), as published."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ....core.arrays import Floats, Ints, Numbers
from ....core.assessment import Assessment
from ....core.demand.evidence import Evidence
from ....core.estimate import DemandFit, estimate_index
from ....core.paper import critical_value as decision
from ....core.paper import sample_size
from ....core.paper.multiple_comparisons import bonferroni_level
from ....core.paper.statistic import Pair, statistic
from ....core.profitability import convert_index
from ....lookup.paper_decisions import decide_pairs
from ....lookup.paper_grid import PaperGrid
from ...base.arrow import to_flags, to_ints
from ...base.inputs import Inputs
from ...runners.shards import Spread
from ...settings import Settings
from ..inversion import Lookups
from ..steps.check import Checked
from ..steps.test import Wins
from .method import Contenders, Outcome, PairTests
from .paper_pairs import MONTHS_OF_A_PLAN, compare_as_published


class Paper:
    name = "paper"
    credit = " by the paper's test"
    why_this_model = "as the paper's method assumes"
    fits_any_model = corrects_sales = shares_alpha_among_looks = False
    has_grid_by_catalog = True

    def level(self, alpha: float, group_size: Numbers) -> Floats:
        return bonferroni_level(alpha, group_size)

    def level_in_review(
        self, group: Evidence, settings: Settings, lookups: Lookups, spread: Spread
    ) -> float:
        return float(self.level(settings.alpha, len(group.omega)))

    def test(
        self,
        inputs: Inputs,
        ranked: Checked,
        assessment: Assessment,
        settings: Settings,
        lookups: Lookups,
        spread: Spread,
    ) -> Wins:
        return compare_as_published(
            inputs.catalog, ranked.products, assessment, settings, lookups.folder
        )

    def pair_tests(self, contenders: Contenders, settings: Settings, lookups: Lookups) -> PairTests:
        return _Tests(contenders, settings, lookups.folder)

    def planned_power(
        self, pair: Pair, converted_a: Floats, index_b: Floats, level: Floats, delta: Floats
    ) -> Floats:
        return sample_size.power(
            pair, converted_a, index_b, level=level, min_index=index_b, delta=delta
        )

    def checked_claims(
        self, wins: Wins, product_id: pa.Array, group: Ints, later_hits: Floats
    ) -> tuple[int, int]:
        assert wins.paper_comparisons is not None
        pairs = wins.paper_comparisons.combine_chunks()
        a, b = (
            later_hits[to_ints(pc.index_in(pairs[side], product_id).combine_chunks())]
            for side in ("product_a", "product_b")
        )
        is_claimed = to_flags(pairs["is_significant"].combine_chunks()) & ~np.isnan(a + b)
        return int(is_claimed.sum()), int((is_claimed & (b > a)).sum())


class _Tests:
    """On the plain mean and sd of the months that the review used, whatever its model."""

    def __init__(self, contenders: Contenders, settings: Settings, lookup_folder: Path) -> None:
        history = contenders.history
        self.omega = contenders.evidence.omega
        months = np.count_nonzero(~np.isnan(history), axis=1).astype(float)
        mean, sd = np.nanmean(history, axis=1), np.nanstd(history, axis=1, ddof=1)
        fit = DemandFit.steady(mean, np.where(contenders.is_planned, 1, sd), months)
        steady_index = estimate_index(fit, contenders.target_demand)
        self.index = np.where(contenders.is_planned, contenders.index, steady_index)
        self.months = np.where(contenders.is_planned, MONTHS_OF_A_PLAN, months)
        self._null = {"min_index": settings.min_index, "delta": settings.delta}
        self._lookup_folder = lookup_folder

    def outcome(self, a: Ints, b: Ints, level: float) -> Outcome:
        c0 = decision.critical_value(self._pair(a, b), level=level, **self._null)
        return Outcome(self._w(a, b), c0)

    def contests(self, new: Ints, others: Ints, level: float) -> Iterator[tuple[Outcome, Outcome]]:
        members = np.concatenate([new, others])
        size, first_other = len(members), len(new)
        pairs = decide_pairs(
            self.index[members],
            self.months[members],
            self.omega[members],
            np.zeros(size, dtype=np.int64),
            alpha=level / float(bonferroni_level(1.0, size)),  # so that each test is at `level`
            grid=PaperGrid(self._lookup_folder, **self._null),
        )
        square = Outcome(*np.zeros((2, size, size)))
        square.statistic[pairs.a, pairs.b] = pairs.statistic
        square.critical_value[pairs.a, pairs.b] = pairs.critical_value
        for row in range(first_other):
            yield square[row, first_other:], square[first_other:, row]

    def p_value(self, a: Ints, b: Ints) -> Floats:
        return decision.p_value(self._w(a, b), self._pair(a, b), **self._null)

    def largest_margin(self, a: Ints, b: Ints, level: float) -> Floats:
        return decision.largest_margin(
            self._w(a, b), self._pair(a, b), level=level, min_index=self._null["min_index"]
        )

    def power(self, a: Ints, b: Ints, level: Numbers, more_months: Floats) -> Floats:
        converted = convert_index(self.index[a], self.omega[a], self.omega[b])
        later = self._pair(a, b, more_months)
        return sample_size.power(later, converted, self.index[b], level=level, **self._null)

    def _pair(self, a: Ints, b: Ints, more_months: Numbers = 0.0) -> Pair:
        n_a, n_b = self.months[a] + more_months, self.months[b] + more_months
        return Pair.of(n_a, n_b, self.omega[a], self.omega[b])

    def _w(self, a: Ints, b: Ints) -> Floats:
        return statistic(self.index[a], self.index[b], self.omega[a], self.omega[b])
