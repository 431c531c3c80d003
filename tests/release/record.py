"""Record a release, for later versions to be held to. Run it with that release installed:

    cd tests && python -m release.record release/COMMIT STORE...

surface.txt lists its surface. stores.tar.xz holds stores that it wrote, each with its inputs, its
settings, and the answers that it gave. e81a2e7 wrote `shop` and the paper's `magazines`; 6d18073
wrote `deli`. `shop` and `deli` are synthetic.
"""

import json
import shutil
import sys
import tarfile
import tempfile
from contextlib import chdir
from pathlib import Path

import numpy as np
import pyarrow.parquet as pq
from release.stores import COMPARISONS, STORE, answers
from release.surface import shelfrank, surface

from shelfrank.sql import Store

# Each product's group, mean and sd of demand, and first month. The data have 30 months.
SHOP = {
    "I": ("Bread", 130, 15, 0),
    "II": ("Bread", 170, 15, 0),
    "III": ("Bread", 90, 15, 0),
    "00123": ("Cakes", 125, 20, 0),
    "Éclair": ("Cakes", 135, 20, 0),
    "rare": ("Bread", 1, 2, 0),
    "strong": ("Bread", 220, 15, 18),
    "alike": ("Cakes", 130, 20, 18),
    "young": ("Cakes", 130, 20, 26),
}
# Each product's selling period, mean daily demand, daily stock, and first day.
DELI = {
    "I": ("day", 30, None, "2023-09-01"),
    "II": ("day", 45, 52, "2023-09-01"),
    "milk": ("week", 12, None, "2023-09-01"),
    "jam": ("month", 8, 11, "2023-09-01"),
    "tea": ("month", 5, None, "2023-09-01"),
    "rare": ("month", 0.03, None, "2023-09-01"),
    "young": ("day", 30, None, "2024-08-01"),
}
FAIRS = ["2024-03-09", "2024-06-08", "2024-09-14", "2024-12-14"]


def write_shop():
    random = np.random.default_rng(0)
    demand = ["product_id,month,quantity"]
    catalog = ["product_id,name,shelf,price,cost,shortage_cost,target_profit"]
    for product, (group, mean, sd, first) in SHOP.items():
        catalog.append(f"{product},Product {product},{group},5,2,{int(group == 'Cakes')},300")
        for month in range(first, 30):
            quantity = max(0, round(random.normal(mean, sd)))
            demand.append(f"{product},{2022 + month // 12}-{month % 12 + 1:02d},{quantity}")
    Path("demand.csv").write_text("\n".join(demand), encoding="utf-8")
    Path("catalog.csv").write_text("\n".join(catalog), encoding="utf-8")
    settings = 'demand = "demand.csv"\ncatalog = "catalog.csv"\ngroup_by = "shelf"\n'
    Path("shelfrank.toml").write_text(settings, encoding="utf-8")
    shelfrank("review", "--month", "2024-03")
    shelfrank("review", "--month", "2024-04", "--method", "paper")
    shelfrank("introduce", "strong", "alike", "young", "--month", "2024-04")
    shelfrank("review", "--month", "2024-05")
    shelfrank("review", "--month", "2024-05", "--model", "trend")


def write_magazines():
    shelfrank("init")
    shelfrank("review")
    shelfrank("introduce", "II")
    shelfrank("review", "--method", "paper")


def write_deli():
    """Closed on Sundays, with sell-outs, events and no targets."""
    random = np.random.default_rng(0)
    demand = ["product_id,date,quantity,sold_out"]
    catalog = ["product_id,name,selling_period,price,cost"]
    for product, (period, mean, stock, first) in DELI.items():
        catalog.append(f"{product},Product {product},{period},5,2")
        days = np.arange(first, "2025-01-01", dtype="datetime64[D]")
        for day in days[np.is_busday(days, weekmask="1111110")]:
            wanted = random.poisson(mean * (1.5 if str(day) in FAIRS else 1))
            is_sold_out = stock is not None and wanted >= stock
            demand.append(f"{product},{day},{stock if is_sold_out else wanted},{is_sold_out}")
    Path("demand.csv").write_text("\n".join(demand), encoding="utf-8")
    Path("catalog.csv").write_text("\n".join(catalog), encoding="utf-8")
    events = ["event,date", *(f"Fair,{day}" for day in FAIRS)]
    Path("events.csv").write_text("\n".join(events), encoding="utf-8")
    settings = 'demand = "demand.csv"\ncatalog = "catalog.csv"\nevents = "events.csv"\n'
    Path("shelfrank.toml").write_text(settings, encoding="utf-8")
    shelfrank("review", "--month", "2024-10", "--model", "adaptive")
    shelfrank("introduce", "young", "--month", "2024-10")
    shelfrank("review", "--month", "2024-11")


def keep_answers():
    Path("answers").mkdir()
    for question, table in answers(Store(STORE)).items():
        pq.write_table(table, f"answers/{question}.parquet")
    compared = {
        each: json.loads(shelfrank("compare", *each.split(), "--format", "json"))
        for each in COMPARISONS[Path.cwd().name]
    }
    Path("answers/compare.json").write_text(json.dumps(compared), encoding="utf-8")
    shutil.rmtree(Path(STORE, "reports"))


def anonymous(member):
    member.uid = member.gid = member.mtime = 0
    member.uname = member.gname = ""
    return member


def record(folder, names):
    writers = {"shop": write_shop, "magazines": write_magazines, "deli": write_deli}
    folder.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        (folder / "surface.txt").write_text("\n".join(surface()) + "\n", encoding="utf-8")
        with tarfile.open(folder / "stores.tar.xz", "w:xz") as archive:
            for name in names:
                Path(name).mkdir()
                with chdir(name):
                    writers[name]()
                    keep_answers()
                archive.add(name, filter=anonymous)


if __name__ == "__main__":
    record(Path(sys.argv[1]).absolute(), sys.argv[2:])
