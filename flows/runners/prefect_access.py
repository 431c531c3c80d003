"""Whether the Prefect server lets us in, and one message for each way in which it does not."""

from . import prefect_setup  # noqa: F401  # isort: skip

from collections.abc import Iterator
from contextlib import contextmanager
from http import HTTPStatus

import httpx
from prefect.client.orchestration import get_client
from prefect.settings import get_current_settings

from ..settings.secrets import redact


class ServerError(ConnectionError):
    """The message names the server, what it did and the setting to correct."""

    def __init__(self, cause: BaseException, way_round: str = "") -> None:
        url = get_current_settings().api.url
        server = f"Prefect server at {redact(url)}" if url else "temporary Prefect server"
        fault, fix = _fault_and_fix(cause)
        super().__init__(f"The {server} {fault}. {fix}{way_round}.")


def require_access() -> None:
    """Reads something, since the health check needs no login. For use in `explained_failures`."""
    with get_client(sync_client=True) as client:
        try:
            client.read_flows(limit=1)
        except ValueError as error:  # a web page, such as the UI's or a proxy's login form
            raise httpx.DecodingError("not JSON") from error


@contextmanager
def explained_failures(way_round: str = "") -> Iterator[None]:
    try:
        yield
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        raise ServerError(error, way_round) from None


def _fault_and_fix(cause: BaseException) -> tuple[str, str]:
    while isinstance(cause, BaseExceptionGroup):
        cause = cause.exceptions[0]
    if isinstance(cause, httpx.DecodingError | httpx.InvalidURL | httpx.UnsupportedProtocol):
        return "is not Prefect's API", "Set PREFECT_API_URL to an address like http://HOST:4200/api"
    if not isinstance(cause, httpx.HTTPStatusError):
        return "does not answer", "Start it, or correct PREFECT_API_URL"
    status = cause.response.status_code
    answer = f"{status} {httpx.codes.get_reason_phrase(status)}".strip()
    if status in (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN):
        return _login_fault_and_fix(answer)
    if cause.response.is_server_error:
        return f"answers {answer}", "See its log"
    return f"answers {answer}", "Check PREFECT_API_URL, which for your own server ends in /api"


def _login_fault_and_fix(answer: str) -> tuple[str, str]:
    api = get_current_settings().api
    # In the order in which Prefect's client prefers them.
    for name, value in (("PREFECT_API_AUTH_STRING", api.auth_string), ("PREFECT_API_KEY", api.key)):
        if value and value.get_secret_value():
            return f"refuses the login ({answer})", f"Correct {name}"
    return (
        f"needs a login ({answer})",
        "Set PREFECT_API_AUTH_STRING to USER:PASSWORD (PREFECT_API_KEY for Prefect Cloud)",
    )
