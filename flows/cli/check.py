"""`shelfrank check`."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

from ..base.errors import InputError
from ..base.wording import counted
from ..settings import load_settings
from ..settings.inputs import InputSettings
from ..settings.option import options_of
from .options import ReadingCommand, format_option, settings_options
from .output import print_json, print_rows
from .terminal import print_sentence

if TYPE_CHECKING:
    from ..sources import InputCheck


@click.command(cls=ReadingCommand)
@settings_options(*options_of(InputSettings))
@format_option
def check(output_format: str, **options: Any) -> None:
    """Say how the inputs are read, and list their problems.

    Reads the demand, the catalog or both as a review would, and writes nothing. Exits with 2
    if a problem would stop a review.
    """
    from ..sources import check_inputs

    result = check_inputs(load_settings(**options))
    if output_format == "json":
        print_json(asdict(result))
    elif output_format == "csv":
        print_rows(["kind", "place", "row", "message"], _rows(result), "csv")
    else:
        _print_sections(result)
    if result.problems:
        raise InputError(
            f"{counted(len(result.problems), 'problem')} would stop a review. The first: "
            f"{str(result.problems[0]).splitlines()[0]}"
        )


def _fates(result: "InputCheck") -> dict[str, int]:
    if (account := result.row_account) is None:
        return {}
    kept = {"read": account.read, "counted": account.counted, "subtracted": account.subtracted}
    return kept | {f"left out: {reason}": rows for reason, rows in account.left_out.items()}


def _rows(result: "InputCheck") -> list[tuple[Any, ...]]:
    return [
        *(("reading", None, None, reading) for reading in result.readings),
        *(("figure", name, None, value) for name, value in result.figures.items()),
        *(("rows", fate, None, count) for fate, count in _fates(result).items()),
        *(("notice", None, None, notice) for notice in result.notices),
        *(("problem", each.place, each.row, each.message) for each in result.problems),
    ]


def _print_sections(result: "InputCheck") -> None:
    figures = [
        f"{name.replace('_', ' '):<22}{value if isinstance(value, str) else f'{value:,.15g}'}"
        for name, value in result.figures.items()
    ]
    rows = [f"{count:>11,} {fate}" for fate, count in _fates(result).items()]
    sections = {
        "Read as": result.readings,
        "Rows of demand": rows,
        "Figures": figures,
        "Notices": result.notices,
        "Problems": [line for problem in result.problems for line in str(problem).split("\n")],
    }
    for heading, lines in sections.items():
        if lines:
            print_sentence(heading)
            for line in lines:
                print_sentence(f"  {line}")
            print_sentence("")
    if not result.problems:
        print_sentence("No problems found.")
