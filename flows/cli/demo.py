"""`shelfrank demo`."""

import click

from ..settings import Settings
from .options import format_option
from .review import review_and_print


@click.command()
@click.option(
    "--store",
    metavar="FOLDER",
    default="shelfrank-demo",
    show_default=True,
    help="Where the demo's results are kept.",
)
@click.option(
    "--runner",
    type=click.Choice(["prefect", "direct"]),
    default="prefect",
    show_default=True,
    help="Run as a Prefect flow, or more quickly without one.",
)
@format_option
def demo(store: str, runner: str, output_format: str) -> None:
    """Review the three magazines of Su and Pearn (2011).

    It reads no settings file and no variables, so it never touches your own store.
    """
    from ..examples import MAGAZINES_CATALOG, MAGAZINES_DEMAND, MAGAZINES_NOTE
    from ..steps.pull import Request

    settings = Settings(
        demand=str(MAGAZINES_DEMAND), catalog=str(MAGAZINES_CATALOG), store=store, runner=runner
    )
    review_and_print(Request(settings, notes=(MAGAZINES_NOTE,)), output_format)
