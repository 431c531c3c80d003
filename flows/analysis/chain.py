"""What is learnt once for a chain, on a sample of its shops, since one may have three products."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from ...core.arrays import Ints
from ...core.demand.protocol import SAMPLE_SIZE, sample_rows
from ...core.periods.forecasting import Forecaster
from ...core.periods.series import Series
from ..base.errors import NothingToRankError
from ..base.inputs import DailyInputs, Inputs
from ..settings import Settings
from .methods import method_of
from .periods.planning import Forecasters, Timetable, looking_ahead
from .periods.shelves import Shelf
from .steps.model import CatalogModel, choose_model
from .steps.screen import Products


@dataclass(frozen=True)
class Learnt:
    """Whatever it lacks, a shop learns for itself."""

    models: Mapping[str, CatalogModel] = field(default_factory=dict)  # by the setting `model`
    forecasters: Forecasters = field(default_factory=dict)

    def model(self, products: Products, settings: Settings) -> CatalogModel:
        """For the monthly products."""
        if len(products.row) and settings.model in self.models:
            return self.models[settings.model]
        return choose_model(products, settings, method_of(settings).why_this_model)


@dataclass(frozen=True)
class ShopSample:
    """Some of one shop's products."""

    monthly: Products | None
    series: dict[Timetable, Series]

    @classmethod
    def of(
        cls,
        inputs: Inputs | DailyInputs,
        monthly: Products | None,
        shelves: Iterable[tuple[Shelf, Ints]],
        shops: int,
    ) -> "ShopSample":
        """Each shelf comes with its plans. `shops` is how many are sampled."""
        most = 2 * SAMPLE_SIZE // shops  # twice its share, since others may have fewer
        stock, series = inputs.on_hand if isinstance(inputs, DailyInputs) else None, {}
        for shelf, own in shelves:
            plans = looking_ahead(shelf, inputs.catalog, own, stock)
            some = shelf[sample_rows(len(shelf.days.rows), most)]
            series[Timetable.of(shelf, plans)] = some.series(*plans[-2:])
        return cls(
            None if monthly is None else monthly[sample_rows(len(monthly.row), most)], series
        )


def learn(samples: Iterable[ShopSample], settings: Settings, models: Sequence[str]) -> Learnt:
    """`models` has each value of the setting `model` that will be asked for."""
    monthly, series = [], defaultdict(list)
    for sample in samples:
        monthly += [] if sample.monthly is None else [sample.monthly]
        for timetable, own in sample.series.items():
            series[timetable].append(own)
    forecasters, chosen = {}, {}
    for timetable, parts in series.items():
        count = sum(each.sales.shape[1] for each in parts)
        whole = Series.side_by_side(parts, sample_rows(count))
        forecasters[timetable], _ = Forecaster.learn(whole, np.array(timetable.plans))
    if monthly:
        products = Products.concatenate(monthly)
        products = products[sample_rows(len(products.row))]
        for name in models:
            with suppress(NothingToRankError):  # each shop will then say so
                chosen[name] = Learnt().model(products, replace(settings, model=name))
    return Learnt(chosen, forecasters)
