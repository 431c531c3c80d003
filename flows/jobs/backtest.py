"""The backtest: how well past reviews would have forecast, under each demand model."""

import os
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Unpack

import numpy as np

from ...core.demand.models import MODEL_NAMES, MODELS
from ...core.scoring import Tally
from ..analysis.chain import Learnt
from ..analysis.earnings import ByPeriodAndRule, Earnings
from ..analysis.methods import method_of
from ..analysis.replay import PastReview, Replay
from ..analysis.scores import Backtest, RangeScore, calibration_bands, model_score, order_score
from ..analysis.steps.correct import with_past_demand
from ..analysis.steps.screen import review_months, screen
from ..base.errors import InputError, NothingToRankError
from ..base.inputs import Inputs
from ..base.months import month_label
from ..base.progress import in_turn, with_progress_bar
from ..runners.direct import QuietRunner, Runner
from ..settings import Options, Settings
from ..settings import option as kinds
from ..sources.chain import Chain
from .chain import asked_for, chain_month
from .request import pulled, request_for

DEFAULT_MONTHS = 24
FOLLOW_UP_MONTHS = 12
_FEWEST_MONTHS_OF_HISTORY = 12

# A shop's inputs and settings, and for each month to replay what its chain had learnt by then.
_Shop = tuple[Inputs, Settings, Mapping[int, Learnt]]


def backtest(
    demand: object = None,
    catalog: object = None,
    *,
    months: int = DEFAULT_MONTHS,
    config: str | os.PathLike[str] | None = None,
    **settings: Unpack[Options],
) -> Backtest:
    """Forecast each of the last `months` months from the data known before it, and score that.

    Nothing is written to the store.

    Args:
        demand: The sales, as for `review`.
        catalog: The products, as for `review`.
        months: How many past months to forecast.
        config: A settings file, in place of shelfrank.toml.
        **settings: The options of `review`.

    Returns:
        Each demand model's scores, what the orders would have earned, and the conclusion.

    Raises:
        InputError: For bad input or settings, and for too short a history.
    """
    request = request_for(demand, catalog, config, settings)
    count = kinds.parsed(kinds.whole_number(1), months, "--months")
    run, chosen = Runner(), request.settings
    with pulled(request, run) as inputs, TemporaryDirectory() as lookup_folder:
        shops: Iterable[_Shop]
        if isinstance(inputs, Chain):
            reviews, shops = _shops_of(inputs, chosen, count)
            run = QuietRunner()
        else:
            reviews = _months_to_replay(inputs, chosen, count)
            shops = [(inputs, chosen, dict.fromkeys(reviews, Learnt()))]
        return _score(shops, chosen, reviews, Path(lookup_folder), run)


def _shops_of(
    chain: Chain[Inputs], settings: Settings, count: int
) -> tuple[range, Iterator[_Shop]]:
    latest, _, _ = chain_month(chain, settings)
    locations = asked_for(settings, chain.locations, chain.left_out)
    latest.announce(locations)
    oldest = min(locations, key=lambda each: each.months or ())
    reviews = _months_to_replay(latest.inputs(oldest), latest.settings_at(oldest), count)
    models = ["auto", *MODEL_NAMES] if method_of(settings).fits_any_model else []
    learnt: dict[str, dict[int, Learnt]] = defaultdict(dict)
    for month in with_progress_bar(reviews, "Learning from the chain"):
        with suppress(NothingToRankError):
            then = replace(settings, month=month_label(month))
            shared, current, _ = chain_month(chain, then, models)
            for location in current:
                learnt[location.name][month] = shared.learnt
    return reviews, (
        (latest.inputs(each), latest.settings_at(each), learnt[each.name])
        for each in in_turn(locations, "Replaying locations")
    )


def _months_to_replay(inputs: Inputs, settings: Settings, count: int) -> range:
    last = review_months(inputs.panel, settings).last_month
    named = [model.fewest_months for model in MODELS if model.name == settings.model]
    history = max(settings.min_months, _FEWEST_MONTHS_OF_HISTORY, *named)
    available = last - inputs.panel.first_month + 1
    if inputs.days is not None and available <= history:
        history = 1  # enough for daily and weekly orders
    if available <= history:
        raise InputError(
            f"A backtest needs at least {history + 1} months of demand: {history} to fit and one "
            f"to forecast. The demand up to {month_label(last)} has {available}. Give more months."
        )
    if inputs.days is None:
        screen(inputs, settings)  # names any fault that would stop every review
    return range(last - min(count, available - history), last)


def _score(
    shops: Iterable[_Shop], settings: Settings, reviews: range, lookup_folder: Path, run: Runner
) -> Backtest:
    tallies: dict[str, Tally] = {}
    claims: dict[str, Any] = {}
    earnings: ByPeriodAndRule = defaultdict(Earnings)
    ranges, is_demand_estimated = np.zeros(4), False
    for inputs, own, learnt in shops:
        later = with_past_demand(inputs, reviews.stop, run.spread)
        if later.panel.sold_out is not None:
            is_demand_estimated |= bool(later.panel.sold_out[:, -len(reviews) :].any())
        recent: deque[dict[str, Replay]] = deque(maxlen=FOLLOW_UP_MONTHS)
        months = list(learnt)
        for month in months if own.location else with_progress_bar(months, "Replaying reviews"):
            review = PastReview(inputs, own, month, later, run, learnt[month])
            replays = {}
            with suppress(NothingToRankError):
                replays = review.replays(lookup_folder)
            monthly = replays[settings.model].earnings if replays else {}
            for kind, earned in (monthly | review.period_earnings).items():
                earnings[kind] += earned
            ranges += replays[settings.model].ranges if replays else 0
            recent.append(replays)
            for model, replay in replays.items():
                tallies[model] = tallies[model] + replay.tally if model in tallies else replay.tally
                claims.setdefault(model, np.zeros(2, dtype=int))
                if len(recent) == FOLLOW_UP_MONTHS and all(recent):
                    later_hits = np.sum([each[model].outcome for each in recent], axis=0)
                    claims[model] += recent[0][model].claims(inputs.catalog.product_id, later_hits)
    scored = {model: tally for model, tally in tallies.items() if tally.forecasts.any()}
    if not (scored or earnings):
        raise InputError(
            f"No product has {settings.min_months} months of varying demand and a later month to "
            f"forecast. A backtest needs at least {settings.min_months + 1} months of one product."
        )
    return Backtest(
        first_month=month_label(reviews[0] + 1),
        last_month=month_label(reviews[-1] + 1),
        models=tuple(model_score(name, scored[name], *claims[name].tolist()) for name in scored),
        calibration=tuple(
            band for name in scored for band in calibration_bands(name, scored[name])
        ),
        orders=tuple(order_score(*kind, earnings[kind]) for kind in sorted(earnings)),
        is_demand_estimated=is_demand_estimated,
        ranges=RangeScore(int(ranges[0]), *(ranges[1:] / ranges[0]).tolist())
        if ranges[0]
        else None,
    )
