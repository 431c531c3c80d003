"""The default method, whose error rate holds at any index."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from ....core import calibrated, calibrated_power
from ....core.arrays import Floats, Ints, Numbers
from ....core.assessment import Assessment
from ....core.calibrated import Margins
from ....core.calibrated_power import Supposed
from ....core.demand.evidence import Evidence
from ....core.estimate import Inversion
from ....core.paper.statistic import Pair
from ....core.profitability import convert_index
from ....core.scoring import contradicted_claims
from ....core.wins import count_wins
from ...base.inputs import Inputs
from ...runners.shards import Spread
from ...settings import Settings
from ..inversion import Lookups, inversion_for
from ..steps.check import Checked
from ..steps.test import Wins, compare_calibrated
from .method import Contenders, Outcome, PairTests


class Calibrated:
    name = "calibrated"
    credit = ""
    why_this_model = "as the settings ask"
    fits_any_model = corrects_sales = shares_alpha_among_looks = True
    has_grid_by_catalog = False

    def level(self, alpha: float, group_size: Numbers) -> Floats:
        return calibrated.pair_level(alpha, group_size)

    def level_in_review(
        self, group: Evidence, settings: Settings, lookups: Lookups, spread: Spread
    ) -> float:
        together = np.zeros(len(group.omega), dtype=np.int64)
        level = compare_calibrated(together, group, settings, lookups.invert, spread).level
        assert level is not None
        return float(level[0])

    def test(
        self,
        inputs: Inputs,
        ranked: Checked,
        assessment: Assessment,
        settings: Settings,
        lookups: Lookups,
        spread: Spread,
    ) -> Wins:
        return compare_calibrated(
            ranked.products.group, assessment.evidence, settings, lookups.invert, spread
        )

    def pair_tests(self, contenders: Contenders, settings: Settings, lookups: Lookups) -> PairTests:
        return _Tests(contenders, settings.delta, lookups.invert)

    def planned_power(
        self, pair: Pair, converted_a: Floats, index_b: Floats, level: Floats, delta: Floats
    ) -> Floats:
        index_a = convert_index(converted_a, pair.omega_b, pair.omega_a)
        a = Supposed.steady(index_a, pair.omega_a, pair.n_a)
        b = Supposed.steady(index_b, pair.omega_b, pair.n_b)
        invert, found = inversion_for(None), np.empty(len(index_a))
        for each in np.unique(delta):
            rows = delta == each
            found[rows] = calibrated_power.power(
                a[rows], b[rows], level=level[rows], delta=each, invert=invert
            )
        return found

    def checked_claims(
        self, wins: Wins, product_id: pa.Array, group: Ints, later_hits: Floats
    ) -> tuple[int, int]:
        assert wins.margins is not None
        is_known = ~np.isnan(later_hits)
        margins, group = wins.margins[is_known], group[is_known]
        hits = later_hits[is_known].astype(np.int64)
        return int(count_wins(margins, group)[0].sum()), contradicted_claims(margins, group, hits)


class _Tests:
    """On the review's own fit, whatever its model."""

    def __init__(self, contenders: Contenders, delta: float, invert: Inversion) -> None:
        self.index, self.omega = contenders.index, contenders.evidence.omega
        self.months = contenders.months
        self._seen = contenders.evidence
        self._held = Supposed.as_estimated(self._seen, self.index, self.months)
        self._delta, self._invert = delta, invert

    def outcome(self, a: Ints, b: Ints, level: float) -> Outcome:
        return _outcome(self._margins(a, level), self._margins(b, level))

    def contests(self, new: Ints, others: Ints, level: float) -> Iterator[tuple[Outcome, Outcome]]:
        of_new, of_others = self._margins(new, level), self._margins(others, level)
        for row in range(len(new)):
            one = of_new[row : row + 1]
            yield _outcome(one, of_others), _outcome(of_others, one)

    def p_value(self, a: Ints, b: Ints) -> Floats:
        seen = self._seen
        return calibrated.p_value(seen[a], seen[b], delta=self._delta, invert=self._invert)

    def largest_margin(self, a: Ints, b: Ints, level: float) -> Floats:
        seen, invert = self._seen, self._invert
        margin = calibrated.largest_margin(seen[a], seen[b], level=level, invert=invert)
        return np.where(margin >= 0, margin, np.nan)

    def power(self, a: Ints, b: Ints, level: Numbers, more_months: Floats) -> Floats:
        later_a, later_b = self._held[a].after(more_months), self._held[b].after(more_months)
        return calibrated_power.power(
            later_a, later_b, level=level, delta=self._delta, invert=self._invert
        )

    def _margins(self, rows: Ints, level: float) -> Margins:
        seen = self._seen[rows]
        return calibrated.margins(seen, level=level, delta=self._delta, invert=self._invert)


def _outcome(a: Margins, b: Margins) -> Outcome:
    needed = calibrated.critical_value(a.lower_margin, b.upper_margin)
    return Outcome(calibrated.statistic(a, b), needed)
