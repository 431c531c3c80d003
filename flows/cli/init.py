"""`shelfrank init`."""

import csv
import json
import math
import os
import re
import shutil
import sys
import textwrap
from pathlib import Path
from typing import Any

import click

from ..base.errors import InputError
from ..base.wording import counted
from ..settings import Settings
from ..settings.inputs import InputSettings
from ..settings.layers import SETTINGS_FILE
from ..settings.option import Option, options_of
from ..settings.secrets import redact
from ..settings.serving import ServingSettings
from .examples import MAGAZINES_CATALOG, MAGAZINES_DEMAND, MAGAZINES_NOTE
from .options import ReadingCommand, settings_options
from .output import inert
from .terminal import print_sentence

_SAMPLES = {"demand": MAGAZINES_DEMAND, "catalog": MAGAZINES_CATALOG}
_HEADING = """\
# Settings for shelfrank. To change one, remove the # before it.
# A SHELFRANK_* variable overrides this file, and a command-line option overrides both.
# Relative paths start from this file's folder."""


@click.command(cls=ReadingCommand)
@click.argument("folder", default=".", type=click.Path(file_okay=False, path_type=Path))
@settings_options(*options_of(InputSettings), of=InputSettings)
def init(folder: Path, **options: Any) -> None:
    """Write a commented shelfrank.toml, for your sales or for samples.

    With --demand it holds the columns that were found and the options given, beside a starter
    catalog with each product's price. All goes into FOLDER, by default the current one. No file
    is ever overwritten.
    """
    settings_file = folder / SETTINGS_FILE
    if settings_file.exists():
        raise InputError(f"{settings_file} already exists. Edit it, or name another folder.")
    given = {name: value for name, value in options.items() if value is not None}
    settings = InputSettings(**given)
    chosen = {name: getattr(settings, name) for name in given}
    for name in chosen.keys() & {"demand", "catalog", "events", "on_hand"}:
        chosen[name] = _location_from(folder, chosen[name])
    found, advice = _from_demand(folder, settings) if settings.demand else _samples(folder)
    chosen = found | chosen
    own = options_of(Settings)
    first = sorted(own, key=lambda name: name not in chosen)
    entries = [_entry(name, own[name], chosen.get(name)) for name in first]
    entries.append("# The rest are for `shelfrank serve` alone.")
    serving = options_of(ServingSettings).items()
    entries += [_entry(name, each) for name, each in serving if name not in own]
    settings_file.write_text("\n\n".join([_HEADING, *entries]) + "\n", encoding="utf-8")
    print_sentence(f"Wrote {settings_file}.")
    print_sentence(advice.replace("{where}", "" if folder == Path() else f" in {folder}"))


def _samples(folder: Path) -> tuple[dict[str, str], str]:
    folder.mkdir(parents=True, exist_ok=True)
    for name, sample in _SAMPLES.items():
        path = folder / f"{name}.csv"
        if path.exists():
            print_sentence(f"Kept your {path}.")
        else:
            shutil.copyfile(sample, path)
            print_sentence(f"Wrote the sample {path}.")
    print_sentence(f"About the samples: {MAGAZINES_NOTE}")
    return {name: f"{name}.csv" for name in _SAMPLES}, (
        "Next, run `shelfrank review`{where}. Then put your own data in place of the samples, "
        f"and delete their results in {Settings.store}."
    )


def _from_demand(folder: Path, settings: InputSettings) -> tuple[dict[str, str], str]:
    from ..sources.checking import start_from

    start = start_from(settings)
    for notice in start.notices:
        print_sentence(notice, sys.stderr)
    folder.mkdir(parents=True, exist_ok=True)
    path, advice = folder / "catalog.csv", "Next, run `shelfrank review`{where}."
    if settings.catalog:
        return start.settings, advice
    if path.exists():
        raise InputError(f"{path} already exists. Name it with --catalog, or name another folder.")
    products = start.catalog
    columns = {"product_id": products.product_id.to_pylist(), "name": products.name.to_pylist()}
    for name in ("price", "cost"):
        amounts = getattr(products, name).tolist()
        columns[name] = ["" if math.isnan(each) else f"{round(each, 4):.10g}" for each in amounts]
    if settings.group_by:
        columns[settings.group_by] = products.peer_group.to_pylist()
    with path.open("w", encoding="utf-8-sig", newline="") as file:  # as spreadsheets expect
        rows = (columns, *zip(*columns.values(), strict=True))
        csv.writer(file).writerows(map(inert, row) for row in rows)
    print_sentence(f"Wrote {path}, with {counted(len(products.product_id), 'product')}.")
    if "" in columns["price"]:
        advice = f"Fill in the blank prices. {advice}"
    if "" in columns["cost"] and not settings.margin:
        advice = f'Fill in the costs, or set a margin such as "65%" in {SETTINGS_FILE}. {advice}'
    currency = {"currency": products.currency} if products.currency else {}
    return start.settings | currency | {"catalog": path.name}, advice


def _location_from(folder: Path, location: str) -> str:
    """As the settings file has to name it. A password is never written down."""
    if "://" in location:
        if redact(location) != location:
            print_sentence("The database's password and parameters are left out of the file.")
        return re.sub(r":\*+@", "@", redact(location))
    is_fixed = location == "-" or location.startswith("~") or Path(location).is_absolute()
    return location if is_fixed else Path(os.path.relpath(location, folder)).as_posix()


def _entry(name: str, declared: Option, value: object = None) -> str:
    choices = f" One of: {declared.metavar.replace('|', ', ')}." if "|" in declared.metavar else ""
    lines = textwrap.wrap(declared.help + choices, 96, initial_indent="# ", subsequent_indent="# ")
    if value is not None:
        return "\n".join([*lines, f"{name} = {json.dumps(value, ensure_ascii=False)}"])
    value = declared.metavar if declared.default is None else declared.default
    return "\n".join([*lines, f"# {name} = {json.dumps(value)}"])
