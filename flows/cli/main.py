"""The `shelfrank` command: its subcommands, its notices and its exit codes."""

import io
import logging
import os
import sys
from typing import Any

import click

from ...sql.errors import StoreError, explained
from ..base.errors import InputError, SourceUnavailableError
from ..base.progress import log
from ..base.wording import printable
from .backtest import backtest
from .check import check
from .compare import compare
from .demo import demo
from .init import init
from .introduce import introduce
from .lookup import lookup
from .orders import orders
from .planning import critical_value, power, sample_size
from .report import report
from .review import review
from .serve import serve
from .sql import sql
from .store import store_commands
from .terminal import print_sentence


class _Failure(click.ClickException):
    def __init__(self, cause: Exception, exit_code: int) -> None:
        super().__init__(printable(str(cause), keep_lines=True))
        self.exit_code = exit_code  # type: ignore[misc]


class _Commands(click.Group):
    def main(self, args: Any = None, *others: Any, **options: Any) -> Any:
        """On Windows, click would make "sales/*.csv" many arguments, and replace $NAME in SQL."""
        if args is None and sys.platform == "win32":
            args = map(os.path.expanduser, sys.argv[1:])
        return super().main(args, *others, **options)

    def invoke(self, ctx: click.Context) -> None:
        try:
            super().invoke(ctx)
            sys.stdout.flush()  # a full disk shows only now
        except (InputError, StoreError) as error:
            raise _Failure(error, exit_code=2) from None
        except BrokenPipeError:
            raise  # click ends quietly when the reader of a pipe has left
        except (SourceUnavailableError, OSError) as error:
            raise _Failure(explained(error), exit_code=1) from None


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        for line in record.getMessage().split("\n"):
            print_sentence(line, sys.stderr)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="shelfrank")
@click.option("--verbose", "-v", is_flag=True, help="Show the time of every step.")
def main(verbose: bool) -> None:
    """Rank perishable products by what they will earn, and plan their orders.

    New here? Try `shelfrank demo`, then `shelfrank init`.
    """
    log.handlers = [_Notices()]
    log.propagate = False
    log.setLevel(logging.DEBUG if verbose else logging.INFO)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A Windows pipe defaults to a code page that lacks most product names.
        sys.stdout.reconfigure(encoding="utf-8")


for _command in (
    demo,
    init,
    check,
    review,
    orders,
    introduce,
    compare,
    critical_value,
    power,
    sample_size,
    backtest,
    lookup,
    sql,
    report,
    serve,
    store_commands,
):
    main.add_command(_command)
