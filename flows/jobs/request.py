"""What a job is asked to work on, and its first step: pull the catalog and its demand."""

import os
import shutil
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from filelock import FileLock, Timeout

from ..base.errors import InputError
from ..base.inputs import DailyInputs, Inputs
from ..base.notices import log_notices
from ..base.progress import in_turn
from ..runners.direct import Runner
from ..settings import Settings
from ..settings import option as kinds
from ..settings.layers import settings_and_tables
from ..sources import read_inputs
from ..sources.chain import Chain, read_chain
from ..sources.reading import monthly_inputs

_Inputs = TypeVar("_Inputs", bound=Inputs | DailyInputs)
_Result = TypeVar("_Result")

_PREFIX = ".shelfrank-chain-"
_FROM = kinds.Option(None, kinds.month, "YYYY-MM", "", is_location=False)


@dataclass(frozen=True)
class Request:
    """What to review. Tables in memory take the place of the settings' locations."""

    settings: Settings
    demand: Any = field(default=None, repr=False)
    catalog: Any = field(default=None, repr=False)
    events: Any = field(default=None, repr=False)
    on_hand: Any = field(default=None, repr=False)
    from_month: str | None = None  # review every month from this one on
    notes: tuple[str, ...] = ()  # about the data, kept with the review's notices


@contextmanager
def pulled(
    request: Request, run: Runner, meanwhile: Callable[[], object] | None = None
) -> Iterator[Inputs | Chain[Inputs]]:
    """The step `pull`. A chain's inputs are on disk, and last as long as this context."""
    if not is_chain(request.settings):
        yield run.step("pull", pull, request, meanwhile)
        return
    with pulled_chain(request, run, monthly_inputs) as chain:
        yield chain


def is_chain(settings: Settings) -> bool:
    if settings.location is not None and settings.location_column is None:
        raise InputError(
            f"--location is {settings.location!r}, but no column of locations is named. Give "
            "--location-column."
        )
    return settings.location_column is not None


def pull(request: Request, meanwhile: Callable[[], object] | None = None) -> Inputs:
    tables = request.demand, request.catalog, request.events
    inputs = read_inputs(request.settings, *tables, meanwhile=meanwhile)
    inputs = replace(inputs, notices=(*request.notes, *inputs.notices))
    log_notices(inputs.notices)
    return inputs


def request_for(
    demand: object,
    catalog: object,
    config: str | os.PathLike[str] | None,
    settings: Mapping[str, Any],
    from_month: str | None = None,
) -> Request:
    chosen, tables = settings_and_tables(demand, catalog, config, settings)
    return Request(chosen, **tables, from_month=_FROM.read(from_month, "--from"))


@contextmanager
def pulled_chain(
    request: Request, run: Runner, inputs_of: Callable[..., _Inputs]
) -> Iterator[Chain[_Inputs]]:
    """The locations' inputs last as long as this context."""
    settings = request.settings
    with _scratch_folder(settings) as folder:
        chain = run.step(
            "pull",
            read_chain,
            settings,
            request.demand,
            request.catalog,
            request.events,
            inputs_of=inputs_of,
            folder=folder,
            spread=partial(one_by_one, settings, run, folder, None),
        )
        chain = replace(chain, notices=(*request.notes, *chain.notices))
        log_notices(chain.notices)
        yield chain


def one_by_one(
    settings: Settings,
    run: Runner,
    folder: Path,
    activity: str | None,
    function: Callable[..., _Result],
    calls: Sequence[tuple[Any, ...]],
) -> list[_Result]:
    """In turn, so that memory follows one partition; or on the workers of a cluster."""
    if settings.dask:
        return run.spread(partial(_on_worker, folder, function), calls)
    return [function(*each) for each in in_turn(calls, activity)]


@contextmanager
def _scratch_folder(settings: Settings) -> Iterator[Path]:
    """A cluster's workers share the store. Whatever a killed run left there goes now."""
    parent = (
        Path(settings.store).expanduser().absolute()
        if settings.dask
        else Path(tempfile.gettempdir())
    )
    parent.mkdir(parents=True, exist_ok=True)
    for left in parent.glob(f"{_PREFIX}*/locked"):
        with suppress(Timeout, OSError):
            FileLock(left.with_name("lock"), timeout=0).acquire().lock.release()
            shutil.rmtree(left.parent)
    with (
        tempfile.TemporaryDirectory(prefix=_PREFIX, dir=parent) as folder,
        FileLock(Path(folder, "lock")),
    ):
        Path(folder, "locked").touch()
        yield Path(folder)


def _on_worker(folder: Path, function: Callable[..., _Result], *arguments: Any) -> _Result:
    if not folder.exists():
        raise InputError(
            f"A Dask worker cannot see {folder.parent}. For a chain, give --store a folder that "
            "the workers have under the same path."
        )
    return function(*arguments)
