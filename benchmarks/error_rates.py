"""How often a review makes a false "a beats b", on synthetic catalogs of equal products.

Usage: python benchmarks/error_rates.py [CATALOGS] [--only WORDS | --grid] [--seed N]

Every catalog is simulated from raw monthly demand, and gets its own model and allowance as in a
review. The steps that treat each product alone then take many catalogs at once.
"""

import argparse
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from types import SimpleNamespace

import numpy as np
from scenarios import SCENARIOS, around_mean, drifting

from shelfrank.core import calibrated
from shelfrank.core.checks.diagnosis import Diagnosis, diagnose
from shelfrank.core.costs import Costs
from shelfrank.core.demand.allowance import allowance_across
from shelfrank.core.demand.protocol import Allowance
from shelfrank.core.periods.unconstraining import Imputation
from shelfrank.core.profitability import convert_index
from shelfrank.flows.analysis.history import History
from shelfrank.flows.analysis.inversion import inversion_for
from shelfrank.flows.analysis.steps.check import Checked
from shelfrank.flows.analysis.steps.estimate import estimate
from shelfrank.flows.analysis.steps.model import CatalogModel, choose_model
from shelfrank.flows.analysis.steps.test import compare_calibrated
from shelfrank.flows.settings import Settings

PLAIN = Settings(model="steady", adjust=False)
DEFAULTS = Settings()
SIZES = (3, 20, 200)
HISTORIES = (6, 8, 12, 24, 36, 60)  # months
DRIFTS = (0, 0.05, 0.1, 0.2, 0.4, 1)  # sds a month
INDICES = (0, 0.7, 2)  # sds from the target up to the mean
COSTS = (12, 2, 3, 3)


def in_turn(function, calls):
    return [function(*arguments) for arguments in calls]


@dataclass(frozen=True)
class Catalogs:
    """Many catalogs of one size, one after another, fitted as a review would fit each."""

    quantity: np.ndarray
    size: int
    settings: Settings
    model: CatalogModel  # every model in use
    serving: np.ndarray
    diagnosis: Diagnosis

    @classmethod
    def of(cls, scenario, size, count, seed, settings=DEFAULTS):
        random = np.random.default_rng(seed)
        demands = [scenario.demand(random, size) for _ in range(count)]
        models = [choose_model(SimpleNamespace(quantity=each), settings) for each in demands]
        serving = np.concatenate([m.serving(each) for m, each in zip(models, demands, strict=True)])
        quantity, tuned, rows_of = np.vstack(demands), {}, {}
        for number, model in enumerate(models):
            for code, each in model.tuned.items():
                tuned[code] = each
                rows = number * size + np.flatnonzero(serving[number * size :][:size] == code)
                if len(rows):  # a model without settings is one object, and is fitted once
                    rows_of.setdefault(id(each), (each, []))[1].extend(rows)
        parts = [
            (np.array(rows), diagnose(quantity[rows], model=each))
            for each, rows in rows_of.values()
        ]
        model = replace(models[0], tuned=tuned)
        return cls(quantity, size, settings, model, serving, Diagnosis.merge(parts))

    @cached_property
    def group(self):
        return np.arange(len(self.quantity)) // self.size

    @cached_property
    def allowance(self):
        if not self.settings.adjust:
            return None
        key = self.group * (self.serving.max() + 1) + self.serving
        order = np.argsort(key, kind="stable")
        return Allowance.merge(
            [
                (rows, allowance_across(self.diagnosis[rows]))
                for rows in np.split(order, np.flatnonzero(np.diff(key[order])) + 1)
            ]
        )

    def evidence(self, scenario, index):
        """When the products of each catalog are as profitable as `index` is under COSTS."""
        count = len(self.quantity)
        mixed = np.random.default_rng(0).choice([0, 3, 30], count)
        costs = Costs.of(*COSTS[:3], mixed if scenario.has_mixed_costs else [COSTS[3]] * count)
        own_index = convert_index(np.resize(index, count), Costs.of(*COSTS).omega, costs.omega)
        products = Rows(
            quantity=self.quantity,
            costs=costs,
            target_demand=scenario.mean - own_index * scenario.sd,
            imputation=Imputation.none(count),
            row=np.arange(count),
        )
        checked = Checked(products, self.diagnosis, self.allowance, self.serving, self.serving)
        invert, history = inversion_for(None), History(self.quantity)
        return estimate(checked, self.model, self.settings, invert, in_turn, history).evidence

    def claims(self, evidence, correction="bonferroni"):
        """Catalog × a × b: whether a beats b."""
        settings = replace(self.settings, correction=correction)
        wins = compare_calibrated(self.group, evidence, settings, inversion_for(None), in_turn)
        rows = np.arange(len(self.quantity)).reshape(-1, self.size)
        return np.array(
            [calibrated.beats(wins.margins[each, None], wins.margins[each]) for each in rows]
        )


