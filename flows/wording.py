"""Small pieces of English that messages and reports share."""

from collections.abc import Sequence


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """'1 month', '1,200 months'."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(items: Sequence[str], *, total: int | None = None, most: int = 3) -> str:
    """'a, b and c', or 'a, b, c and 4 more' when there are more than `most`."""
    shown = list(items[:most])
    unshown = (len(items) if total is None else total) - len(shown)
    if unshown > 0:
        shown.append(f"{unshown:,} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def chance(probability: float) -> str:
    """An estimated chance as a percentage that never rounds to certainty."""
    if probability > 0.999:
        return "above 99.9%"
    if probability < 0.001:
        return "below 0.1%"
    return f"{probability:.1%}"
