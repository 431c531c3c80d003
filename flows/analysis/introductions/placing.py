"""Placing new products among the incumbents, from one month's analysis."""

from collections import Counter
from collections.abc import Collection

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ....core.arrays import Bools, Ints
from ....sql import Store
from ....sql.records import schema_of
from ...base.arrow import from_texts, take, to_flags
from ...base.months import month_label, month_number
from ...base.warnings import for_analysts
from ...base.wording import product
from ..limits import Allocation
from ..methods import method_of
from ..naming import named
from ..result import Analysis
from ..steps.screen import NO_DEMAND, too_few_months
from .contests import Contest, Contests, FirstLook, Look
from .standing import Standing, Status

MOST_LISTED = 20


def assess_new_products(ids: Collection[str], analysis: Analysis, store: Store) -> pa.Table:
    """A row of `introductions` for each id, in the order of ids."""
    catalog, ranked = analysis.inputs.catalog, analysis.ranked.products
    is_new = to_flags(pc.is_in(catalog.product_id, from_texts(list(ids))))
    is_idle, is_out_of_season = _dormant(analysis)
    is_incumbent = (~is_new & _was_on_offer(catalog.product_id, store))[ranked.row] & ~is_idle
    by_row = _untested(np.flatnonzero(is_new), ranked.row[is_incumbent], analysis)
    for row in ranked.row[is_new[ranked.row] & is_out_of_season].tolist():
        by_row[row].status, by_row[row].reason = Status.NOT_RANKED, "it is out of season"
    contests = Contests(analysis, _first_looks(by_row, analysis, store), store.lookup_folder)
    newcomers = np.flatnonzero(is_new[ranked.row] & ~is_out_of_season)
    _Placing(analysis, contests, by_row).place(newcomers, is_incumbent)
    if analysis.limited is not None and analysis.limited.allocation.solution is not None:
        for row, standing in by_row.items():
            _displace(standing, row, analysis.limited.allocation)

    month = month_label(analysis.screened.panel.last_month)
    by_id = {standing.product_id: standing for standing in by_row.values()}
    rows = [
        by_id.get(each, Standing(month, each, Status.WITHDRAWN)).as_row() for each in sorted(ids)
    ]
    schema = schema_of("introductions")
    return pa.Table.from_pylist(rows, schema.remove(schema.get_field_index("published_at")))


def _displace(standing: Standing, row: int, allocation: Allocation) -> None:
    if row in allocation.rows:
        displaced, standing.gain_under_limits = allocation.without(row)
        if len(displaced):
            standing.displaces = allocation.catalog.product_id[displaced[0]].as_py()
            standing.displaced = named(allocation.catalog, displaced)


def _dormant(analysis: Analysis) -> tuple[Bools, Bools]:
    """Those without an order or out of season, whom to beat would show nothing; and the latter."""
    is_heeded = method_of(analysis.settings).corrects_sales
    is_out_of_season = analysis.ranked.diagnosis.dormancy.is_out_of_season & is_heeded
    has_no_order = analysis.free.purchases.order[analysis.ranked.products.row] == 0
    return (has_no_order & is_heeded) | is_out_of_season, is_out_of_season


def _was_on_offer(product_id: pa.Array, store: Store) -> Bools:
    """What joined the catalog since the latest review is new too, whichever is introduced first."""
    months = store.months()
    if not months:
        return np.ones(len(product_id), dtype=bool)
    return to_flags(pc.is_in(product_id, store.reviewed_ids(months[-1])))


def _first_looks(
    standings: dict[int, Standing], analysis: Analysis, store: Store
) -> dict[int, FirstLook]:
    """Of the new products that were tested in an earlier month, by their ranked row."""
    now, ranked_rows = analysis.screened.panel.last_month, analysis.ranked.products.row
    columns = ["product_id", "month", "months", "test_level"]
    earliest: dict[str, FirstLook] = {}
    for row in store.introductions().select(columns).sort_by("month").to_pylist():
        if row["test_level"] is not None and (ago := now - month_number(row["month"])) > 0:
            earliest.setdefault(row["product_id"], FirstLook(ago, row["months"]))
    new = np.flatnonzero(np.isin(ranked_rows, list(standings))).tolist()
    ids = {newcomer: standings[ranked_rows[newcomer]].product_id for newcomer in new}
    return {newcomer: earliest[each] for newcomer, each in ids.items() if each in earliest}


