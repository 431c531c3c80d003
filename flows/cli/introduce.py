"""`shelfrank introduce`."""

import json
from typing import Any

import click

from ..base.progress import log
from ..base.wording import location
from .options import ReadingCommand, format_option, settings_options
from .output import print_json, print_rows
from .terminal import print_sentence, print_table

_MOST_CONCLUSIONS = 10


@click.command(cls=ReadingCommand)
@click.argument("product_ids", metavar="ID...", nargs=-1, required=True)
@settings_options()
@format_option
def introduce(
    product_ids: tuple[str, ...], output_format: str, config: str | None, **options: Any
) -> None:
    """Test new products against their groups' incumbents.

    The products must be in the catalog. Each gets a row of `introductions`, and later reviews
    assess it again until it is accepted or rejected.
    """
    from ...sql import Store
    from ..jobs.introduce import introduce_requested
    from ..jobs.request import request_for
    from ..reports import introductions as report

    request = request_for(options.pop("demand"), options.pop("catalog"), config, options)
    rows = introduce_requested(list(product_ids), request).to_pylist()
    if output_format == "json":
        print_json(rows)
    elif output_format == "csv":
        print_rows(list(rows[0]), ([*map(_flat, row.values())] for row in rows), output_format)
    else:
        print_table(report.HEADERS, list(map(report.cells, rows)), right=report.NUMBER_COLUMNS)
        print_sentence("")
        if len(rows) > _MOST_CONCLUSIONS:
            print_sentence(report.summary(rows))
        else:
            for row in rows:
                where = row.get("location") and f"At {location(row['location'])}:"
                print_sentence(" ".join(filter(None, [where, row["conclusion"], row["warnings"]])))
    path = report.report_path(Store(request.settings.store), rows[0]["month"])
    log.info("The report is at %s", path)


def _flat(value: Any) -> Any:
    return json.dumps(value, ensure_ascii=False) if isinstance(value, list) else value