class Rows(SimpleNamespace):
    """As much of a review's products as these steps read."""

    def __getitem__(self, rows):
        return Rows(**{name: column[rows] for name, column in vars(self).items()})


def false_claim_rate(catalogs, scenario, index=None):
    evidence = catalogs.evidence(scenario, scenario.index if index is None else index)
    return catalogs.claims(evidence).any(axis=(1, 2)).mean()


def broken_promises(catalogs, scenario, gap):
    """Under `marginal`, the share of products in a false claim; under `fdr`, of false claims.

    Every second product has a target that is `gap` sds harder.
    """
    index = scenario.index - gap * (np.arange(catalogs.size) % 2)
    evidence, is_false = catalogs.evidence(scenario, index), index[:, None] <= index
    marginal = catalogs.claims(evidence, "marginal") & is_false
    fdr = catalogs.claims(evidence, "fdr")
    return (
        (marginal.any(axis=1) | marginal.any(axis=2)).mean(),
        np.mean((fdr & is_false).sum(axis=(1, 2)) / np.maximum(fdr.sum(axis=(1, 2)), 1)),
    )


def share_of_findings_kept(count, seed):
    """True "beats" under the defaults, over those of the plain test, for indices from 0 to 4."""
    scenario, index = SCENARIOS["Independent normal months"], np.linspace(0, 4, 20)
    both = (Catalogs.of(scenario, len(index), count, seed, each) for each in (DEFAULTS, PLAIN))
    default, plain = (np.tril(each.claims(each.evidence(scenario, index))).sum() for each in both)
    return default / plain


def catalogs_of(scenario, size, count, seed):
    return Catalogs.of(scenario, size, count if size < 100 else count // 4, [*seed, size])


def scenario_rows(count, seed, only):
    yield "| Demand | 3 products | 20 | 200 | `marginal` | `fdr` |\n| --- " + "| ---: " * 5 + "|"
    for number, (name, scenario) in enumerate(SCENARIOS.items()):
        if only not in name:
            continue
        rates, promises = [], []
        for size in SIZES:
            catalogs = catalogs_of(scenario, size, count, (seed, number))
            indices = (0, 2, 3.5, 6) if scenario.has_mixed_costs else (None,)
            rates.append(max(false_claim_rate(catalogs, scenario, index) for index in indices))
            promises += [broken_promises(catalogs, scenario, gap) for gap in (0, 1.5)]
        yield row(name, rates=(*rates, *np.max(promises, axis=0)))
    yield f"\nTrue findings kept on clean demand: {share_of_findings_kept(count, seed):.1%}"


def grid_rows(count, seed):
    yield row(
        "Products", "Months", "Drift", *(f"Index {i}" for i in INDICES), "`marginal`", "`fdr`"
    )
    yield "| ---: " * (5 + len(INDICES)) + "|"
    for number, (size, months, drift) in enumerate(product(SIZES, HISTORIES, DRIFTS)):
        scenario = around_mean(drifting, step=drift, months=months)
        catalogs = catalogs_of(scenario, size, count, (seed, len(SCENARIOS) + number))
        rates = [false_claim_rate(catalogs, scenario, index) for index in INDICES]
        promises = [broken_promises(catalogs, replace(scenario, index=i), 0) for i in INDICES]
        yield row(size, months, drift, rates=(*rates, *np.max(promises, axis=0)))


def row(*labels, rates=()):
    return f"| {' | '.join([*map(str, labels), *(f'{rate:.1%}' for rate in rates)])} |"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("catalogs", nargs="?", type=int, default=1000, help="A quarter at 200.")
    parser.add_argument("--only", default="", help="The scenarios whose names hold these words.")
    parser.add_argument("--grid", action="store_true", help="Every size, history, drift and index.")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    count, seed = options.catalogs, options.seed
    for line in (
        grid_rows(count, seed) if options.grid else scenario_rows(count, seed, options.only)
    ):
        print(line, flush=True)


if __name__ == "__main__":
    main()
