"""Keeping database passwords out of everything that is shown or stored."""

import re


def redact(location: str) -> str:
    """A file name as it is, or a database URL without its password and parameters."""
    scheme, is_url, rest = location.partition("://")
    if not is_url:
        return location
    # Greedy, because people leave "@", "/" and "?" unescaped in passwords.
    rest = re.sub(r"^([^:/@]*):.*@", r"\1:***@", rest, flags=re.DOTALL)
    return f"{scheme}://{rest.partition('?')[0]}"
