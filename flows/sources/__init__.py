"""Reading the demand, the catalog and the events from wherever, and however, they were saved.

A location gives tables of cells (`source`, `formats`). A table's header gives its layout
(`layouts`), and its cells become ids, dates and numbers, each decided for the whole column
(`values`). The rows that are sales (`rows`) are matched to the `catalog`, and summed by month and
by day (`periods`). `reading` shows the whole in order.
"""

from .checking import InputCheck, check_inputs
from .reading import read_catalog, read_days, read_inputs

__all__ = ["InputCheck", "check_inputs", "read_catalog", "read_days", "read_inputs"]
