"""One pair of products in depth, by both methods."""

import os
from collections.abc import Mapping
from dataclasses import fields, replace
from functools import partial
from typing import Any, Unpack

import numpy as np

from ...core.paper.independence import residual_correlation
from ...sql import Store
from ..analysis.inversion import Lookups, inversion_for
from ..analysis.methods import NAMES, method_named, method_of
from ..analysis.pairs.both_ways import BothWays
from ..analysis.pairs.cases import number_of
from ..analysis.pairs.comparison import Comparison, PairTest, PowerCurve, ProductEstimate
from ..analysis.pairs.reviewed import Reviewed, ReviewedProduct, contenders_of
from ..analysis.pairs.sentences import conclusion, warnings
from ..analysis.tables import review_tables
from ..base.errors import InputError
from ..runners.direct import Runner
from ..runners.shards import on_threads
from ..settings import Options, Settings
from ..settings.layers import chosen_values
from ..settings.option import flag_of
from .chain import analyses
from .request import Request, pulled, request_for

# These can be applied to a stored review. Any other setting changes the fit.
_OF_THE_TEST = ("alpha", "delta", "min_index", "method", "correction")
_CURVE_POINTS = 41
_LONGEST_CURVE = 600  # months


def compare(
    a: str,
    b: str,
    *,
    demand: object = None,
    catalog: object = None,
    power: float = 0.8,
    config: str | os.PathLike[str] | None = None,
    **settings: Unpack[Options],
) -> Comparison:
    """Test whether product `a` beats product `b`, and the reverse. Nothing is stored.

    The fit is the stored review's, unless `demand`, `catalog` or a setting that changes the fit
    is given, or the store has no such review. The inputs are then read as `review` reads them.
    The levels are those of a review of these two alone.

    Args:
        a: A product's id, or a name that only one product has.
        b: The same for the other product.
        demand: The sales, as for `review`.
        catalog: The products, as for `review`.
        power: The chance of a decision that the months needed are for.
        config: A settings file, in place of shelfrank.toml.
        **settings: The options of `review`.

    Returns:
        Both methods' tests in both directions, and the conclusion in a sentence.

    Raises:
        InputError: For an unknown or unranked product, and for bad input or settings.
    """
    wanted_power = number_of("power", power)
    number_of("alpha", chosen_values(config, settings).get("alpha", Settings.alpha))
    reviewed, chosen = _review_and_settings(demand, catalog, config, settings)
    products = reviewed.products(str(a), str(b))
    if products[0].product_id == products[1].product_id:
        raise InputError(
            f"{products[0].product_id!r} cannot be compared with itself. Name two products."
        )

    folder = Store(chosen.store).lookup_folder
    lookups = Lookups(folder, inversion_for(folder))
    methods, ids = _both_methods(products, chosen, lookups), [each.product_id for each in products]
    level_in_review = partial(_level_in_review, reviewed, products[0], chosen, lookups)
    tests = {name: each.results(ids, wanted_power) for name, each in methods.items()}
    deciding, leader = tests[chosen.method], methods[chosen.method].leader
    correlation = residual_correlation(*(each.residuals for each in products))
    first, second = map(_estimate, products, methods["paper"].tests.index)
    return Comparison(
        month=reviewed.month,
        method=chosen.method,
        alpha=chosen.alpha,
        delta=chosen.delta,
        min_index=chosen.min_index,
        wanted_power=wanted_power,
        a=first,
        b=second,
        calibrated=tests["calibrated"][0],
        paper=tests["paper"][0],
        reverse_calibrated=tests["calibrated"][1],
        reverse_paper=tests["paper"][1],
        power_curves=_power_curves(methods, tests, leader),
        residual_correlation=None if correlation is None else correlation.value,
        warnings=tuple(warnings(products, methods, deciding, correlation, level_in_review)),
        winner=next((test.challenger for test in deciding if test.is_significant), None),
        conclusion=conclusion(deciding, leader, chosen, wanted_power),
    )


