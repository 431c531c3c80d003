"""The backtest: how well past reviews would have forecast, under each demand model."""

import os
from collections import deque
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Unpack

import numpy as np

from ...core.demand.models import MODELS
from ...core.scoring import BAND_EDGES, Tally
from ..analysis.replay import Replay, replay_month
from ..analysis.steps.screen import review_months, screen
from ..base.errors import InputError, NothingToRankError
from ..base.inputs import Inputs
from ..base.months import month_label
from ..base.progress import with_progress_bar
from ..base.wording import counted
from ..runners.direct import Runner
from ..settings import Options, Settings
from ..settings import option as kinds
from .request import pull, request_for

DEFAULT_MONTHS = 24
FOLLOW_UP_MONTHS = 12
_FEWEST_MONTHS_OF_HISTORY = 12
_MONTHS = kinds.Option(DEFAULT_MONTHS, kinds.whole_number(1), "MONTHS", "", is_location=False)


@dataclass(frozen=True)
class ModelScore:
    model: str
    forecasts: int
    brier_score: float  # mean squared error of the forecast chance; lower is better
    mean_bias: float  # forecast chance less the share that reached the target
    claims: int  # "a beats b", with twelve later months to check it against
    contradicted: int  # b reached its target in more of those months than a
    contradicted_share: float | None


@dataclass(frozen=True)
class CalibrationBand:
    model: str
    chance_from: float
    chance_to: float
    forecasts: int
    mean_chance: float
    hit_rate: float


@dataclass(frozen=True)
class Backtest:
    first_month: str  # the first and last months that were forecast
    last_month: str
    models: tuple[ModelScore, ...]
    calibration: tuple[CalibrationBand, ...]

    @property
    def conclusion(self) -> str:
        default, best = self.models[0], min(self.models, key=lambda each: each.brier_score)
        side = "overstated" if default.mean_bias > 0 else "understated"
        is_bettered = round(best.brier_score, 3) < round(default.brier_score, 3)
        rival = f"; {best.model} did best, with {best.brier_score:.3f}" if is_bettered else ""
        claims = (
            "No claim that one product beats another has twelve later months to check it."
            if default.contradicted_share is None
            else f"The next twelve months contradicted {default.contradicted:,} of its "
            f"{counted(default.claims, 'claim')} that one product beats another "
            f"({default.contradicted_share:.1%})."
        )
        return (
            f"From {self.first_month} to {self.last_month}, {default.model} {side} the chance of "
            f"reaching the target by {abs(default.mean_bias) * 100:.1f} points on average, with a "
            f"Brier score of {default.brier_score:.3f}{rival}. {claims}"
        )

    def __str__(self) -> str:
        return self.conclusion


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
        Each demand model's scores, and the conclusion in a few sentences.

    Raises:
        InputError: For bad input or settings, and for too short a history.
    """
    request, count = (
        request_for(demand, catalog, config, settings),
        _MONTHS.read(months, "--months"),
    )
    run = Runner()
    inputs = run.step("pull", pull, request)
    with TemporaryDirectory() as lookup_folder:
        reviews = _months_to_replay(inputs, request.settings, count)
        return _score(inputs, request.settings, reviews, Path(lookup_folder), run)


def _months_to_replay(inputs: Inputs, settings: Settings, count: int) -> range:
    last = review_months(inputs.panel, settings).last_month
    named = [model.fewest_months for model in MODELS if model.name == settings.model]
    history = max(settings.min_months, _FEWEST_MONTHS_OF_HISTORY, *named)
    available = last - inputs.panel.first_month + 1
    if available <= history:
        raise InputError(
            f"A backtest needs at least {history + 1} months of demand: {history} to fit and one "
            f"to forecast. The demand up to {month_label(last)} has {available}. Give more months."
        )
    screen(inputs, settings)  # names any fault that would stop every review
    return range(last - min(count, available - history), last)


def _score(
    inputs: Inputs, settings: Settings, reviews: range, lookup_folder: Path, run: Runner
) -> Backtest:
    tallies: dict[str, Tally] = {}
    claims: dict[str, Any] = {}
    recent: deque[dict[str, Replay]] = deque(maxlen=FOLLOW_UP_MONTHS)
    for month in with_progress_bar(reviews, "Replaying reviews"):
        replays = {}
        with suppress(NothingToRankError):
            replays = replay_month(inputs, settings, month, lookup_folder, run)
        recent.append(replays)
        for model, replay in replays.items():
            tallies[model] = tallies[model] + replay.tally if model in tallies else replay.tally
            claims.setdefault(model, np.zeros(2, dtype=int))
            if len(recent) == FOLLOW_UP_MONTHS and all(recent):
                later_hits = np.sum([each[model].outcome for each in recent], axis=0)
                claims[model] += recent[0][model].claims(inputs.catalog.product_id, later_hits)
    if not any(tally.forecasts.any() for tally in tallies.values()):
        raise InputError(
            f"No product has {settings.min_months} months of varying demand and a later month to "
            f"forecast. A backtest needs at least {settings.min_months + 1} months of one product."
        )
    return Backtest(
        first_month=month_label(reviews[0] + 1),
        last_month=month_label(reviews[-1] + 1),
        models=tuple(_model_score(name, tallies[name], *claims[name].tolist()) for name in tallies),
        calibration=tuple(band for name in tallies for band in _bands(name, tallies[name])),
    )


def _model_score(model: str, tally: Tally, claims: int, contradicted: int) -> ModelScore:
    return ModelScore(
        model=model,
        forecasts=int(tally.forecasts.sum()),
        brier_score=tally.brier_score,
        mean_bias=tally.mean_bias,
        claims=claims,
        contradicted=contradicted,
        contradicted_share=contradicted / claims if claims else None,
    )


def _bands(model: str, tally: Tally) -> list[CalibrationBand]:
    return [
        CalibrationBand(
            model=model,
            chance_from=float(BAND_EDGES[band]),
            chance_to=float(BAND_EDGES[band + 1]),
            forecasts=int(count),
            mean_chance=float(tally.chance[band] / count),
            hit_rate=float(tally.reached[band] / count),
        )
        for band, count in enumerate(tally.forecasts)
        if count
    ]
