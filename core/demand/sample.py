"""The part of a catalog on which its model and that model's settings are chosen."""

import numpy as np

from ..arrays import Floats

SAMPLE_SIZE = 400


def sample_of(quantity: Floats) -> Floats:
    """Always the same rows of the same catalog."""
    if len(quantity) <= SAMPLE_SIZE:
        return quantity
    return quantity[np.sort(np.random.default_rng(0).choice(len(quantity), SAMPLE_SIZE, False))]
