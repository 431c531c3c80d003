"""Introducing products, for Python callers, the command line and the served flow."""

import difflib
import os
from collections.abc import Iterable
from functools import partial
from typing import Unpack

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...sql import Store
from ...sql.records import at_location
from ..analysis.introductions.placing import assess_new_products
from ..analysis.pipeline import analyse
from ..base.arrow import from_numpy, from_texts, to_flags
from ..base.errors import InputError, NothingToRankError
from ..base.inputs import Inputs
from ..base.locations import Location
from ..base.notices import log_notices
from ..base.progress import log
from ..base.wording import listed
from ..reports.introductions import write_introductions_report
from ..runners.choice import run_job
from ..runners.direct import Runner
from ..settings import Options, Settings
from ..sources.chain import Chain
from .chain import ChainMonth, about_left_out, asked_for, chain_month, shop_by_shop
from .request import Request, pulled, request_for


def introduce(
    product_ids: str | Iterable[str],
    demand: object = None,
    catalog: object = None,
    *,
    config: str | os.PathLike[str] | None = None,
    **settings: Unpack[Options],
) -> pa.Table:
    """Test new products against the incumbents of their groups, publish and report the result.

    Args:
        product_ids: The id of a new product, or those of several.
        demand: The sales, as for `review`.
        catalog: The products, as for `review`. It must list the new ones.
        config: A settings file, in place of shelfrank.toml.
        **settings: The options of `review`.

    Returns:
        The new products' rows of `introductions`.

    Raises:
        InputError: For an unknown id, and for bad input or settings. The store is then as it was.
    """
    ids = [product_ids] if isinstance(product_ids, str) else list(product_ids)
    return introduce_requested(ids, request_for(demand, catalog, config, settings))


def introduce_requested(ids: list[str], request: Request) -> pa.Table:
    if not ids or not all(isinstance(each, str) for each in ids):
        raise InputError("Give the ids of the new products, as text.")
    return run_job("introduce", request.settings, partial(run_introduction, ids, request))


def run_introduction(
    ids: list[str], request: Request, run: Runner, *, skip_unknown: bool = False
) -> pa.Table:
    settings, wanted = request.settings, sorted({each.strip() for each in ids})
    store = Store(settings.store)
    with pulled(request, run) as inputs:
        if isinstance(inputs, Chain):
            rows = _at_locations(wanted, inputs, settings, skip_unknown, run)
        else:
            known = _in_catalog(wanted, inputs.catalog.product_id, skip_unknown)
            analysis = analyse(inputs, settings, store.lookup_folder, run)
            rows = run.step("introduce", assess_new_products, known, analysis, store)
    run.step("publish", _publish_changes, rows, store)
    run.step("report", write_introductions_report, store, rows["month"][0].as_py())
    return rows


def _at_locations(
    ids: list[str], chain: Chain[Inputs], settings: Settings, skip_unknown: bool, run: Runner
) -> pa.Table:
    """A product is tested wherever it has sold; until it has, wherever the catalog lists it."""
    shared, current, left_out = run.step("model", chain_month, chain, settings)
    locations, catalog_ids = asked_for(settings, current, left_out), from_texts([])
    shared.announce(locations)
    listing, selling = {}, {}
    for location in locations:
        inputs = shared.inputs(location)
        own, has_sold = inputs.catalog.product_id, (inputs.panel.quantity > 0).any(axis=1)
        listing[location.name] = set(ids).intersection(own.to_pylist())
        selling[location.name] = set(ids).intersection(
            own.filter(from_numpy(np.asarray(has_sold))).to_pylist()
        )
        catalog_ids = pa.concat_arrays([catalog_ids, own]).unique()
    unsold = set(_in_catalog(ids, catalog_ids, skip_unknown)).difference(*selling.values())
    new = {name: selling[name] | (listing[name] & unsold) for name in listing}
    wanted, work = [each for each in locations if new[each.name]], partial(_assess_at, shared, new)
    parts, refused = shop_by_shop(work, NothingToRankError, wanted, settings, run)
    log_notices(about_left_out(refused))
    return pa.concat_tables(parts.values())


def _assess_at(shared: ChainMonth, new: dict[str, set[str]], shop: Location[Inputs]) -> pa.Table:
    rows = assess_new_products(new[shop.name], shared.analyse(shop), Store(shared.store, shop.name))
    return at_location(rows, shop.name)


def _in_catalog(ids: list[str], catalog_ids: pa.Array, skip_unknown: bool) -> list[str]:
    is_known = to_flags(pc.is_in(from_texts(ids), catalog_ids))
    known = [each for each, found in zip(ids, is_known, strict=True) if found]
    unknown = [each for each, found in zip(ids, is_known, strict=True) if not found]
    if unknown:
        fault = f"The catalog has no product {listed(list(map(repr, unknown)))}."
        if not (skip_unknown and known):
            near = difflib.get_close_matches(unknown[0], catalog_ids.to_pylist(), n=1)
            hint = f" The nearest id is {near[0]!r}." if near else ""
            raise InputError(f"{fault} Add a row for it, or correct the id.{hint}")
        log.warning("%s The others are introduced.", fault)
    return known


def _key(row: dict[str, object]) -> tuple[object, ...]:
    return row["month"], row.get("location"), row["product_id"]


def _publish_changes(rows: pa.Table, store: Store) -> None:
    """A repeated request on the same data leaves the store as it is."""
    stored = store.introductions().select(rows.column_names).to_pylist()
    before = {_key(row): row for row in stored}
    if any(before.get(_key(row)) != row for row in rows.to_pylist()):
        store.publish_introductions(rows)
