"""A chain's inputs: ordinary ones for each location, kept on disk until they are wanted.

Each location has its own calendar, products and prices. What a table's columns are, and how its
dates and numbers are written, is judged on a whole partition.
"""

import pickle
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, Generic, TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..base.arrow import from_texts, take, to_ints
from ..base.errors import InputError, NothingCountsError, OverlapError
from ..base.inputs import Catalog, DailyInputs, Inputs, Panel, RowAccount, StockCount
from ..base.locations import Location, chain_span
from ..runners.shards import Spread
from ..settings.inputs import InputSettings
from .catalog.loading import CatalogRows, read_catalog_rows
from .coded import Coded
from .demand import Demand
from .events import EventRows, events_at, read_event_rows
from .findings import Findings, Problem, quoted
from .locations import is_at, is_everywhere, question_strangers
from .on_hand import load_on_hand
from .partitions import Partition, split_demand
from .reading import demand_for
from .rows import account
from .sales import Sales
from .values.currencies import one_currency

_Inputs = TypeVar("_Inputs", bound=Inputs | DailyInputs)


@dataclass(frozen=True)
class Chain(Generic[_Inputs]):
    locations: list[Location[_Inputs]]  # in the order of their names
    left_out: dict[str, str]  # the others, and why
    notices: tuple[str, ...]  # about all of them
    row_account: RowAccount
    product_ids: pa.Array  # of all of them

    @property
    def panel(self) -> Panel:
        """The chain's complete months, without any product."""
        first, last = chain_span([each.months for each in self.locations if each.months], 1)
        return Panel(first, np.empty((0, last - first + 1)))


@dataclass(frozen=True)
class _Reader(Generic[_Inputs]):
    """All that a partition needs beside its rows. It travels to a cluster's workers."""

    settings: InputSettings
    catalog: CatalogRows | None
    events: EventRows | None
    inputs_of: Callable[..., _Inputs]
    against_orders: list[Problem]  # in the catalog


@dataclass
class _Read(Generic[_Inputs]):
    """What came of one partition."""

    findings: Findings = field(default_factory=Findings)
    demand: Demand | None = None  # without its entries
    locations: list[Location[_Inputs]] = field(default_factory=list)
    errors: dict[str, InputError] = field(default_factory=dict)  # by location; blank for all
    product_ids: list[pa.Array] = field(default_factory=list)


def read_chain(
    settings: InputSettings,
    demand: Any,
    catalog: Any,
    events: Any,
    *,
    inputs_of: Callable[..., _Inputs],
    folder: Path,
    spread: Spread,
) -> Chain[_Inputs]:
    """`inputs_of` is `monthly_inputs` or `daily_inputs`. `folder` takes the locations' inputs."""
    findings = Findings()
    partitions = split_demand(settings, demand, folder, findings)
    written = None
    if catalog is not None or settings.catalog is not None:
        written = read_catalog_rows(settings, catalog, findings, lambda: partitions[0].sheets)
    listed = read_event_rows(settings, events, findings)
    reader = _Reader(settings, written, listed, inputs_of, findings.against_orders)
    parts = spread(partial(_read_partition, reader), [(each,) for each in partitions])

    for partition in partitions:
        partition.path.unlink()
    errors = {name: error for part in parts for name, error in part.errors.items()}
    locations = [location for part in parts for location in part.locations]
    if not locations:
        name, error = max(errors.items(), key=lambda each: bool(each[0]))
        raise type(error)(
            f"At {quoted(name)}, and no location fares better: " * bool(name) + str(error)
        )
    errors.pop("", None)
    demands = [part.demand for part in parts if part.demand]
    _require_agreement(demands, [each.currency for each in locations])
    total = account.summed([each.account for each in demands])
    for part, partition in zip(parts, partitions, strict=True):
        own = account.in_words(part.demand.account) if part.demand else ""
        for notice in part.findings.notices:
            whole = notice.replace(f" (counting only the rows of {partition.span})", "")
            is_of_rows = re.search(r"\brows? \d", whole)
            findings.notice(
                type(notice)(
                    account.in_words(total) if notice == own else notice if is_of_rows else whole
                )
            )
    names = [*(each.name for each in locations), *errors]
    for rows in (written, listed):
        if rows:
            question_strangers(rows.location, names, rows.place, findings)
    known = pa.chunked_array([ids for part in parts for ids in part.product_ids]).unique()
    if listed:
        listed.of(known, findings)
    events_named = sorted({name for each in locations for name in each.event_names})
    locations = [replace(each, event_names=tuple(events_named)) for each in locations]
    return Chain(
        sorted(locations, key=lambda each: in_natural_order(each.name)),
        {name: str(error) for name, error in errors.items()},
        tuple(findings.notices),
        total,
        known,
    )


