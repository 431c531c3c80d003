"""Running a job where the settings say."""

from collections.abc import Callable

from ..settings import Settings
from .direct import Result, Runner
from .prefect_detection import is_server_configured
from .shards import spread_over


def run_job(name: str, settings: Settings, job: Callable[[Runner], Result]) -> Result:
    """Do `job` in this process, or as the Prefect flow `name` with a task for each step."""

    def run_with(runner: type[Runner]) -> Result:
        with spread_over(settings.dask) as spread:
            return job(runner(spread))

    if settings.runner == "direct" or (settings.runner == "auto" and not is_server_configured()):
        return run_with(Runner)
    from .prefect_runner import PrefectRunner, run_as_flow

    return run_as_flow(name, settings.recorded(), lambda: run_with(PrefectRunner))
