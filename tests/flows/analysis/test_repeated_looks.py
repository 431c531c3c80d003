"""Monthly looks at new products, from raw demand. benchmarks/looks.py has the larger runs."""

import numpy as np
from looks import Case, decisions


def test_equal_newcomers_are_seldom_ever_decided():
    decided_at, _ = decisions(Case(looks=24, model="steady"), 1_000)
    assert 0.02 < np.isfinite(decided_at).mean() <= 0.055


def test_better_newcomers_are_accepted():
    _, is_accepted = decisions(Case(index=1.0, lead=1.5, looks=24, model="steady"), 200)
    assert is_accepted.mean() >= 0.8
