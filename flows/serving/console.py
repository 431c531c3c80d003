"""The console of `serve` shows shelfrank's notices. All else that is printed goes to a log file.

Prefect prints by several routes: its loggers, `print`, and the output of each run's process, which
it copies to ours. So the standard streams themselves are replaced, and a notice carries a mark.
"""

import io
import logging
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from logging.handlers import RotatingFileHandler
from pathlib import Path
from typing import TextIO, cast

from ..base.progress import log
from ..base.wording import printable
from ..settings.secrets import without_password

_MARK = "\x1e"
_LOG_BYTES = 5_000_000
_OLDER_LOGS = 2


def tell(notice: str) -> None:
    """Show a notice on the console, from `serve` or from one of its runs."""
    now = time.strftime("%Y-%m-%d %H:%M:%S")
    lines = printable(notice, keep_lines=True).split("\n")
    sys.stderr.write("".join(f"{_MARK}{now} {line}\n" for line in lines))
    sys.stderr.flush()


@contextmanager
def quiet_console(log_file: Path, secret_urls: Sequence[str]) -> Iterator[None]:
    """No password of `secret_urls` gets through. With `shelfrank -v` the console shows all."""
    file = _LogFile(
        log_file, maxBytes=_LOG_BYTES, backupCount=_OLDER_LOGS, encoding="utf-8", delay=True
    )
    sorter = cast(TextIO, _Sorter(sys.stderr, file, secret_urls))
    with ExitStack() as stack:
        stack.callback(file.close)
        stack.enter_context(redirect_stdout(sorter))
        stack.enter_context(redirect_stderr(sorter))
        stack.enter_context(handled_by(_Telling(), log, logging.INFO))
        if "prefect.logging" in sys.modules:  # its handlers already hold the real streams
            for logger in (logging.getLogger(), logging.getLogger("prefect._internal")):
                stack.enter_context(handled_by(logging.StreamHandler(sorter), logger))
        yield


@contextmanager
def handled_by(
    handler: logging.Handler, logger: logging.Logger, level: int = logging.WARNING
) -> Iterator[None]:
    """For a while, `handler` alone takes the logger's records, from `level` up at the least."""
    before = logger.handlers, logger.propagate, logger.level
    logger.setLevel(min(level, logger.getEffectiveLevel()))
    logger.handlers, logger.propagate = [handler], False
    try:
        yield
    finally:
        logger.handlers, logger.propagate = before[:2]
        logger.setLevel(before[2])


class _Telling(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell(record.getMessage())


class _LogFile(RotatingFileHandler):
    def handleError(self, record: logging.LogRecord) -> None:  # noqa: N802
        """On a full disk the line is lost. The usual complaint would come straight back here."""


class _Sorter(io.TextIOBase):
    """Writes whole lines to the log file, and the marked ones to the console too."""

    def __init__(self, console: TextIO, file: logging.Handler, secret_urls: Sequence[str]) -> None:
        self._console, self._file, self._secret_urls = console, file, secret_urls
        self._is_verbose = log.isEnabledFor(logging.DEBUG)
        self._unfinished = ""
        self._lock = threading.RLock()

    def write(self, text: str) -> int:
        with self._lock:
            *lines, self._unfinished = (self._unfinished + text).split("\n")
            for line in lines:
                self._sort(line.rstrip("\r"))
        return len(text)

    def _sort(self, line: str) -> None:
        for url in self._secret_urls:
            line = without_password(line, url)
        noise, _, notice = line.partition(_MARK)
        if notice or self._is_verbose:
            print(notice or noise, file=self._console, flush=True)
        self._file.handle(logging.makeLogRecord({"msg": noise + notice}))
