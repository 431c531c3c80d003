"""A comparison's tables, for the terminal and for its one-page report."""

import os
from dataclasses import asdict
from pathlib import Path

from ..analysis.pairs.comparison import Comparison, PairTest, ProductEstimate
from ..analysis.pairs.sentences import margin_text
from ..base.warnings import for_managers
from ..base.wording import chance
from . import phrases
from .rendering import TextTable, render, save

_TEST_NAMES = {"calibrated": "Calibrated test", "paper": "Paper's test"}


def write_comparison_report(comparison: Comparison, path: str | os.PathLike[str]) -> Path:
    """Write a comparison, with its power curves, as one self-contained page."""
    products = comparison.a, comparison.b
    labels = _labels(*products)
    leader = next((labels[curve.leader] for curve in comparison.power_curves), None)
    page = render(
        "comparison.html",
        kind="Comparison",
        title=" against ".join(phrases.product(asdict(each)) for each in products),
        subtitle=f"Accepted risk of a false win: {phrases.percent(comparison.alpha)}",
        conclusion=comparison.conclusion,
        leader=leader,
        wanted_power=comparison.wanted_power,
        curves=comparison.as_dict()["power_curves"],
        tables=comparison_tables(comparison),
        notes=[for_managers(warning) for warning in comparison.warnings],
    )
    return save(page, Path(path))


def comparison_tables(comparison: Comparison) -> list[TextTable]:
    labels = _labels(comparison.a, comparison.b)
    return [_products_table(comparison, labels), *_test_tables(comparison, labels)]


def _labels(a: ProductEstimate, b: ProductEstimate) -> dict[str, str]:
    """Names where they tell the two apart, else ids."""
    names = {each.product_id: phrases.clipped(each.name or each.product_id) for each in (a, b)}
    return names if len(set(names.values())) == 2 else {key: key for key in names}


def _products_table(comparison: Comparison, labels: dict[str, str]) -> TextTable:
    products = comparison.a, comparison.b
    is_steady = all(each.model in ("steady", "plan") for each in products)
    columns = [
        {
            "Id": "" if labels[each.product_id] == each.product_id else each.product_id,
            "Best chance": chance(each.profitability),
            "Likely range": phrases.chance_range(each.profitability_low, each.profitability_high),
            "Expected demand": phrases.amount(each.mean_demand),
            "Typical monthly swing (sd)": phrases.amount(each.sd_demand),
            "Months of demand": f"{each.months:,}",
            "Ordered by the": each.selling_period,
            "Demand model": each.model,
            "Index": f"{each.capacity_index:.4f}",
            "Index on the other's costs": f"{test.converted_index:.4f}",
            "Steady index, for the paper's test": "" if is_steady else f"{each.steady_index:.4f}",
        }
        for each, test in zip(
            products, (comparison.calibrated, comparison.reverse_calibrated), strict=True
        )
    ]
    title = f"Demand to {phrases.month_name(comparison.month)}"
    return _side_by_side(title, list(labels.values()), columns)


def _test_tables(comparison: Comparison, labels: dict[str, str]) -> list[TextTable]:
    beyond = f" by more than {comparison.delta:g}" if comparison.delta else ""
    return [
        _side_by_side(
            f"Does {labels[pair[0].challenger]} beat {labels[pair[0].defender]}{beyond}?",
            [
                _TEST_NAMES[test.method]
                + (", which decides" if test.method == comparison.method else "")
                for test in pair
            ],
            [_test_cells(test, comparison.wanted_power) for test in pair],
        )
        for pair in zip(comparison.tests[::2], comparison.tests[1::2], strict=True)
    ]


def _test_cells(test: PairTest, wanted_power: float) -> dict[str, str]:
    return {
        "Answer": "yes" if test.is_significant else "not shown",
        "Lead (statistic)": f"{test.statistic:.4f}",
        "Lead needed (critical value)": f"{test.critical_value:.4f}",
        "p-value": "under 1e-15" if test.p_value <= 1e-15 else f"{test.p_value:.2g}",
        "Level": f"{test.level:.3g}",
        "Wins by at least, in the index": (
            "" if test.largest_delta is None else margin_text(test.largest_delta)
        ),
        f"More months for {phrases.percent(wanted_power)} power": (
            f"{test.more_months:,}" if test.more_months else ""
        ),
    }


def _side_by_side(title: str, headers: list[str], columns: list[dict[str, str]]) -> TextTable:
    rows = [[label, *(column[label] for column in columns)] for label in columns[0]]
    return TextTable(title, ["", *headers], [row for row in rows if any(row[1:])], numbers=(1, 2))
