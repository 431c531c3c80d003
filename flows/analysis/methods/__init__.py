"""The methods of testing whether one product beats another. This is where one is chosen."""

from ...base.errors import InputError
from ...settings import Settings
from .method import Method

NAMES = ("calibrated", "paper")


def method_of(settings: Settings) -> Method:
    return method_named(settings.method)


def method_named(name: str) -> Method:
    # Imported here, since the paper's numerics would slow every other review's start.
    if name == "paper":
        from .paper import Paper

        return Paper()
    if name == "calibrated":
        from .calibrated import Calibrated

        return Calibrated()
    raise InputError(f"--method is {name!r}: choose one of {', '.join(NAMES)}.")
