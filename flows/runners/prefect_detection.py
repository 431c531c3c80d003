"""Whether a Prefect server is configured, found without the seconds that importing it takes."""

import os
import re
import tomllib
from pathlib import Path
from typing import Any

_VARIABLE = "PREFECT_API_URL"


def is_server_configured() -> bool:
    """Looks where Prefect does: the variable, .env, two project files and the active profile."""
    if _VARIABLE in os.environ:
        return bool(os.environ[_VARIABLE])
    home = Path(os.environ.get("PREFECT_HOME", "~/.prefect")).expanduser()
    profiles = _toml(Path(os.environ.get("PREFECT_PROFILES_PATH", home / "profiles.toml")))
    active = os.environ.get("PREFECT_PROFILE") or str(profiles.get("active"))
    return bool(
        re.search(rf"^\s*(export\s+)?{_VARIABLE}\s*=\s*['\"]?\w", _text(Path(".env")), re.MULTILINE)
        or _nested(_toml(Path("prefect.toml")), "api", "url")
        or _nested(_toml(Path("pyproject.toml")), "tool", "prefect", "api", "url")
        or _nested(profiles, "profiles", active, _VARIABLE)
    )


def _text(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8", errors="replace")
    except OSError:
        return ""


def _toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(_text(path))
    except tomllib.TOMLDecodeError:
        return {}


def _nested(values: Any, *keys: str) -> Any:
    for key in keys:
        values = values.get(key) if isinstance(values, dict) else None
    return values
