"""The direct runner: each step is a plain call. The Prefect flow makes each a task instead."""

import time
from collections.abc import Callable
from typing import ParamSpec, TypeVar

from ..base.errors import SourceUnavailableError
from ..base.progress import log, working
from .shards import Spread, on_threads

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

RETRY_DELAYS = (1, 3, 10)  # seconds


class Runner:
    def __init__(self, spread: Spread = on_threads) -> None:
        self.spread = spread

    def step(
        self,
        name: str,
        function: Callable[Arguments, Result],
        /,
        *args: Arguments.args,
        **kwargs: Arguments.kwargs,
    ) -> Result:
        with working(f"The {name} step"):
            return self.quiet_step(name, function, *args, **kwargs)

    def quiet_step(
        self,
        name: str,
        function: Callable[Arguments, Result],
        /,
        *args: Arguments.args,
        **kwargs: Arguments.kwargs,
    ) -> Result:
        """A step whose progress the caller shows."""
        return self._call(name, lambda: function(*args, **kwargs))

    def post(self, key: str, description: str, markdown: Callable[[], str]) -> None:
        """Show a result where the run is watched. A direct run has no such place."""

    def _call(self, name: str, work: Callable[[], Result]) -> Result:
        for delay in RETRY_DELAYS:
            try:
                return work()
            except SourceUnavailableError as error:  # only reading raises it
                log.warning("%s Trying again in %d s.", error, delay)
                time.sleep(delay)
        return work()


class QuietRunner(Runner):
    """For the steps of one shop among many, which would flood the log."""

    step = Runner.quiet_step
