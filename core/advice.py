"""Keep, watch or curtail: a product's own interval against the line of minimum profitability."""

import numpy as np
from scipy.special import betainc

from .arrays import Bools, Floats, Ints

ADVICE = ("keep", "watch", "curtail")
KEEP, WATCH, CURTAIL = range(3)


def advise(low: Floats, high: Floats, line: float) -> Ints:
    return np.select([low >= line, high < line], [KEEP, CURTAIL], WATCH)


def is_borne_out(advice: Ints, hits: Ints, months: Ints, line: float, alpha: float) -> Bools:
    """Whether the exact (Clopper–Pearson) 1 − α interval of the hit rate gives the same advice."""
    misses = months - hits
    # The binomial chances of at least, and of at most, this many hits for a product on the line.
    this_many = np.where(hits > 0, betainc(np.maximum(hits, 1), misses + 1, line), 1)
    this_few = np.where(misses > 0, betainc(np.maximum(misses, 1), hits + 1, 1 - line), 1)
    observed = np.select([this_many <= alpha / 2, this_few < alpha / 2], [KEEP, CURTAIL], WATCH)
    return np.asarray(observed == advice)
