"""Keeping database passwords out of everything that is shown or stored."""

import re
from urllib.parse import quote, unquote

_PARAMETER = re.compile(r"(?i)((?:^|[?&;\s])\w*(?:password|passwd|pwd)\s*=\s*)(.*)", re.DOTALL)
# Greedy, because people leave "@", "/" and "?" unescaped in passwords. A mistyped "://" counts.
_IN_URL = re.compile(r"^([\w+:]{2,}?(?::/+|//)[^:/?]*:)(.*)(?=@)", re.DOTALL)


def redact(source: str) -> str:
    """A file name as it is, or a database address without its password and parameters."""
    # One pattern may lie inside the other, so everything from the first of them on is hidden.
    in_url, parameter = _IN_URL.search(source), _PARAMETER.search(source)
    if in_url and parameter and parameter.start() < in_url.end():
        return f"{in_url[1]}***"
    shown = _IN_URL.sub(r"\1***", _PARAMETER.sub(r"\1***", source))
    return shown.partition("?")[0] if "://" in shown else shown


def with_password_escaped(url: str) -> str:
    """The URL with its password percent-encoded, so that no part can be taken for the host."""
    parameter = _PARAMETER.search(url)
    end = parameter.start() if parameter else len(url)
    address = _IN_URL.sub(lambda found: found[1] + quote(unquote(found[2]), safe=""), url[:end])
    return address + url[end:]


def without_password(message: str, url: str) -> str:
    """A driver's message with the URL's password blanked, should the driver have quoted it."""
    found = [match[2] for match in (_IN_URL.search(url), _PARAMETER.search(url)) if match]
    for password in filter(None, [*found, *(each.partition("&")[0] for each in found)]):
        for spelling in (password, unquote(password)):
            message = re.sub(rf"(?<!\w){re.escape(spelling)}(?!\w)", "***", message)
    return message
