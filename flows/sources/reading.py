"""Both inputs, from their locations to a catalog and its monthly panel."""

from typing import Any

import pyarrow as pa

from ..base.inputs import Catalog, Inputs
from ..settings.inputs import InputSettings
from .catalog.loading import load_catalog
from .demand import load_demand
from .findings import Findings
from .fingerprints import catalog_fingerprint, demand_fingerprint
from .periods.panel import build_panel


def read_inputs(settings: InputSettings, demand: Any = None, catalog: Any = None) -> Inputs:
    """The catalog, and its demand in all complete months.

    `demand` and `catalog` may be Arrow tables or pandas or Polars frames; they replace the
    locations in `settings`. Raises InputError for bad input, and SourceUnavailableError where
    another try may succeed.
    """
    findings = Findings()
    products = load_catalog(settings, catalog, findings)
    entries = load_demand(settings, demand, products.product_id, findings)
    pa.default_memory_pool().release_unused()  # the text, before NumPy allocates the panel
    panel = build_panel(entries, products.product_id, settings, findings)
    return Inputs(
        products,
        panel,
        tuple(findings.notices),
        catalog_fingerprint(products),
        demand_fingerprint(products, panel),
    )


def read_catalog(settings: InputSettings, catalog: Any = None) -> Catalog:
    """The catalog alone, with the ids that `read_inputs` would give it."""
    return load_catalog(settings, catalog, Findings())
