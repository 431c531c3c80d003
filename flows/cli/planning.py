"""`critical-value`, `power` and `sample-size`."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

import click

from ..base.errors import InputError
from ..settings.layers import chosen_values
from ..settings.option import flag_of
from .options import format_option
from .output import print_dicts, print_json
from .terminal import print_sentence, print_table

if TYPE_CHECKING:
    from ..jobs.planning import Answers

_Command = TypeVar("_Command", bound=Callable[..., Any])

_EPILOG = (
    "a is the challenger and b the defender. Any number may be a list, 0.9,0.95, or a range, "
    "30:200:10, and the result is then a table."
)
_OPTIONS = {
    "better_index": ("INDEX", "a's true index, on b's costs."),
    "difference": ("INDEX", "Instead of --better-index: how far it is above --min-index."),
    "power": ("CHANCE", "The wanted chance of finding that a wins.  [default: 0.8]"),
    "n": ("MONTHS", "Months of demand of each product."),
    "n_a": ("MONTHS", "Months of demand of a."),
    "n_b": ("MONTHS", "Months of demand of b."),
    "method": ("calibrated|paper", "The pairwise test.  [default: calibrated]"),
    "alpha": ("CHANCE", "Level of the one-sided test.  [default: 0.05]"),
    "products": ("COUNT", "Divide --alpha as a review does for a group of this size."),
    "min_index": ("INDEX", "b's true index, and the paper's E.  [default: 2.0]"),
    "delta": ("INDEX", "Count only wins by more than this.  [default: 0.0]"),
    "costs_a": ("P,C,D,S", "a's price,cost,disposal,shortage.  [default: as b's]"),
    "costs_b": ("P,C,D,S", "b's price,cost,disposal,shortage.  [default: as a's, or no shortage]"),
    "config": ("FILE", "Settings file.  [default: shelfrank.toml, if there]"),
}
_FROM_SETTINGS = ("method", "alpha", "min_index", "delta")
_SHOWN = {"critical_value": "{:.4f}", "power": "{:.4f}", "months": "{:,}"}
_TITLES = {"critical_value": "Critical value c0", "power": "Power", "months": "Months needed"}


def _options(*without: str) -> Callable[[_Command], _Command]:
    def add_options(command: _Command) -> _Command:
        command = format_option(command)
        for name, (metavar, described) in reversed(_OPTIONS.items()):
            if name not in without:
                command = click.option(flag_of(name), metavar=metavar, help=described)(command)
        return command

    return add_options


@click.command("critical-value", epilog=_EPILOG)
@click.option("--method", metavar="paper", help="Only the paper's test has a table of these.")
@_options("better_index", "difference", "power", "method")
def critical_value(method: str | None, output_format: str, **options: str | None) -> None:
    """The critical value c0 of the paper's test (its Table 2)."""
    from ..jobs import planning

    if method not in (None, "paper"):
        raise InputError(
            f"--method is {method!r}, but only the paper's critical value is known before the "
            "data are. Leave out --method, or see a pair's own with `shelfrank compare`."
        )
    _print(planning.critical_value(**_with_settings(options)), output_format)


@click.command(epilog=_EPILOG)
@_options("power")
def power(output_format: str, **options: str | None) -> None:
    """The chance of finding that a truly better product wins."""
    from ..jobs import planning

    _print(planning.power(**_with_settings(options)), output_format)


@click.command("sample-size", epilog=_EPILOG)
@_options("n")
def sample_size(output_format: str, **options: str | None) -> None:
    """The months of demand that a wanted power takes.

    The answer is for each product, as in the paper's Table 3. With --n-a or --n-b, that
    product's months are fixed and the answer is the other's.
    """
    from ..jobs import planning

    _print(planning.sample_size(**_with_settings(options)), output_format)


def _with_settings(options: dict[str, str | None]) -> dict[str, Any]:
    """The options given, over those that the settings file and the variables choose."""
    chosen = chosen_values(options.pop("config"), {})
    defaults = {name: chosen[name] for name in _FROM_SETTINGS if name in chosen and name in options}
    return defaults | {name: value for name, value in options.items() if value is not None}


def _print(plan: "Answers", output_format: str) -> None:
    rows = plan.rows()
    if output_format == "json" and len(rows) == 1:
        print_json(rows[0])
    elif output_format == "table":
        _print_like_the_paper(plan, rows)
    else:
        print_dicts(rows, output_format)


def _print_like_the_paper(plan: "Answers", rows: list[dict[str, Any]]) -> None:
    """What is fixed goes in the title. The last option that varies runs across the table."""
    names = list(plan.cases)
    if all(row.get("n_a", 0) == row.get("n_b") for row in rows):
        rows = [row | {"n": row["n_a"]} for row in rows]
        names = ["n" if name == "n_a" else name for name in names if name != "n_b"]
    varying = [name for name in names if len({row[name] for row in rows}) > 1]
    fixed = ", ".join(f"{_label(name)} {rows[0][name]:g}" for name in names if name not in varying)
    whose = {"n_a": " of b", "n_b": " of a"}
    of = next((whose[name] for name in names if name in whose), " of each product")
    title = f"{_TITLES[plan.answer]}{of if plan.answer == 'months' else ''}"
    title += f" ({plan.method} test{', ' if fixed else ''}{fixed})"

    def shown(row: dict[str, Any]) -> str:
        value = row[plan.answer]
        return "never" if value is None else _SHOWN[plan.answer].format(value)

    if not varying:
        print_sentence(f"{title}: {shown(rows[0])}")
        return
    down, across = (varying[:-1], varying[-1]) if len(varying) > 1 else (varying, None)
    cells: dict[tuple[str, ...], dict[str, str]] = {}
    for row in rows:
        heading = f"{_label(across)}\n{row[across]:g}" if across else _label(plan.answer)
        cells.setdefault(tuple(f"{row[name]:g}" for name in down), {})[heading] = shown(row)
    headings = list(dict.fromkeys(heading for line in cells.values() for heading in line))
    body = [[*key, *(line.get(each, "") for each in headings)] for key, line in cells.items()]
    print_sentence(title)
    print_table([*map(_label, down), *headings], body, right=range(len(body[0])))
    if any(row[plan.answer] is None for row in rows):
        print_sentence("never: that power cannot be reached, even with a million months.")


def _label(name: str) -> str:
    return name.replace("_", "-")
