"""The part of a catalog on which its model and that model's settings are chosen."""

import numpy as np

from ..arrays import Floats, Ints

SAMPLE_SIZE = 400


def sample_rows(count: int, size: int = SAMPLE_SIZE) -> Ints:
    """Always the same rows of a catalog of `count`."""
    if count <= size:
        return np.arange(count)
    return np.sort(np.random.default_rng(0).choice(count, size, replace=False))


def sample_of(quantity: Floats) -> Floats:
    return quantity[sample_rows(len(quantity))]
