"""What a job is asked to work on, and its first step: pull the catalog and its demand."""

import os
import shutil
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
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
_Shops = TypeVar("_Shops", bound=Inputs | DailyInputs)
_Result = TypeVar("_Result")

_PREFIX = ".shelfrank-chain-"


@dataclass(frozen=True)
class Request:
    """What to review. Tables in memory take the place of the settings' paths."""

    settings: Settings
    demand: Any = field(default=None, repr=False)
    catalog: Any = field(default=None, repr=False)
    events: Any = field(default=None, repr=False)
    on_hand: Any = field(default=None, repr=False)
    from_month: str | None = None  # review every month from this one on
    notes: tuple[str, ...] = ()  # about the data, kept with the review's notices


def request_for(
    demand: object,
    catalog: object,
    config: str | os.PathLike[str] | None,
    settings: Mapping[str, Any],
    from_month: str | None = None,
) -> Request:
    chosen, tables = settings_and_tables(demand, catalog, config, settings)
    if from_month is not None:
        from_month = kinds.parsed(kinds.month, from_month, "--from")
    return Request(chosen, **tables, from_month=from_month)


def pulled(
    request: Request, run: Runner, meanwhile: Callable[[], object] | None = None
) -> AbstractContextManager[Inputs | Chain[Inputs]]:
    """The complete months, which a review works on."""
    return pulled_by(partial(read_inputs, meanwhile=meanwhile), monthly_inputs, request, run)


@contextmanager
def pulled_by(
    read_shop: Callable[..., _Inputs],
    inputs_of: Callable[..., _Shops],
    request: Request,
    run: Runner,
) -> Iterator[_Inputs | Chain[_Shops]]:
    """The step `pull`. `inputs_of` makes each shop's of a chain, which last as long as this."""
    settings = request.settings
    if settings.location is not None and settings.location_column is None:
        raise InputError(
            f"--location is {settings.location!r}, but no column of locations is named. Give "
            "--location-column."
        )
    with ExitStack() as stack:
        read: Callable[..., Any] = read_shop
        if settings.location_column is not None:
            folder = stack.enter_context(_scratch_folder(settings))
            spread = partial(one_by_one, settings, run, folder, None)
            read = partial(read_chain, inputs_of=inputs_of, folder=folder, spread=spread)
        inputs = run.step("pull", read, settings, request.demand, request.catalog, request.events)
        inputs = replace(inputs, notices=(*request.notes, *inputs.notices))
        log_notices(inputs.notices)
        yield inputs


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
