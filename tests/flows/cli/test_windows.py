"""Windows's shells pass wildcards on unexpanded, and there click would expand them itself."""

import os
import sys
from pathlib import Path
from types import SimpleNamespace

import click.core
from support.shop import shop_of

from shelfrank.flows.cli import main as entry


def test_a_glob_stays_one_argument_and_a_tilde_is_still_home(tmp_path, monkeypatch):
    shop = shop_of(tmp_path, 3)
    header, *rows = shop.demand.read_text().splitlines(keepends=True)
    (tmp_path / "sales").mkdir()
    for name, part in (("one", rows[:36]), ("other", rows[36:])):
        (tmp_path / "sales" / f"{name}.csv").write_text(header + "".join(part))
    arguments = ["review", "--demand", "sales/*.csv", "--catalog", "catalog.csv", "--store", "~/it"]
    monkeypatch.chdir(tmp_path)
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setattr(sys, "argv", ["shelfrank", *arguments])
    # Only these two modules are deceived: pathlib would refuse to work.
    monkeypatch.setattr(click.core, "os", SimpleNamespace(**vars(os) | {"name": "nt"}))
    monkeypatch.setattr(entry, "sys", SimpleNamespace(**vars(sys) | {"platform": "win32"}))

    entry.main.main(prog_name="shelfrank", standalone_mode=False)
    [ranking] = Path("it/reports").glob("*/ranking.csv")
    assert len(ranking.read_text(encoding="utf-8").splitlines()) == 4
