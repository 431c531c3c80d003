"""Reading demand and the catalog."""

import hashlib
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from ..errors import InputError
from ..inputs import Catalog, Inputs, Panel
from ..months import month_number
from ..settings.inputs import InputSettings
from .arrow import to_floats, to_ints


def _table(location: str | None, frame: Any, name: str, texts: list[str]) -> pa.Table:
    if frame is not None:
        return pa.table(frame)
    if location is None:
        raise InputError(f"No {name} is given. Name a file with --{name}.")
    if location.endswith(".parquet"):
        from pyarrow import parquet

        return parquet.ParquetFile(location).read()
    types = dict.fromkeys(texts, pa.string())
    return csv.read_csv(location, convert_options=csv.ConvertOptions(column_types=types))


def read_catalog(settings: InputSettings, catalog: Any = None) -> Catalog:
    texts = ["product_id", "name", settings.group_by or ""]
    table = _table(settings.catalog, catalog, "catalog", texts)
    table = table.take(pc.sort_indices(table["product_id"].cast(pa.string())))

    def text(name: str | None) -> pa.Array:
        if name not in table.column_names:
            return pa.nulls(len(table), pa.string())
        return table[name].cast(pa.string()).combine_chunks()

    def number(name: str, blank: float = np.nan) -> Any:
        return np.nan_to_num(to_floats(text(name)), nan=blank)

    return Catalog(
        text("product_id"),
        text("name"),
        text(settings.group_by),
        number("price"),
        number("cost"),
        number("disposal_cost", 0),
        number("shortage_cost", 0),
        number("target_profit"),
    )


def read_inputs(settings: InputSettings, demand: Any = None, catalog: Any = None) -> Inputs:
    products = read_catalog(settings, catalog)
    table = _table(settings.demand, demand, "demand", ["product_id", "month", "date"])
    dates = table["month" if "month" in table.column_names else "date"]
    dates = dates.cast(pa.string()).combine_chunks().dictionary_encode()
    months = np.array([month_number(text[:7]) for text in dates.dictionary.to_pylist()])
    first, span = int(months.min()), int(np.ptp(months)) + 1
    ids = table["product_id"].cast(pa.string())
    rows = to_ints(pc.index_in(ids, products.product_id).combine_chunks())
    cells = (rows * span + months[to_ints(dates.indices)] - first)[rows >= 0]
    size = len(products.price) * span
    amounts = to_floats(table["quantity"].combine_chunks())[rows >= 0]
    quantity = np.bincount(cells, amounts, size).reshape(-1, span).clip(0)
    seen = np.bincount(cells, minlength=size).reshape(-1, span) > 0
    known = seen if settings.missing == "skip" else np.logical_or.accumulate(seen, axis=1)
    quantity[~known] = np.nan
    fingerprint = hashlib.sha256(quantity).hexdigest()[:16]
    prices = hashlib.sha256(products.price).hexdigest()[:16]
    return Inputs(products, Panel(first, quantity), (), prices, fingerprint)
