"""How often a catalog of equally profitable products yields any "a beats b".

Every catalog is simulated from raw monthly demand and goes through the review's own steps.
Usage: python benchmarks/error_rates.py [CATALOGS]
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
from in_memory import analysis_of, inputs_of
from scipy.signal import lfilter

from shelfrank.core.costs import Costs
from shelfrank.core.profitability import convert_index

MONTHS = 36
MEAN, SD = 1000.0, 50.0
PLAIN = {"model": "steady", "adjust": False}
_WARM_UP_MONTHS = 60


def normal(random, count):
    return random.normal(size=(count, MONTHS))


def correlated(random, count, low, high):
    """AR(1) noise of unit variance, with each product's correlation between `low` and `high`."""
    shocks = random.normal(size=(count, _WARM_UP_MONTHS + MONTHS))
    rows = zip(np.linspace(low, high, count), shocks, strict=True)
    return np.array([lfilter([np.sqrt(1 - r * r)], [1, -r], row)[-MONTHS:] for r, row in rows])


def heavy_tailed(random, count):
    return random.standard_t(5, size=(count, MONTHS)) * np.sqrt(3 / 5)


def trending(random, count):
    """Slopes of up to a tenth of an sd a month, through the same mean in the coming month."""
    return normal(random, count) + random.uniform(-0.1, 0.1, (count, 1)) * np.arange(-MONTHS, 0)


def seasonal(random, count):
    """Seasons of up to two sds in any phase, through the same mean in the coming month."""
    size, phase = random.uniform(0, 2, (count, 1)), random.uniform(0, 2 * np.pi, (count, 1))
    wave = np.cos(2 * np.pi * np.arange(-MONTHS, 0) / 12 + phase) - np.cos(phase)
    return normal(random, count) + size * wave


def short(random, count):
    return random.normal(size=(count, 6))


def a_tenth(pattern, random, count):
    """Too few products have the pattern for the catalog's model to take it up."""
    few = max(count // 10, 1)
    return np.vstack([pattern(random, few), normal(random, count - few)])


SCENARIOS = {
    "Independent normal months": normal,
    "Correlation 0.3": partial(correlated, low=0.3, high=0.3),
    "Correlation 0.6": partial(correlated, low=0.6, high=0.6),
    "Correlations from 0 to 0.7": partial(correlated, low=0, high=0.7),
    "t(5) noise": heavy_tailed,
    "Unequal trends": trending,
    "Unequal seasons": seasonal,
}
HARDER_SCENARIOS = {
    "A trend in one product of ten": partial(a_tenth, trending),
    "A season in one product of ten": partial(a_tenth, seasonal),
    "Correlation 0.8": partial(correlated, low=0.8, high=0.8),
    "Six months of history": short,
}


def catalog_at(index, noise, random, *, has_mixed_costs=True):
    """Products as profitable as `index` is under the costs 12, 2, 3 and 3."""
    count = len(noise)
    shortage = random.choice([0, 3, 30], count) if has_mixed_costs else 3
    costs = Costs.of(np.full(count, 12), 2, 3, shortage)
    own_index = convert_index(index, Costs.of(12, 2, 3, 3).omega, costs.omega)
    target_profit = (MEAN - own_index * SD) * costs.margin
    return inputs_of(MEAN + SD * noise, vars(costs).values(), target_profit)


def false_claim_rate(noise, products, index, catalogs, seed, **settings):
    random = np.random.default_rng(seed)
    # Under other noise, equal indices under equal costs are the only plain meaning of "equal".
    make = partial(catalog_at, index, random=random, has_mixed_costs=noise is normal)
    reviews = (analysis_of(make(noise(random, products)), **settings) for _ in range(catalogs))
    return np.mean([review.ranks.beats.any() for review in reviews])


def share_of_findings_kept(catalogs, seed):
    """True "beats" under the defaults, over those of the plain test, for indices from 0 to 4."""
    random = np.random.default_rng(seed)
    index = np.linspace(0, 4, 20)
    found = np.zeros(2)
    for _ in range(catalogs):
        inputs = catalog_at(index, normal(random, len(index)), random)
        found += [_true_findings(analysis_of(inputs, **settings)) for settings in ({}, PLAIN)]
    return found[0] / found[1]


def _true_findings(review):
    each = review.wins.margins
    lead = each.score[:, None] - each.defender_score
    return np.tril(lead >= np.hypot(each.lower_margin[:, None], each.upper_margin)).sum()


def main(catalogs):
    sizes, indices = (3, 20, 200), (0, 2, 3.5, 6)
    untidy_columns = ((20, PLAIN), (20, {}), (3, {}), (200, {}))
    with ProcessPoolExecutor() as pool:

        def rate(noise, products, index, seed, settings):
            return pool.submit(false_claim_rate, noise, products, index, catalogs, seed, **settings)

        clean = {
            size: [
                [rate(normal, size, index, [size, at], settings) for settings in (PLAIN, {})]
                for at, index in enumerate(indices)
            ]
            for size in sizes
        }
        untidy = {
            name: [rate(noise, size, 2, seed, settings) for size, settings in untidy_columns]
            for seed, (name, noise) in enumerate((SCENARIOS | HARDER_SCENARIOS).items())
        }
        kept = pool.submit(share_of_findings_kept, catalogs, 0)

        error = np.sqrt(0.05 * 0.95 / catalogs)
        print(f"{catalogs:,} catalogs a figure; standard error at 5%: {error:.2%}\n")
        print("| Products |", " | ".join(f"Index {index}" for index in indices), "|")
        print("| ---: " * (len(indices) + 1) + "|")
        for size, cells in clean.items():
            texts = (f"{plain.result():.1%} / {default.result():.1%}" for plain, default in cells)
            print(f"| {size} |", " | ".join(texts), "|")
        print("\nEach cell: plain test / default settings.\n")
        print("| Demand | Plain test, 20 products | Defaults, 20 | Defaults, 3 | Defaults, 200 |")
        print("| --- | ---: | ---: | ---: | ---: |")
        for name, cells in untidy.items():
            print(f"| {name} |", " | ".join(f"{cell.result():.1%}" for cell in cells), "|")
        print(f"\nTrue findings kept on clean data: {kept.result():.1%}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 2000)
