"""`shelfrank backtest`."""

from dataclasses import asdict
from itertools import groupby
from typing import TYPE_CHECKING, Any

import click

from .options import ReadingCommand, format_option, settings_options
from .output import print_dicts, print_json
from .terminal import print_sentence, print_table

if TYPE_CHECKING:
    from ..analysis.scores import Backtest

_UNUSED_SETTINGS = ("runner", "dask", "failed_checks", "budget", "max_products")


@click.command(cls=ReadingCommand)
@settings_options(without=_UNUSED_SETTINGS)
@click.option("--months", default="24", show_default=True, help="How many past months to forecast.")
@click.option("--calibration", is_flag=True, help="With --format csv, print the calibration table.")
@click.option("--orders", is_flag=True, help="With --format csv, print what the orders earned.")
@format_option
def backtest(output_format: str, calibration: bool, orders: bool, **options: Any) -> None:
    """Score past forecasts against what happened.

    Each month is forecast from the data known before it, under every demand model, and its
    orders are followed through the sales that came. Nothing is written to the store.
    """
    from ..jobs import backtest as backtesting

    result = backtesting.backtest(**options)
    if output_format == "json":
        print_json(asdict(result) | {"conclusion": result.conclusion})
    elif output_format == "csv":
        scores = result.calibration if calibration else result.models
        print_dicts(
            [vars(each) for each in (result.orders if orders or not scores else scores)], "csv"
        )
    else:
        if result.models:
            _print_scores(result)
            _print_calibration(result)
        if result.orders:
            _print_orders(result)
        print_sentence(result.conclusion)


def _print_scores(result: "Backtest") -> None:
    headers = (
        "Model",
        "Forecasts",
        "Brier score",
        "Mean bias",
        "Claims",
        "Contradicted",
        "Points off",
    )
    rows = [
        (
            each.model,
            f"{each.forecasts:,}",
            f"{each.brier_score:.3f}",
            f"{each.mean_bias:+.3f}",
            f"{each.claims:,}",
            "" if each.contradicted_share is None else f"{each.contradicted_share:.1%}",
            f"{each.points_off:.1f}",
        )
        for each in result.models
    ]
    print_table(headers, rows, right=range(1, len(headers)))
    print()


def _print_calibration(result: "Backtest") -> None:
    models = [each.model for each in result.models]
    ordered = sorted(result.calibration, key=lambda band: band.chance_from)
    rows = []
    for (low, high), bands in groupby(ordered, lambda band: (band.chance_from, band.chance_to)):
        cells = {band.model: f"{band.hit_rate:.0%} of {band.forecasts:,}" for band in bands}
        rows.append([f"{low * 100:.0f}–{high:.0%}", *(cells.get(model, "") for model in models)])
    print_sentence("How often the order for the target reached it, by the chance forecast")
    print_table(["Forecast", *models], rows, right=range(len(models) + 1))
    print()


def _print_orders(result: "Backtest") -> None:
    headers = ("Period", "Orders", "Expected profit", "Profit", "Of the best", "Left over", "Waste")
    rows = [
        (
            each.selling_period,
            each.rule,
            "" if each.expected_profit is None else f"{each.expected_profit:,.0f}",
            f"{each.profit:,.0f}",
            f"{each.profit / each.best_profit:.1%}" if each.best_profit else "",
            f"{each.leftover_share:.1%}",
            f"{each.waste_cost:,.0f}",
        )
        for each in result.orders
    ]
    print_sentence("What the orders would have earned. The best is an order of exactly the demand.")
    print_table(headers, rows, right=range(2, len(headers)))
    print()
