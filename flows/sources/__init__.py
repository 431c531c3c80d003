"""Reading demand and the catalog from wherever, and however, they were saved.

A location gives tables of cells (`source`, `formats`). A table's header gives its layout
(`header`, `layout`), and its cells become ids, dates and numbers, each decided for the whole
column (`ids`, `dates`, `numbers`). The entries that result are cut to complete months
(`cadence`), rid of overlap (`overlap`) and summed (`panel`).
"""

from .checking import InputCheck, check_inputs
from .reading import read_catalog, read_days, read_inputs

__all__ = ["InputCheck", "check_inputs", "read_catalog", "read_days", "read_inputs"]
