"""The warning that the paper's test does not have its stated error rate on these products."""

import numpy as np

from ....core.arrays import Bools, Floats, Ints
from ....core.paper.multiple_comparisons import bonferroni_level, false_claim_rate, true_level
from ....core.paper.statistic import Pair
from ...base.wording import chance
from ...settings import Settings

_BEYOND_DOUBT = 8  # standard errors
_FAR_SHARE = 0.2  # of a group; sampling error alone puts about 5% far


def is_far(index: Floats, months: Floats, min_index: float, errors: float = 2) -> Bools:
    """Further from E than half a unit, and than so many standard errors of an estimate at E."""
    standard_error = np.sqrt((1 + min_index**2 / 2) / months)
    return np.asarray(np.abs(index - min_index) > np.maximum(0.5, errors * standard_error))


def far_from_min_index(index: Floats, months: Floats, group: Ints, settings: Settings) -> list[str]:
    """One notice, with the true error rates of the group it matters most for, or none."""
    _, group, sizes = np.unique(group, return_inverse=True, return_counts=True)
    far = is_far(index, months, settings.min_index) & (sizes[group] > 1)
    # Estimates scatter more the further the index is from 0, on either side.
    lenient = far & (np.abs(index) > abs(settings.min_index))
    surely_lenient = lenient & is_far(index, months, settings.min_index, _BEYOND_DOUBT)
    many = _FAR_SHARE * sizes
    # False claims come first, and two products are enough for one.
    for concerned, enough in ((lenient, many), (surely_lenient, 2), (far, many)):
        counts = np.bincount(group[concerned], minlength=len(sizes))
        counts[counts < enough] = 0
        if counts.any():
            worst = counts.argmax()
            members = np.flatnonzero(concerned & (group == worst))
            typical = members[np.argsort(np.abs(index[members]))[len(members) // 2]]
            share = f"{far[group == worst].sum():,} of {sizes[worst]:,} products"
            place = " in one group" if len(sizes) > 1 else ""
            rates = _rates(float(index[typical]), int(months[typical]), int(sizes[worst]), settings)
            return [
                f"The paper's test has its stated error rate only at an index of "
                f"{settings.min_index:g} (--min-index), and {share}{place} are far from that. "
                f"{rates} The default, --method calibrated, holds its error rate at any index."
            ]
    return []


def rate(probability: float) -> str:
    """A small chance as '1.7%' or '1 in 40,000'."""
    if probability >= 0.001:
        return chance(probability)
    if probability < 1e-12:
        return "under 1 in a trillion"
    return f"1 in {float(f'{1 / probability:.2g}'):,.0f}"


def _rates(index: float, months: int, size: int, settings: Settings) -> str:
    level = float(bonferroni_level(settings.alpha, size))
    min_index, delta = settings.min_index, settings.delta
    one = true_level(index, Pair.of(months, months), level=level, min_index=min_index, delta=delta)
    any_claim = false_claim_rate(
        index, months, size, alpha=settings.alpha, min_index=min_index, delta=delta
    )
    misses = " The test then misses real differences." if one < level else ""
    return (
        f"At an index of {index:.1f}, which some have, the true error rate of one test is "
        f"{rate(float(one))}, not {rate(level)}, and the chance of a false claim among {size:,} "
        f"equal products there is {chance(any_claim)}, against the stated "
        f"{rate(settings.alpha)}.{misses}"
    )
