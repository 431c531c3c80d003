"""`shelfrank compare`."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from ..base.progress import log
from .options import ReadingCommand, format_option, settings_options
from .output import print_dicts, print_json
from .terminal import print_sentence, print_table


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
    from ..reports.comparison import comparison_tables, write_comparison_report

    result = compare(a, b, **options)
    for warning in result.warnings:
        log.warning("%s", warning)
    if report is not None:
        log.info("The report is at %s", write_comparison_report(result, Path(report)))
    if output_format == "json":
        print_json(result.as_dict())
    elif output_format == "csv":
        rows = [asdict(test) for test in result.tests]
        print_dicts(rows, output_format)
        log.info("%s", result.conclusion)
    else:
        for table in comparison_tables(result):
            print_table([table.title, *table.headers[1:]], table.rows, right=table.numbers)
            print()
        print_sentence(result.conclusion)
