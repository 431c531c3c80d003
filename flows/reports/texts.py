"""Putting a file's text together from whole columns."""

import pyarrow as pa
import pyarrow.compute as pc

from ..base.arrow import text_scalar


def joined(*parts: str | pa.Array, separator: str = "", null: str | None = None) -> pa.Array:
    """Row by row. A row with a null part is null, unless `null` stands in for it."""
    pieces = (text_scalar(part) if isinstance(part, str) else part for part in (*parts, separator))
    handling = "emit_null" if null is None else "replace"
    return pc.binary_join_element_wise(*pieces, null_handling=handling, null_replacement=null or "")


def bytes_of(texts: pa.Array) -> pa.Buffer:
    """What `joined` gave, end to end and without a copy."""
    return texts.buffers()[2].slice(0, pc.sum(pc.binary_length(texts)).as_py())
