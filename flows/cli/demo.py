"""`shelfrank demo`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from ..base.progress import log
from ..settings import Settings
from .options import format_option
from .report import open_option, open_page
from .review import review_and_print

if TYPE_CHECKING:
    from ..jobs.request import Request


@click.command()
@click.option(
    "--example",
    type=click.Choice(["magazines", "bakery"]),
    default="magazines",
    show_default=True,
    help="The three magazines of Su and Pearn (2011), or the daily sales of a synthetic bakery.",
)
@click.option(
    "--store",
    metavar="FOLDER",
    help="Where results are kept.  [default: shelfrank-demo, or shelfrank-demo-bakery]",
)
@click.option(
    "--runner",
    type=click.Choice(["prefect", "direct"]),
    default="prefect",
    show_default=True,
    help="Run as a Prefect flow, or more quickly without one.",
)
@open_option
@format_option
def demo(
    example: str, store: str | None, runner: str, is_opening: bool, output_format: str
) -> None:
    """Review an example catalog.

    It reads no settings file and no variables, so it never touches your own store. The bakery's
    input files are left in the store's inputs folder, to try the other commands on.
    """
    from ...sql import Store

    request = (_bakery if example == "bakery" else _magazines)(store, runner)
    review_and_print(request, output_format)
    if is_opening:
        results = Store(request.settings.store)
        open_page(results.reports_folder(results.review().month) / "report.html")


def _magazines(store: str | None, runner: str) -> "Request":
    from ..jobs.request import Request
    from .examples import MAGAZINES_CATALOG, MAGAZINES_DEMAND, MAGAZINES_NOTE

    settings = Settings(
        demand=str(MAGAZINES_DEMAND),
        catalog=str(MAGAZINES_CATALOG),
        model="steady",  # the months have no real order, so the level cannot drift
        store=store or "shelfrank-demo",
        runner=runner,
    )
    return Request(settings, notes=(MAGAZINES_NOTE,))


def _bakery(store: str | None, runner: str) -> "Request":
    from ..jobs.request import Request
    from .examples.bakery import FIRST_REVIEW, NOTE, write_bakery

    folder = Path(store or "shelfrank-demo-bakery")
    sales, catalog, events = write_bakery(folder / "inputs")
    log.info("The bakery's sales.csv, catalog.csv and events.csv are in %s", sales.parent)
    settings = Settings(
        demand=str(sales),
        catalog=str(catalog),
        events=str(events),
        group_by="category",
        store=str(folder),
        runner=runner,
    )
    return Request(settings, from_month=FIRST_REVIEW, notes=(NOTE,))
