"""The methods of testing whether one product beats another."""

from ...settings import Settings
from .method import Method


def method_of(settings: Settings) -> Method:
    # Imported here, since the paper's numerics would slow every other review's start.
    if settings.method == "paper":
        from .paper import Paper

        return Paper()
    from .calibrated import Calibrated

    return Calibrated()