def _untested(rows: Ints, incumbent_rows: Ints, analysis: Analysis) -> dict[int, Standing]:
    """Each new product's standing before any test, by its row in the catalog."""
    catalog, settings = analysis.inputs.catalog, analysis.settings
    incumbents = Counter(take(catalog.peer_group, incumbent_rows).to_pylist())
    standings = {
        row: Standing(
            month=month_label(analysis.screened.panel.last_month),
            product_id=catalog.product_id[row].as_py(),
            status=Status.NO_INCUMBENTS,
            name=catalog.name[row].as_py(),
            peer_group=(group := catalog.peer_group[row].as_py()),
            months=int(analysis.screened.months[row]),
            incumbents=incumbents[group],
            currency=catalog.currency,
        )
        for row in rows.tolist()
    }
    for row, standing in standings.items():
        if analysis.purchases.order[row] > 0:
            standing.expected_profit = float(analysis.purchases.money.profit[row])
    for reason, skipped in analysis.skipped.items():
        for row in np.intersect1d(rows, skipped).tolist():
            standing = standings[row]
            missing = settings.min_months - standing.months
            if missing > 0 and reason in (NO_DEMAND, too_few_months(settings)):
                standing.status = Status.WAITING_FOR_DATA
                standing.months_missing = standing.months_needed = missing
            else:
                standing.status, standing.reason = Status.NOT_RANKED, reason
    return standings


class _Placing:
    """Fills in the standings of the new products that could be ranked."""

    def __init__(self, analysis: Analysis, contests: Contests, by_row: dict[int, Standing]) -> None:
        self._analysis, self._contests, self._by_row = analysis, contests, by_row
        self._catalog_row, self._rank = analysis.ranked.products.row, analysis.ranks.rank
        self._undecided: list[tuple[Standing, Look, int, int]] = []  # with who is ahead, and behind

    def place(self, new: Ints, is_incumbent: Bools) -> None:
        self._describe(new)
        group = self._analysis.ranked.products.group
        for code in np.unique(group[new]):
            newcomers = new[group[new] == code]
            incumbents = np.flatnonzero(is_incumbent & (group == code))
            incumbents = incumbents[np.argsort(self._rank[incumbents])]  # strongest first
            if len(incumbents):
                for contest in self._contests.in_group(newcomers, incumbents):
                    self._judge(contest, incumbents)
        if self._undecided:
            self._add_months_needed()

    def _describe(self, new: Ints) -> None:
        assessment = self._analysis.assessment
        for newcomer in new.tolist():
            standing = self._by_row[self._catalog_row[newcomer]]
            standing.profitability = float(assessment.profitability[newcomer])
            standing.profitability_low = float(assessment.profitability_low[newcomer])
            standing.profitability_high = float(assessment.profitability_high[newcomer])
            standing.warnings = for_analysts(int(self._analysis.ranked.failures[newcomer])) or None

    def _judge(self, contest: Contest, incumbents: Ints) -> None:
        newcomer = contest.newcomer
        standing = self._by_row[self._catalog_row[newcomer]]
        beaten, beaters = incumbents[contest.wins][::-1], incumbents[contest.losses]
        standing.test_level, standing.look = contest.level, contest.look.months_on + 1
        standing.rank = 1 + int(np.searchsorted(self._rank[incumbents], self._rank[newcomer]))
        standing.beats, standing.beats_ids = len(beaten), self._ids(beaten)
        standing.beaten_by, standing.beaten_by_ids = len(beaters), self._ids(beaters)
        rival = incumbents[-1]
        if len(beaten):
            standing.status, standing.months_needed = Status.ACCEPTED, 0
            standing.replaces, rival = standing.beats_ids[0], beaten[0]
            profit = self._analysis.free.purchases.money.profit[self._catalog_row]
            standing.swap_gain = float(profit[newcomer] - profit[rival])
        elif contest.losses[-1]:
            standing.status, standing.months_needed = Status.REJECTED, 0
        elif contest.progress.max() > 0:
            standing.status, rival = Status.UNDECIDED, incumbents[contest.progress.argmax()]
            self._undecided.append((standing, contest.look, newcomer, rival))
        else:
            standing.status = Status.UNDECIDED
            self._undecided.append((standing, contest.look, rival, newcomer))
        catalog, row = self._analysis.inputs.catalog, self._catalog_row[rival]
        standing.rival = product(
            {"product_id": catalog.product_id[row].as_py(), "name": catalog.name[row].as_py()}
        )

    def _add_months_needed(self) -> None:
        standings, looks, ahead, behind = zip(*self._undecided, strict=True)
        needed = self._contests.months_needed(np.array(ahead), np.array(behind), looks)
        for standing, months in zip(standings, needed, strict=True):
            standing.months_needed = int(months) if np.isfinite(months) else None

    def _ids(self, products: Ints) -> list[str]:
        rows = self._catalog_row[products[:MOST_LISTED]]
        return list(take(self._analysis.inputs.catalog.product_id, rows).to_pylist())
