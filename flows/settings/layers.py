"""Settings from shelfrank.toml, overridden by variables, overridden by the command line."""

import difflib
import os
import tomllib
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Any

from ..base.errors import InputError
from .option import options_of
from .review import Settings
from .serving import ServingSettings

SETTINGS_FILE = "shelfrank.toml"


def load_settings(config: str | os.PathLike[str] | None = None, **given: Any) -> Settings:
    """Settings from `given`, then SHELFRANK_* variables, then the file, then the defaults."""
    return Settings(**chosen_values(config, given))


def settings_and_tables(
    demand: object, catalog: object, config: str | os.PathLike[str] | None, given: Mapping[str, Any]
) -> tuple[Settings, dict[str, Any]]:
    """An input that is a path or URL goes into the settings. A table in memory is kept apart."""
    inputs = {
        "demand": demand,
        "catalog": catalog,
        **{name: given.get(name) for name in ("events", "on_hand")},
    }
    places = {name: each for name, each in inputs.items() if isinstance(each, str | os.PathLike)}
    tables = {name: each for name, each in inputs.items() if name not in places}
    others = {name: value for name, value in given.items() if name not in inputs}
    return load_settings(config, **places, **others), tables


def chosen_values(
    config: str | os.PathLike[str] | None, given: Mapping[str, Any], of: type = Settings
) -> dict[str, Any]:
    """Only the settings that the user chose somewhere. None in `given` is no choice."""
    _refuse_unknown(given, options_of(of), "The call")
    chosen = {name: value for name, value in given.items() if value is not None}
    return _from_file(config, of) | _from_variables(of) | chosen


def variable_of(name: str) -> str:
    return f"SHELFRANK_{name.upper()}"


def _from_variables(of: type) -> dict[str, Any]:
    return {
        name: declared.read(value, f"The variable {variable_of(name)}")
        for name, declared in options_of(of).items()
        if (value := os.environ.get(variable_of(name)))
    }


def _from_file(config: str | os.PathLike[str] | None, of: type) -> dict[str, Any]:
    named = config or os.environ.get(variable_of("config"))
    path = Path(named or SETTINGS_FILE)
    if not named and not path.exists():
        return {}
    written = _read_toml(path)
    _refuse_unknown(written, options_of(Settings) | options_of(ServingSettings), str(path))
    values = {}
    for name, declared in options_of(of).items():
        if name in written:
            value = declared.read(written[name], f"{name} in {path}")
            values[name] = _beside(path, value) if declared.is_path else value
    return values


def _read_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise InputError(
            f"Cannot read the settings file {path}: {error.strerror}. "
            "Correct --config, or write one with `shelfrank init`."
        ) from None
    except UnicodeDecodeError:
        raise InputError(f"{path} is not UTF-8 text. Save it as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f"{path} is not valid TOML: {error}. Write one `key = value` a line, with text "
            "in quotes and Windows paths in 'single quotes'."
        ) from None


def _beside(settings_file: Path, path: str) -> str:
    if "://" in path or path == "-":
        return path
    return str(settings_file.parent / Path(path).expanduser())


def _refuse_unknown(names: Iterable[str], known: Collection[str], place: str) -> None:
    for name in names:
        if name not in known:
            near = difflib.get_close_matches(name, known, n=1)
            fix = f"Did you mean {near[0]!r}?" if near else "See `shelfrank review --help`."
            raise InputError(f"{place} has an unknown setting {name!r}. {fix}")
