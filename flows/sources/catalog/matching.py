"""Finding the demand's products in the catalog."""

import numpy as np
import pyarrow as pa

from ...base.arrow import take
from ...base.errors import InputError
from ...base.wording import counted
from ..demand import Demand
from ..entries import Codes
from ..findings import Findings, quoted
from ..values import ids


def catalog_rows(demand: Demand, catalog_ids: pa.Array, findings: Findings) -> Codes:
    """The catalog row of each of the demand's ids, or -1."""
    found = demand.catalog_rows
    if found is None:  # the catalog was made from these very ids, so there is nothing to say
        found = ids.catalog_rows(demand.ids, catalog_ids, Findings())
    rows = found.astype(np.int32)
    if (rows >= 0).all():
        return rows
    counts = np.sum([np.bincount(p.product, minlength=rows.size) for p in demand.parts], axis=0)
    strangers = np.flatnonzero((rows < 0) & (counts > 0))
    if strangers.size == 0:
        return rows
    described = ids.describe_strangers(take(demand.ids, strangers), catalog_ids)
    if strangers.size == np.count_nonzero(counts):
        raise InputError(
            f"None of the demand's ids is in the catalog. The catalog has ids like "
            f"{quoted(catalog_ids[0].as_py())}; the demand has {described}. Name the matching "
            "columns with --id-column and --catalog-id-column."
        )
    findings.notice(
        f"Left out the demand for {counted(strangers.size, 'id')} not in the catalog "
        f"({counted(int(counts[strangers].sum()), 'row')}): {described}. --unlisted keep reads "
        "them from the sales."
    )
    return rows
