"""Short digests of the inputs as understood: equal for the same data, however it was saved."""

import hashlib
from dataclasses import fields

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..base.arrow import text_scalar
from ..base.inputs import Catalog, Panel

_LENGTH = 16


def catalog_fingerprint(catalog: Catalog) -> str:
    digest = hashlib.sha256()
    for each in fields(catalog)[:8]:
        column = getattr(catalog, each.name)
        is_text = isinstance(column, pa.Array)
        digest.update(_text_bytes(column) if is_text else np.nan_to_num(column, nan=-np.inf) + 0.0)
    return digest.hexdigest()[:_LENGTH]


def demand_fingerprint(catalog: Catalog, panel: Panel) -> str:
    digest = hashlib.sha256(f"{panel.first_month} {panel.last_month}".encode())
    digest.update(_text_bytes(catalog.product_id))
    for start in range(0, len(panel.quantity), 10_000):
        # NaN and 0 each have more than one bit pattern.
        digest.update((np.fmax(panel.quantity[start : start + 10_000], -1.0) + 0.0).data)
    return digest.hexdigest()[:_LENGTH]


def _text_bytes(texts: pa.Array) -> bytes:
    blank = text_scalar("")
    ended = pc.binary_join_element_wise(pc.coalesce(texts, blank), blank, text_scalar("\0"))
    return bytes(ended.buffers()[2])[: pc.sum(pc.binary_length(ended)).as_py()]
