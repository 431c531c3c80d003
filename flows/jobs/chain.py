"""What every job does for a chain: learn on a sample of its shops, then go shop by shop."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TypeVar

from ...core.demand.protocol import sample_rows
from ...sql import Store
from ..analysis.chain import Learnt, ShopSample, learn
from ..analysis.periods.planning import month_shelves
from ..analysis.pipeline import analyse, history_of
from ..analysis.result import Analysis
from ..analysis.steps.screen import review_months, screen
from ..base.errors import InputError, NothingToRankError
from ..base.inputs import DailyInputs, Inputs
from ..base.locations import Location, Span, merged_notices
from ..base.months import month_label
from ..base.notices import log_notices
from ..base.wording import counted, listed
from ..runners.direct import QuietRunner, Runner
from ..settings import Settings
from ..sources.chain import Chain
from .request import one_by_one

_Inputs = TypeVar("_Inputs", bound=Inputs | DailyInputs)

_Result = TypeVar("_Result")
_SAMPLED_LOCATIONS = 40


def sampled(locations: Sequence[Location[_Inputs]]) -> list[Location[_Inputs]]:
    return [locations[at] for at in sample_rows(len(locations), _SAMPLED_LOCATIONS)]


def asked_for(
    settings: Settings, locations: Sequence[Location[_Inputs]], left_out: Mapping[str, str]
) -> list[Location[_Inputs]]:
    """All of them, or the one that the settings name."""
    if settings.location in left_out:
        raise InputError(f"{settings.location!r} is left out. {left_out[str(settings.location)]}")
    if found := [each for each in locations if settings.location in (None, each.name)]:
        return found
    known = listed([repr(each.name) for each in locations[:5]], total=len(locations), most=5)
    raise InputError(f"The sales have no location {settings.location!r}. They have {known}.")


def shop_by_shop(
    work: Callable[[Location[_Inputs]], _Result],
    refusal: type[InputError],
    locations: Sequence[Location[_Inputs]],
    settings: Settings,
    run: Runner,
) -> tuple[dict[str, _Result], dict[str, str]]:
    """The results by location, and why those that met with a `refusal` have none."""
    folder, calls = locations[0].path.parent, [(each,) for each in locations]
    attempt = partial(_result_or_reason, work, refusal)
    results = run.quiet_step(
        "locations", one_by_one, settings, run, folder, "Shop by shop", attempt, calls
    )
    named = dict(zip((each.name for each in locations), results, strict=True))
    refused = {name: each for name, each in named.items() if isinstance(each, str)}
    if len(refused) == len(named):
        name, reason = min(refused.items())
        others = ", and no location fares better" if len(named) > 1 else ""
        raise refusal(f"At {name!r}{others}: {reason}")
    return {name: each for name, each in named.items() if not isinstance(each, str)}, refused


def _result_or_reason(
    work: Callable[[Location[_Inputs]], _Result],
    refusal: type[InputError],
    location: Location[_Inputs],
) -> _Result | str:
    try:
        return work(location)
    except refusal as error:
        return str(error)


@dataclass(frozen=True)
class ChainMonth:
    """All that one shop's review of a month needs. It travels to a cluster's workers."""

    settings: Settings
    store: Path
    months: Span
    days: Span | None
    learnt: Learnt

    def inputs(self, location: Location[Inputs]) -> Inputs:
        inputs = location.load(self.months, self.days)
        if location.months is None or location.months.last >= self.months.last:
            return inputs
        late = (
            f"The sales do not cover all of {month_label(self.months.last)}. What is missing "
            "counts as unknown, not as a fall. Review the month again once it has arrived."
        )
        return replace(inputs, notices=(late, *inputs.notices))

    def announce(self, locations: Sequence[Location[Inputs]]) -> None:
        """Log what was noticed in reading their sales."""
        log_notices(merged_notices({each.name: self.inputs(each).notices for each in locations}))

    def settings_at(self, location: Location[Inputs]) -> Settings:
        return replace(self.settings, store=str(self.store), location=location.name)

    def analyse(self, location: Location[Inputs]) -> Analysis:
        lookups, settings = Store(self.store).lookup_folder, self.settings_at(location)
        return analyse(self.inputs(location), settings, lookups, QuietRunner(), learnt=self.learnt)


def chain_month(
    chain: Chain[Inputs], settings: Settings, models: Sequence[str] = ()
) -> tuple[ChainMonth, list[Location[Inputs]], dict[str, str]]:
    """For the month that the settings ask for: the locations in it, and why the others are not."""
    month = review_months(chain.panel, settings).last_month
    current, left_out = [], dict(chain.left_out)
    for location in chain.locations:
        first, last = location.months or (month, month)
        if first > month:
            left_out[location.name] = f"Its first complete month is {month_label(first)}."
        elif last < month - 1 and location.last_sales < month:
            left_out[location.name] = f"Its sales end in {month_label(location.last_sales)}."
        else:
            current.append(location)
    if not current:
        raise NothingToRankError(f"No location has sales in {month_label(month)}. Choose another.")
    first_day = min((each.days.first for each in chain.locations if each.days), default=None)
    shared = ChainMonth(
        replace(settings, month=month_label(month)),
        Store(settings.store).path,
        Span(chain.panel.first_month, month),
        None if first_day is None else Span(first_day, first_day),
        Learnt(),
    )
    some = sampled(current)
    samples = (_sample(shared, each, len(some)) for each in some)
    learnt = learn(samples, settings, models or [settings.model])
    return replace(shared, learnt=learnt), current, left_out


def analyses(inputs: Inputs | Chain[Inputs], settings: Settings, run: Runner) -> Iterator[Analysis]:
    """The one analysis, or that of each location that is asked for and can be ranked."""
    if isinstance(inputs, Inputs):
        yield analyse(inputs, settings, Store(settings.store).lookup_folder, run)
        return
    shared, current, left_out = run.step("model", chain_month, inputs, settings)
    shared.announce(locations := asked_for(settings, current, left_out))
    for location in locations:
        try:
            yield shared.analyse(location)
        except NothingToRankError:
            if settings.location:
                raise


def about_left_out(left_out: Mapping[str, str]) -> list[str]:
    said = [f"Left out {name!r}. {reason}" for name, reason in left_out.items()]
    return said[:3] + [f"Left out {counted(len(said) - 3, 'more location')}."] * (len(said) > 3)


def _sample(shared: ChainMonth, location: Location[Inputs], shops: int) -> ShopSample:
    inputs, settings, monthly = shared.inputs(location), shared.settings_at(location), None
    if inputs.days is None or len(inputs.days.rows) < len(inputs.catalog.product_id):
        by_month = replace(inputs, days=None)
        with suppress(NothingToRankError):
            history = history_of(by_month, settings, QuietRunner())
            monthly = screen(by_month, settings, history).products.monthly
    shelves = month_shelves(inputs, settings, shared.months.last)
    return ShopSample.of(inputs, monthly, shelves, shops)
