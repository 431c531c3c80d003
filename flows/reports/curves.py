"""The lines of a product's charts, from its stored forecast. The page's scripts know no model."""

import numpy as np
import pyarrow as pa

from ...core.arrays import Bools, Floats
from ...core.costs import Costs
from ...core.demand.forecast import Forecast
from ...core.demand.target import chance_of_target
from ...core.ordering import expected_money
from ...core.pieces import is_sold_whole
from ..analysis.tables.fits import stored_fit, stored_forecast
from ..base.arrow import to_floats
from .querying import column_of

_MARKED = ("recommended_order", "order_quantity", "expected_profit_order_quantity")
_BINS = 24
_ORDER_STEPS = 24
_TAIL = 0.002
_LIKELY = (0.1, 0.9)


def curves_of(details: pa.Table) -> dict[str, Floats]:
    """A row for each product of the `details` query, in every array."""

    def column(name: str) -> Floats:
        return to_floats(column_of(details, name))

    fits = details.drop_columns("mean_demand").rename_columns({"forecast_mean": "mean_demand"})
    forecast = stored_forecast(details, fits)
    costs = Costs(*map(column, ("price", "cost", "disposal_cost", "shortage_cost")))
    needed = column("target_demand")
    marked = np.array([column(name) for name in _MARKED])
    steps = _orders_to_try(forecast, needed, marked)
    orders = np.vstack([steps, np.nan_to_num(marked)])
    no_mark = np.vstack([0 * steps, 0 * marked])
    profits = expected_money(forecast, costs, orders).profit + no_mark
    chances = chance_of_target(forecast, costs, needed, orders) + no_mark
    sales = _months(details["quantity"])
    is_whole = forecast.is_whole | is_sold_whole(sales)
    edges, bin_chances = _distribution(forecast, is_whole)
    return {
        "order_steps": steps.T,
        "order_profits": profits[: len(steps)].T,
        "order_chances": chances[: len(steps)].T,
        "marked_profits": profits[len(steps) :].T,
        "marked_chances": chances[len(steps) :].T,
        "bin_range": edges[[0, -1]].T,
        "bin_chances": bin_chances.T,
        "likely_demand": forecast.quantile(np.array(_LIKELY)[:, None]).T,
        "fitted": stored_fit(details, fits, sales),
    }


def _months(lists: pa.ChunkedArray) -> Floats:
    return to_floats(lists.combine_chunks().flatten()).reshape(len(lists), -1)


def _orders_to_try(forecast: Forecast, needed: Floats, marked: Floats) -> Floats:
    """Step × product, rising: even steps, and the places where a curve peaks or jumps."""
    least, most = forecast.quantile(np.array([[_TAIL], [0.99]]))
    most = np.fmax(most, np.fmax.reduce(marked))
    # The target shows too, unless it is so far off that it would squeeze the rest into a sliver.
    most = np.where((needed < 3 * most) | (most == 0), np.maximum(most, needed), most)
    least = np.minimum(np.fmin(least, np.fmin.reduce(marked)), needed)
    room = 0.12 * (most - least)
    least, most = np.maximum(least - room, 0), most + room
    # The chance is 0 under the sales needed, and can rise steeply just over them.
    jump = needed + (most - least) * np.array([[-1e-4], [0], [0.005], [0.015]])
    special = np.vstack([jump, np.where(np.isnan(marked), least, marked)])
    steps = np.vstack([np.linspace(least, most, _ORDER_STEPS), np.clip(special, least, most)])
    return np.sort(steps, axis=0)


def _distribution(forecast: Forecast, is_whole: Bools) -> tuple[Floats, Floats]:
    """Edge × product and bin × product. Bins of whole sales each span equally many."""
    least, most = forecast.quantile(np.array([[_TAIL], [1 - 5 * _TAIL]]))
    least = np.where(is_whole, np.floor(least) - 0.5, least)
    width = np.maximum(most - least, np.where(most > 0, 1e-6 * most, 1)) / (_BINS - 1)
    edges = least + np.where(is_whole, np.ceil(width), width) * np.arange(_BINS + 1)[:, None]
    below = forecast.chance_between(-np.inf, edges)
    below[0, least <= 0] = 0
    return edges, np.diff(below, axis=0)
