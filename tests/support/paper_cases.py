"""Synthetic inputs and a command runner for the tests of the paper's method."""

import json

import numpy as np
from click.testing import CliRunner
from paper_published import INPUTS

from shelfrank.core.estimate import DemandFit
from shelfrank.flows.cli.main import main

MAGAZINE_FILES = ["--demand", INPUTS["demand"], "--catalog", INPUTS["catalog"]]


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def run_json(*arguments):
    result = run(*arguments, "--format", "json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


def refusal(*arguments):
    result = run(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    return result.stderr


def simulated_fits(random, index, months, count):
    """Fits of raw normal demand with sd 1, for a target demand of 0."""
    demand = random.normal(index, 1, (count, months))
    return DemandFit.steady(demand.mean(axis=1), demand.std(axis=1, ddof=1), months)


def write_inputs(folder, demand, *, shortage_cost=None, group=None, name=None):
    """Products p0, p1, … with a target demand of 100. Leading NaN is before the launch."""
    count = len(demand)
    columns = [
        [blank] * count if given is None else given
        for given, blank in ((shortage_cost, 0), (group, ""), (name, ""))
    ]
    catalog = ["product_id,price,cost,target_profit,shortage_cost,aisle,name"]
    catalog += [
        f"p{i},5,2,300,{s},{g},{n}" for i, (s, g, n) in enumerate(zip(*columns, strict=True))
    ]
    rows = ["product_id,month,quantity"] + [
        f"p{i},{2010 + j // 12}-{j % 12 + 1:02d},{quantity:.6f}"
        for (i, j), quantity in np.ndenumerate(demand)
        if not np.isnan(quantity)
    ]
    (folder / "catalog.csv").write_text("\n".join(catalog))
    (folder / "demand.csv").write_text("\n".join(rows))
    return {"demand": folder / "demand.csv", "catalog": folder / "catalog.csv"}


def as_options(settings):
    return [f"--{name.replace('_', '-')}={value}" for name, value in settings.items()]
