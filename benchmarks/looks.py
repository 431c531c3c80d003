"""How often monthly looks decide about a new product, in seeded simulation from raw demand.

Usage: python benchmarks/looks.py [NEWCOMERS]

Each newcomer has a group of its own, and is first tested on 6 months against incumbents with 42.
Demand is normal. Every look is a whole analysis at the default settings, followed by the tests of
`introduce`. All groups share one catalog, which makes it quick.
"""

import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from in_memory import analysis_of, inputs_of

from shelfrank.core.calibrated import beats, margins
from shelfrank.flows.analysis.introductions.contests import Contests, FirstLook
from shelfrank.flows.analysis.inversion import inversion_for

FIRST_MONTHS, HEAD_START = 6, 36
MEAN, SD = 100.0, 10.0
NO_STORE = Path("no-store")


@dataclass(frozen=True)
class Case:
    incumbents: int = 1
    index: float = 2.0  # of the incumbents
    lead: float = 0.0  # of the newcomer's index
    looks: int = 60
    window: int | None = None
    model: str = "auto"


def decisions(case, newcomers, seed=0):
    """The look at which each newcomer was decided (infinite if never), and if it was accepted."""
    size = case.incumbents + 1
    rows = np.arange(newcomers * size)
    target = MEAN - SD * (case.index + case.lead * (rows % size == 0))
    first = HEAD_START + FIRST_MONTHS
    demand = np.random.default_rng(seed).normal(MEAN, SD, (newcomers * size, first + case.looks))
    demand[::size, :HEAD_START] = np.nan
    decided_at, is_accepted = np.full(newcomers, np.inf), np.zeros(newcomers, dtype=bool)
    for look in range(case.looks):
        inputs = inputs_of(demand[:, : first + look], (2, 1, 0, 0), target, rows // size)
        analysis = analysis_of(inputs, NO_STORE, window=case.window, model=case.model)
        entrants = size * np.flatnonzero(np.isinf(decided_at))
        first_looks = dict.fromkeys(entrants.tolist(), FirstLook(look, FIRST_MONTHS))
        contests, rank = Contests(analysis, first_looks, NO_STORE), analysis.ranks.rank
        # To save time, newcomers that are far from any decision are passed over.
        for entrant in entrants[could_be_decided(analysis, size)[entrants // size]]:
            incumbents = entrant + np.arange(1, size)
            (contest,) = contests.in_group(np.array([entrant]), incumbents)
            if contest.wins.any() or contest.losses[rank[incumbents].argmax()]:
                decided_at[entrant // size] = look + 1
                is_accepted[entrant // size] = contest.wins.any()
    return decided_at, is_accepted


def could_be_decided(analysis, size):
    """Whether a test at all of α / (2 · incumbents) would decide. No look has a higher level."""
    level = analysis.settings.alpha / (2 * (size - 1))
    found = margins(analysis.assessment.evidence, level=level, invert=inversion_for(None))
    rows = np.arange(len(found.score)).reshape(-1, size)
    new, old = found[rows[:, :1]], found[rows[:, 1:]]
    return beats(new, old).any(axis=1) | beats(old, new).any(axis=1)


def main(newcomers=4_000):
    print("| Incumbents | Their index | Lead | Settings | Newcomers | 24 looks | 60 looks |")
    print("| ---: | ---: | ---: | --- | ---: | ---: | ---: |")
    for case in (
        Case(),
        Case(index=0.0),
        Case(incumbents=20),
        Case(window=12),
        Case(model="trend"),
        *(Case(index=index, lead=1.5, looks=24) for index in (0.0, 1.0, 2.0, 3.0)),
    ):
        count = newcomers // (4 if case.incumbents > 1 else 1)
        decided_at, is_accepted = decisions(case, count)
        counts = is_accepted if case.lead else True
        shares = [
            f"{np.mean(counts & (decided_at <= looks)):.1%}" if looks <= case.looks else ""
            for looks in (24, 60)
        ]
        settings = f"window {case.window}" if case.window else case.model
        cells = case.incumbents, f"{case.index:g}", f"{case.lead:g}", settings, f"{count:,}"
        print("|", " | ".join(map(str, (*cells, *shares))), "|", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
