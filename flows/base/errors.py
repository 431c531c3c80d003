"""Errors that a user can act on. The command line prints them without a traceback."""


class InputError(ValueError):
    """Bad input or options. The message names the place, the value and the fix."""


class MonthNotArrivedError(InputError):
    """The demand ends before the month to be reviewed is complete."""


class NothingCountsError(InputError):
    """The demand has rows, but none is a sale that was asked for."""


class MonthlyRowsError(InputError):
    """The demand is by the month, where days or weeks were wanted."""


class OverlapError(InputError):
    """Two exports give different figures for one product and date."""


class SourceUnavailableError(RuntimeError):
    """A source failed in a way that may pass, such as a dropped connection. Reading is retried."""


class NothingToRankError(InputError):
    """No product has usable costs and enough history in the months asked for."""