def _level_in_review(
    reviewed: Reviewed, product: ReviewedProduct, settings: Settings, lookups: Lookups
) -> float:
    stored = product.ranking.get("test_level")
    if stored and all(
        reviewed.settings.get(name) == getattr(settings, name) for name in _OF_THE_TEST
    ):
        return float(stored)
    group = reviewed.group_of(product)
    return method_of(settings).level_in_review(group, settings, lookups, on_threads)


def _both_methods(
    products: list[ReviewedProduct], settings: Settings, lookups: Lookups
) -> dict[str, BothWays]:
    contenders = contenders_of(products)
    return {
        method.name: BothWays(method, method.pair_tests(contenders, settings, lookups), settings)
        for method in map(method_named, NAMES)
    }


def _review_and_settings(
    demand: object, catalog: object, config: str | os.PathLike[str] | None, given: Mapping[str, Any]
) -> tuple[Reviewed, Settings]:
    request = request_for(demand, catalog, config, given)
    settings, store = request.settings, Store(request.settings.store, request.settings.location)
    asked = {"demand": demand, "catalog": catalog, **given}
    refits = [
        name
        for name, value in asked.items()
        if value is not None
        and name not in (*_OF_THE_TEST, "store", "month", "location", "location_column")
    ]
    has_inputs = demand is not None or catalog is not None or settings.demand is not None
    months = store.months()
    is_stored = settings.month in months if settings.month else bool(months)
    if settings.location_column and settings.location is None:
        raise _needs_location()
    if has_inputs and (refits or not is_stored):
        return _review_afresh(request), settings
    if refits:
        raise InputError(
            f"{flag_of(refits[0])} changes the fit, which a stored review has already made. "
            "Leave it out, or give --demand and --catalog."
        )
    if (record := store.review(settings.month)).locations:
        raise _needs_location()
    reviewed = Reviewed.stored(record)
    # What the user chose for the test wins over what the review was run with.
    tested = reviewed.settings | chosen_values(config, given)
    if tested["method"] != reviewed.settings["method"]:  # a correction belongs to its method
        tested["correction"] = settings.correction
    return reviewed, Settings(
        store=settings.store,
        window=reviewed.settings["window"],
        min_months=reviewed.settings["min_months"],
        **{name: tested[name] for name in _OF_THE_TEST if name in tested},
    )


def _review_afresh(request: Request) -> Reviewed:
    """The whole catalog is fitted, since the model and the adjustments are chosen from it."""
    # The paper's tests of all other pairs are not wanted, and would write to the store.
    settings = replace(request.settings, method="calibrated")
    with pulled(request, run := Runner()) as inputs:
        (analysis,) = analyses(inputs, settings, run)
    tables = review_tables(analysis)
    month = tables["reviews"]["month"][0].as_py()
    return Reviewed(month, settings.recorded(), tables.__getitem__)


def _needs_location() -> InputError:
    return InputError(
        "Products compete within a location. Name one with --location; `shelfrank sql chain` "
        "compares them over all."
    )


def _estimate(product: ReviewedProduct, steady_index: float) -> ProductEstimate:
    row: dict[str, Any] = product.ranking | {
        "steady_index": float(steady_index),
        "selling_period": product.selling_period,
    }
    return ProductEstimate(**{each.name: row[each.name] for each in fields(ProductEstimate)})


def _power_curves(
    methods: dict[str, BothWays], tests: dict[str, list[PairTest]], leader: int
) -> tuple[PowerCurve, ...]:
    needed = [more for pair in tests.values() if (more := pair[leader].more_months)]
    reach = min(max(1.25 * max(needed, default=0), 36), _LONGEST_CURVE)
    evenly = np.linspace(0, reach, _CURVE_POINTS).round()
    months = np.union1d(evenly, [each for each in needed if each <= reach])
    return tuple(
        PowerCurve(
            method=name,
            leader=tests[name][leader].challenger,
            more_months=tuple(map(int, months)),
            power=tuple(method.power(leader, months).tolist()),
        )
        for name, method in methods.items()
    )
