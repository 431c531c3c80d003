"""`shelfrank report`: remake a month's reports from the store."""

import webbrowser
from pathlib import Path
from typing import Any

import click

from ..base.progress import log
from ..reports import write_reports
from ..settings.layers import load_settings
from .options import format_option, settings_options
from .output import print_json, print_rows
from .terminal import print_sentence

open_option = click.option("--open", "is_opening", is_flag=True, help="Open the report's page.")


@click.command("report")
@click.option("--month", metavar="YYYY-MM", help="The review's month.  [default: the latest]")
@open_option
@format_option
@settings_options("store")
def report(is_opening: bool, output_format: str, **options: Any) -> None:
    """Remake a review's reports from the store.

    They are report.html, ranking.xlsx, ranking.csv and orders.csv. The input files need not exist
    any more.
    """
    from ...sql import Store

    settings = load_settings(**options)
    store = Store(settings.store)
    page = write_reports(store, store.review(settings.month))
    paths = {
        "page": page,
        "workbook": page.with_name("ranking.xlsx"),
        "csv": page.with_name("ranking.csv"),
        "orders": page.with_name("orders.csv"),
    }
    paths = {name: path for name, path in paths.items() if path.exists()}
    if output_format == "json":
        print_json(paths)
    elif output_format == "csv":
        print_rows(list(paths), [list(paths.values())], output_format)
    else:
        for path in paths.values():
            print_sentence(str(path))
    if is_opening:
        open_page(page)


def open_page(page: Path) -> None:
    if not webbrowser.open(page.absolute().as_uri()):
        log.warning("No browser was found. Open %s yourself.", page)
