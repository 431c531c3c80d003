"""What the store raises."""

import errno

_NO_ROOM = errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EROFS


class StoreError(Exception):
    """A store or a query that cannot be used. The message names the cause and the fix."""


def failed_write(place: str, cause: Exception) -> OSError:
    """The one message for a full disk or a folder that may not be written to."""
    return OSError(
        f"Cannot write to {place}: {cause}\nWhat was published before is intact. "
        "Check the free space and the permissions, then run again."
    )


def explained(error: Exception) -> Exception:
    """The same message where the system's bare error has come through from elsewhere."""
    if isinstance(error, OSError) and error.errno in _NO_ROOM:
        place = error.filename2 or error.filename or "the disk"  # a copy names its target second
        return failed_write(place, OSError(error.errno, error.strerror))
    return error
