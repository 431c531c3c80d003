"""What Su and Pearn (2011) print, for the benchmarks and the tests to compare with.

In the two CSV files, `printed` is theirs. `exact` comes from a separate quadrature program that
shares no code with shelfrank. In both, a is Magazine II and b is Magazine I.
"""

from importlib.resources import files
from pathlib import Path

import numpy as np

from shelfrank.core.paper.statistic import Pair
from shelfrank.lookup.paper_shipped import MAGAZINES

NAMES = ("I", "II", "III")
OMEGA = dict(zip(NAMES, MAGAZINES.omega, strict=True))
INPUTS = {
    name: str(files("shelfrank.flows.cli.examples") / f"magazines_{name}.csv")
    for name in ("demand", "catalog")
}

TABLE_2, TABLE_3 = (
    np.genfromtxt(Path(__file__).with_name(name), delimiter=",", names=True)
    for name in ("paper_table2.csv", "paper_table3.csv")
)
TABLE_4 = {0.56: 1.006, 0.57: 1.017, 0.58: 1.028, 0.59: 1.038, 0.60: 1.049, 0.61: 1.060}
EXAMPLE_2_P_VALUES = {("II", "I"): 0.00002, ("III", "I"): 0.00017, ("III", "II"): 0.78698}


def two_against_one(months):
    return Pair.of(months, months, OMEGA["II"], OMEGA["I"])


def magazine_demand():
    """Table 1, by magazine."""
    rows = np.genfromtxt(INPUTS["demand"], delimiter=",", names=True, dtype=None, encoding="utf-8")
    return {name: rows["quantity"][rows["product_id"] == name].astype(float) for name in NAMES}
