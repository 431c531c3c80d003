"""`shelfrank serve`."""

from typing import Any

import click

from ..settings.serving import ServingSettings
from .options import ReadingCommand, settings_options


@click.command(cls=ReadingCommand)
@settings_options(of=ServingSettings)
@settings_options(without=("month", "runner", "timezone"))
def serve(config: str | None, **options: Any) -> None:
    """Review monthly and test new products, until stopped.

    Uses the configured Prefect server or Prefect Cloud. Without one, it starts a server on
    127.0.0.1 that keeps its state in the store. Ctrl-C stops everything.
    """
    from ..serving.serve import serve

    serve(config=config, **options)
