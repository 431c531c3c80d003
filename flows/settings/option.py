"""A setting is declared once, as a dataclass field.

The declaration gives its command-line option, its variable, its key in shelfrank.toml and its
entry in the file that `init` writes.
"""

import math
import os
from collections.abc import Callable
from dataclasses import dataclass, field, fields
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from ..base.errors import InputError
from ..base.months import month_label, month_number

# Takes text or an already typed value. Raises ValueError with the fix.
Parser = Callable[[Any], Any]


@dataclass(frozen=True)
class Option:
    default: Any
    parse: Parser
    metavar: str
    help: str
    is_path: bool  # or a URL. Relative to the settings file it stands in; may hold a password
    is_repeatable: bool = False

    def read(self, value: object, place: str) -> Any:
        """The typed value, or an error that names the `place` it was given in."""
        if value is None and self.default is None:
            return None
        return parsed(self.parse, value, place, is_secret=self.is_path)


def parsed(parse: Parser, value: object, place: str, *, is_secret: bool = False) -> Any:
    try:
        return parse(value)
    except (TypeError, ValueError) as error:
        shown = "not usable" if is_secret else repr(value)
        raise InputError(f"{place} is {shown}: {error}.") from None


def option(
    default: Any,
    parse: Parser,
    metavar: str,
    help: str,
    *,
    is_path: bool = False,
    is_repeatable: bool = False,
) -> Any:
    declared = Option(default, parse, metavar, help, is_path, is_repeatable)
    return field(default=default, repr=not is_path, metadata={"option": declared})


def choice(default: str | None, choices: tuple[str, ...], help: str) -> Any:
    def parse(value: object) -> object:
        if value not in choices:
            raise ValueError(f"choose one of {', '.join(choices)}")
        return value

    return option(default, parse, "|".join(choices), help)


def options_of(settings_class: Any) -> dict[str, Option]:
    return {each.name: each.metadata["option"] for each in fields(settings_class)}


def read_fields(settings: Any) -> None:
    """Replace each value of a new, frozen settings object by its checked and typed one."""
    for name, declared in options_of(settings).items():
        object.__setattr__(settings, name, declared.read(getattr(settings, name), flag_of(name)))


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-")


def text(value: object) -> str:
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    if not isinstance(value, str) or not value:
        raise ValueError("give text that is not empty")
    return value


def month(value: object) -> str:
    return month_label(month_number(str(value).strip()))


def switch(value: object) -> bool:
    word = str(value).strip().lower()
    if word not in {"true", "yes", "on", "1", "false", "no", "off", "0"}:
        raise ValueError("give true or false")
    return word in {"true", "yes", "on", "1"}


def number(wanted: str = "a number", allows: Callable[[float], bool] = math.isfinite) -> Parser:
    def parse(value: Any) -> float:
        try:
            found = float(value)
        except (TypeError, ValueError):
            found = math.nan
        if isinstance(value, bool) or not (math.isfinite(found) and allows(found)):
            raise ValueError(f"give {wanted}")
        return found

    return parse


def whole_number(least: int) -> Parser:
    parse = number(f"a whole number from {least} up", lambda x: x >= least and x.is_integer())
    return lambda value: int(parse(value))


probability = number("a number between 0 and 1, such as 0.8 for 80%", lambda x: 0 < x < 1)
positive = number("a number above 0", lambda x: x > 0)
not_negative = number("a number from 0 up", lambda x: x >= 0)


def time_zone(value: object) -> str:
    try:
        return ZoneInfo(text(value)).key
    except (ZoneInfoNotFoundError, OSError, ValueError):
        raise ValueError("give a time zone such as Europe/Oslo or UTC") from None
