"""`shelfrank review`."""

from typing import TYPE_CHECKING, Any

import click

from ... import sql
from ..base.progress import log
from .options import ReadingCommand, format_option, settings_options

if TYPE_CHECKING:
    from ..jobs.request import Request


@click.command(cls=ReadingCommand)
@settings_options()
@click.option(
    "--from", "from_month", metavar="YYYY-MM", help="Also review every month from this one on."
)
@format_option
def review(output_format: str, config: str | None, from_month: str | None, **options: Any) -> None:
    """Rank a catalog, store the result and write the reports.

    Each option but --from, --format and --config is also a key in shelfrank.toml and a
    SHELFRANK_* variable.
    """
    from ..jobs.request import request_for

    demand, catalog = options.pop("demand"), options.pop("catalog")
    review_and_print(request_for(demand, catalog, config, options, from_month), output_format)


def review_and_print(request: "Request", output_format: str) -> None:
    from ..jobs.review import review_requested
    from .ranking import print_ranking

    record = review_requested(request)
    location = request.settings.location
    print_ranking(record.at(location) if location in record.locations else record, output_format)
    folder = sql.Store(request.settings.store).reports_folder(record.month)
    log.info("The report is at %s", folder / "report.html")
