"""`shelfrank compare`."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ..base.progress import log
from ..base.wording import chance
from .options import ReadingCommand, format_option, settings_options
from .output import print_dicts, print_json
from .terminal import print_sentence, print_table

if TYPE_CHECKING:
    from ..analysis.pairs.comparison import Comparison, PairTest, ProductEstimate


@click.command(cls=ReadingCommand)
@click.argument("a")
@click.argument("b")
@click.option(
    "--power",
    default="0.8",
    show_default=True,
    metavar="CHANCE",
    help="The chance of a decision that the months needed are for.",
)
@click.option(
    "--report", type=click.Path(dir_okay=False), help="Also write a one-page HTML report here."
)
@settings_options(without=("min_profitability", "budget", "max_products", "runner", "dask"))
@format_option
def compare(a: str, b: str, report: str | None, output_format: str, **options: Any) -> None:
    """Test whether product A beats product B, by both methods.

    A and B are ids or names. The fit is the stored review's, unless you give --demand and
    --catalog. --method says which test the last sentence follows.
    """
    from ..jobs.compare import compare

    result = compare(a, b, **options)
    for warning in result.warnings:
        log.warning("%s", warning)
    if report is not None:
        from ..reports.comparison import write_comparison_report

        log.info("The report is at %s", write_comparison_report(result, Path(report)))
    if output_format == "json":
        print_json(result.as_dict())
    elif output_format == "csv":
        rows = [asdict(test) for test in result.tests]
        print_dicts(rows, output_format)
        log.info("%s", result.conclusion)
    else:
        _print_side_by_side(result)


def _print_side_by_side(result: "Comparison") -> None:
    estimates = [_estimate_cells(each) for each in (result.a, result.b)]
    for cells, test in zip(estimates, (result.calibrated, result.reverse_calibrated), strict=True):
        cells["index on the other's costs"] = f"{test.converted_index:.4f}"
    if {result.a.selling_period, result.b.selling_period} != {"month"}:
        for cells, product in zip(estimates, (result.a, result.b), strict=True):
            cells["ordered by the"] = product.selling_period
    if {result.a.model, result.b.model} != {"steady"}:
        for cells, product in zip(estimates, (result.a, result.b), strict=True):
            cells["steady index, for the paper's test"] = f"{product.steady_index:.4f}"
    _print_columns(
        f"Demand to {result.month}", [result.a.product_id, result.b.product_id], estimates
    )

    beyond = f" by over {result.delta:g}" if result.delta else ""
    tests = result.tests
    for pair in zip(tests[::2], tests[1::2], strict=True):
        _print_columns(
            f"Does {pair[0].challenger} beat {pair[0].defender}{beyond}?",
            [test.method for test in pair],
            [_test_cells(test, result.wanted_power) for test in pair],
        )
    print_sentence(result.conclusion)


def _estimate_cells(product: "ProductEstimate") -> dict[str, str]:
    return {
        "name": product.name or "",
        "model": product.model,
        "months": f"{product.months:,}",
        "expected demand": f"{product.mean_demand:,.6g}",
        "sd of demand": f"{product.sd_demand:,.6g}",
        "chance of the target": chance(product.profitability),
        "  at least": chance(product.profitability_low),
        "  at most": chance(product.profitability_high),
        "index": f"{product.capacity_index:.4f}",
    }


def _test_cells(test: "PairTest", wanted_power: float) -> dict[str, str]:
    from ..analysis.pairs.sentences import margin_text

    return {
        "statistic": f"{test.statistic:.4f}",
        "critical value": f"{test.critical_value:.4f}",
        "p-value": "under 1e-15" if test.p_value <= 1e-15 else f"{test.p_value:.2g}",
        "level": f"{test.level:.3g}",
        "decision": "yes" if test.is_significant else "not shown",
        "wins by at least": "" if test.largest_delta is None else margin_text(test.largest_delta),
        f"more months for {wanted_power * 100:g}% power": (
            f"{test.more_months:,}" if test.more_months else ""
        ),
    }


def _print_columns(title: str, headers: list[str], columns: list[dict[str, str]]) -> None:
    rows = [[label, *(column[label] for column in columns)] for label in columns[0]]
    print_table([title, *headers], [row for row in rows if any(row[1:])], right=(1, 2))
    print()
