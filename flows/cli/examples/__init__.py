"""Inputs for the demos and for `init`."""

from pathlib import Path

MAGAZINES_DEMAND = Path(__file__).with_name("magazines_demand.csv")
MAGAZINES_CATALOG = Path(__file__).with_name("magazines_catalog.csv")
MAGAZINES_NOTE = (
    "The demand is Table 1 of Su and Pearn (2011), in thousands of copies. It has no dates, so "
    "the months are nominal."
)
