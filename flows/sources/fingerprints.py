"""Short digests of the inputs as understood: equal for the same data, however it was saved.

What is optional enters a digest only where it says something, so stored digests stay valid.
"""

import hashlib
from collections.abc import Iterator, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...core.arrays import Floats
from ..base.arrow import text_scalar
from ..base.days import first_days
from ..base.inputs import ORDER_RULES, Catalog, Days, Events, Panel

_LENGTH = 16
_BLOCK_CELLS = 1 << 16


def catalog_fingerprint(catalog: Catalog) -> str:
    digest = hashlib.sha256()
    for texts in (catalog.product_id, catalog.name, catalog.peer_group):
        digest.update(_text_bytes(texts))
    costs = catalog.price, catalog.cost, catalog.disposal_cost, catalog.shortage_cost
    for amounts in (*costs, catalog.target_profit):
        digest.update((np.nan_to_num(amounts, nan=-np.inf) + 0.0).data)
    names = "selling_period", "pack_size", "min_order", *ORDER_RULES
    optional = {name: getattr(catalog, name) for name in names}
    for name, column in sorted((optional | dict(catalog.faults)).items()):
        if (values := np.nan_to_num(column) + 0.0).any():
            digest.update(name.encode() + values.tobytes())
    return digest.hexdigest()[:_LENGTH]


def demand_fingerprint(
    catalog: Catalog, panel: Panel, by_day: Sequence[Days | None], events: Events | None
) -> str:
    """Days after the last complete month change no review, and so do not change it."""
    digest = hashlib.sha256(f"{panel.first_month} {panel.last_month}".encode())
    digest.update(_text_bytes(catalog.product_id))
    for block in _blocks(panel.quantity):
        digest.update(block.data)
    if panel.sold_out is not None and panel.sold_out.any():
        digest.update(np.packbits(panel.sold_out).data)
    for days in filter(None, by_day):
        days = days.until(int(first_days(panel.last_month + 1)) - 1)
        digest.update(f"{days.first_day} {days.step}".encode() + days.rows.tobytes())
        for block in _blocks(days.quantity):
            digest.update(block.data)
        if days.sold_out is not None and days.sold_out.any():
            digest.update(np.packbits(days.sold_out).data)
    if events is not None:
        stretches = np.stack([events.event, events.row, events.first_day, events.last_day])
        digest.update(repr(events.names).encode() + stretches.tobytes())
    return digest.hexdigest()[:_LENGTH]


def _blocks(quantity: Floats) -> Iterator[Floats]:
    """NaN and 0 each have more than one bit pattern. Here they have one."""
    step = _BLOCK_CELLS // max(quantity.shape[1], 1) + 1
    for start in range(0, len(quantity), step):
        yield np.fmax(quantity[start : start + step], -1.0) + 0.0


def _text_bytes(texts: pa.Array) -> bytes:
    blank = text_scalar("")
    ended = pc.binary_join_element_wise(pc.coalesce(texts, blank), blank, text_scalar("\0"))
    return bytes(ended.buffers()[2])[: pc.sum(pc.binary_length(ended)).as_py()]
