"""Command-line options made from the declared settings."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

from ..settings import Settings
from ..settings.inputs import InputSettings
from ..settings.option import Option, flag_of, options_of

_Command = TypeVar("_Command", bound=Callable[..., Any])

_USUAL_INPUT_SETTINGS = {
    "demand",
    "catalog",
    "group_by",
    "missing",
    "selling_period",
    *("shelf_life", "lead_time", "delivery_days", "holding_cost", "freshest_first", "on_hand"),
    "events",
    "holidays",
    "margin",
    "unlisted",
    "currency",
}
_UNUSUAL_INPUTS = "For databases, and where a file leaves something open"

format_option = click.option(
    "--format",
    "output_format",
    type=click.Choice(["table", "csv", "json"]),
    default="table",
    show_default=True,
    help="How to print the result.",
)
_config_option = click.option(
    "--config", metavar="FILE", help="Settings file.  [default: shelfrank.toml, if there]"
)


class ReadingCommand(click.Command):
    """Its help sets apart the many options that only unusual inputs need."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        unusual = options_of(InputSettings).keys() - _USUAL_INPUT_SETTINGS
        sections: dict[str, list[tuple[str, str]]] = {"Options": [], _UNUSUAL_INPUTS: []}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (record := parameter.get_help_record(ctx)):
                sections[_UNUSUAL_INPUTS if parameter.name in unusual else "Options"].append(record)
        for title, records in sections.items():
            if records:
                with formatter.section(title):
                    formatter.write_dl(records)


def settings_options(
    *names: str, without: tuple[str, ...] = (), of: type = Settings
) -> Callable[[_Command], _Command]:
    """Add --config and an option for each named setting, or for all of them.

    The command takes them as `**options` and passes them to `load_settings`. An option that
    was not given arrives as None, so that a variable or the file can supply it.
    """
    declared = options_of(of)
    wanted = [name for name in names or declared if name not in without]

    def add_options(command: _Command) -> _Command:
        if of is Settings:
            command = _config_option(command)
        for name in reversed(wanted):
            command = _click_option(name, declared[name])(command)
        return command

    return add_options


def _click_option(name: str, declared: Option) -> Callable[[_Command], _Command]:
    flag = flag_of(name)
    if isinstance(declared.default, bool):
        described = f"{declared.help}  [default: {'on' if declared.default else 'off'}]"
        return click.option(f"{flag}/--no-{flag[2:]}", name, default=None, help=described)
    default = "" if declared.default is None else f"  [default: {declared.default}]"
    return click.option(
        flag,
        name,
        metavar=declared.metavar,
        help=declared.help + default,
        multiple=declared.is_repeatable,
        callback=lambda _context, _parameter, value: None if value == () else value,
    )
