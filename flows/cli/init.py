"""`shelfrank init`."""

import json
import shutil
import textwrap
from pathlib import Path

import click

from ..base.errors import InputError
from ..settings import Settings
from ..settings.layers import SETTINGS_FILE
from ..settings.option import Option, options_of
from ..settings.serving import ServingSettings
from .examples import MAGAZINES_CATALOG, MAGAZINES_DEMAND, MAGAZINES_NOTE
from .terminal import print_sentence

_SAMPLES = {"demand": MAGAZINES_DEMAND, "catalog": MAGAZINES_CATALOG}
_HEADING = """\
# Settings for shelfrank. To change one, remove the # before it.
# A SHELFRANK_* variable overrides this file, and a command-line option overrides both.
# Relative paths start from this file's folder."""


@click.command()
@click.argument("folder", default=".", type=click.Path(file_okay=False, path_type=Path))
def init(folder: Path) -> None:
    """Write a commented shelfrank.toml and sample inputs.

    They go into FOLDER, by default the current one. No file is ever overwritten.
    """
    settings_file = folder / SETTINGS_FILE
    if settings_file.exists():
        raise InputError(f"{settings_file} already exists. Edit it, or name another folder.")
    folder.mkdir(parents=True, exist_ok=True)
    for name, sample in _SAMPLES.items():
        path = folder / f"{name}.csv"
        if path.exists():
            print_sentence(f"Kept your {path}.")
        else:
            shutil.copyfile(sample, path)
            print_sentence(f"Wrote the sample {path}.")
    entries = [_entry(name, declared) for name, declared in options_of(Settings).items()]
    entries.append("# The rest are for `shelfrank serve` alone.")
    serving = options_of(ServingSettings).items()
    entries += [_entry(name, each) for name, each in serving if name not in options_of(Settings)]
    settings_file.write_text("\n\n".join([_HEADING, *entries]) + "\n", encoding="utf-8")
    print_sentence(f"Wrote {settings_file}.")
    print_sentence(f"About the samples: {MAGAZINES_NOTE}")
    where = "" if folder == Path() else f" in {folder}"
    print_sentence(
        f"Next, run `shelfrank review`{where}. Then put your own data in place of the samples, "
        f"and delete their results in {Settings.store}."
    )


def _entry(name: str, declared: Option) -> str:
    choices = f" One of: {declared.metavar.replace('|', ', ')}." if "|" in declared.metavar else ""
    lines = textwrap.wrap(declared.help + choices, 96, initial_indent="# ", subsequent_indent="# ")
    if name in _SAMPLES:
        lines.append(f'{name} = "{name}.csv"')
    else:
        value = declared.metavar if declared.default is None else declared.default
        lines.append(f"# {name} = {json.dumps(value)}")
    return "\n".join(lines)