def read_stock(
    chain: Chain[DailyInputs], settings: InputSettings, frame: Any, today: int, only: str | None
) -> tuple[StockCount | None, list[str]]:
    """By row of the chain's products, with notices. Lots that name no location are `only`'s."""
    findings, ids = Findings(), chain.product_ids
    none, blank = pa.nulls(len(ids), pa.string()), np.full(len(ids), np.nan)
    listing = Catalog(ids, none, none, blank, blank, blank, blank, blank)
    if (stock := load_on_hand(settings, frame, listing, today, findings)) is None:
        return None, []
    if only is not None:
        stock = replace(stock, location=pc.coalesce(stock.location, from_texts([only])[0]))
    written = Coded.of(stock.location)
    if (is_nowhere := is_everywhere(written)).any():
        product = ids[int(stock.row[np.argmax(is_nowhere)])].as_py()
        raise InputError(
            f"The stock on hand does not say where {quoted(product)} is. Fill in a column "
            "'location'; or, if the count is of one shop, name it with --location."
        )
    names = [*(each.name for each in chain.locations), *chain.left_out]
    question_strangers(written, names, "The stock on hand", findings)
    return stock, findings.notices


def stock_at(
    location: str, inputs: DailyInputs, stock: StockCount, product_ids: pa.Array
) -> StockCount | None:
    """By row of the location's own catalog. None if nothing was counted there."""
    row = to_ints(pc.index_in(product_ids, inputs.catalog.product_id))[stock.row]
    if not (own := np.flatnonzero(is_at(Coded.of(stock.location), location) & (row >= 0))).size:
        return None
    quantity = np.where(stock.expires <= inputs.days.last_day, 0, stock.quantity)
    expires, arrives = stock.expires[own], stock.arrives[own]
    return StockCount(row[own], quantity[own], expires, arrives, take(stock.location, own))


def by_location(demand: Demand) -> Iterator[tuple[str, Demand]]:
    """Each location that has entries, with those alone."""
    assert demand.locations is not None
    codes = np.arange(len(demand.locations) + 1)
    grouped = []
    for part in demand.parts:
        assert part.location is not None
        order = np.argsort(part.location, kind="stable")
        grouped.append(
            (replace(part, location=None), order, part.location[order].searchsorted(codes))
        )
    for code, name in enumerate(demand.locations.to_pylist()):
        own = [part.where(order[edges[code] : edges[code + 1]]) for part, order, edges in grouped]
        if own := [part for part in own if not np.isnan(part.quantity).all()]:
            yield name, replace(demand, parts=own, locations=None)


def sales_at(
    location: str,
    demand: Demand,
    catalog: CatalogRows | None,
    settings: InputSettings,
    findings: Findings,
) -> Sales:
    """`demand` is the location's own."""
    written: Catalog | None = catalog.at(location, findings) if catalog else None
    if catalog and written is None and settings.unlisted == "skip":
        raise InputError(f"{catalog.place} has no row for it. Add some, or give --unlisted keep.")
    if catalog and catalog.is_by_location:
        rows = None if written is None else to_ints(pc.index_in(demand.ids, written.product_id))
        demand = replace(demand, catalog_rows=rows)
    return Sales(written, demand, settings, findings)


def in_natural_order(name: str) -> list[tuple[int, str]]:
    """Shop 9 comes before shop 10."""
    words = re.split(r"([0-9]+)", name.casefold())
    return [*((len(word) * (at % 2), word) for at, word in enumerate(words)), (-1, name)]


def _read_partition(reader: _Reader[_Inputs], partition: Partition) -> _Read[_Inputs]:
    settings, read = reader.settings, _Read[_Inputs]()
    try:
        whole = reader.catalog.whole if reader.catalog else None
        demand = demand_for(whole, settings, partition.load, read.findings)
    except NothingCountsError as error:  # --where may leave a partition nothing
        return replace(read, findings=Findings(), errors={"": error})
    read.demand = replace(demand, parts=[])
    for number, (name, own) in enumerate(by_location(demand)):
        findings = Findings(against_orders=[*reader.against_orders])
        events = partial(events_at, name, reader.events, settings)
        try:
            sales = sales_at(name, own, reader.catalog, settings, findings)
            inputs = reader.inputs_of(sales, events, settings, findings)
        except OverlapError as error:
            raise OverlapError(f"At {quoted(name)}: {error}") from None
        except InputError as error:  # a shop that has only just opened must not stop the others
            read.errors[name] = error
            continue
        path = partition.path.with_name(f"{partition.path.name}-{number}")
        path.write_bytes(pickle.dumps(inputs, pickle.HIGHEST_PROTOCOL))
        read.locations.append(Location.of(name, inputs, path, sales.months[-1]))
        ids = pa.chunked_array([*read.product_ids, inputs.catalog.product_id])
        read.product_ids = [ids.unique()]
    return read


def _require_agreement(demands: list[Demand], currencies: list[str | None]) -> None:
    one_currency(set(filter(None, currencies)), "The demand")
    seen: dict[tuple[str, ...], dict[str, str]] = {}
    for mapping in (mapping for demand in demands for mapping in demand.mappings):
        own, other = mapping.settings(), seen.setdefault(mapping.headings, mapping.settings())
        if own != other:
            raise InputError(
                f"The demand's columns would be read differently for different locations: as "
                f"{other} and as {own}. Add the right ones to the settings."
            )
