"""`shelfrank store`: checking and repairing the store."""

from typing import Any

import click

from ..base.progress import log, working
from ..base.wording import counted
from ..settings import load_settings
from .options import format_option, settings_options
from .output import print_json, print_rows
from .terminal import print_sentence


@click.group("store")
def store_commands() -> None:
    """Check the store, or remake its database."""


@store_commands.command()
@settings_options("store")
def rebuild(**options: Any) -> None:
    """Remake the database from the Parquet records."""
    from ...sql import Store

    store = Store(load_settings(**options).store)
    with working("Remaking the database"):
        store.rebuild()
    log.info("Remade %s, with %s.", store.database, counted(len(store.months()), "month"))


@store_commands.command()
@settings_options("store")
@format_option
def verify(output_format: str, **options: Any) -> None:
    """Check the records, and the database against them.

    Changes nothing. Exits with 1 if anything is wrong.
    """
    from ...sql import Store

    store = Store(load_settings(**options).store)
    with working("Checking the store"):
        problems = store.verify()
    if output_format == "json":
        print_json({"is_sound": not problems, "months": store.months(), "problems": problems})
    elif output_format == "csv":
        print_rows(["problem"], ([problem] for problem in problems), output_format)
    else:
        months = counted(len(store.months()), "month")
        sound = f"The store is sound: the database agrees with the records of {months}."
        for line in "\n".join(problems or [sound]).splitlines():
            print_sentence(line)
    if problems:
        raise click.exceptions.Exit(1)
