"""Points on the quantile curve of a noncentral t, found without solving for any."""

import numpy as np

from ..arrays import Floats
from ..noncentral_t import chi_quantile, normal_score


def quantile_points(df: Floats, noncentrality: Floats, near: Floats) -> tuple[Floats, Floats]:
    """For each distribution a row of normal scores close to `near`, and the exact t at each."""
    # T = (Z + noncentrality) / V. Its quantile at score z is close to its extreme value
    # over the circle of radius z in the plane of the normal scores of Z and V.
    v = chi_quantile(df[:, None], near)
    t = np.empty(v.shape)
    for column, score in enumerate(near):
        reachable = np.abs(near) <= abs(score) + 1e-9
        z = np.copysign(np.sqrt(np.abs(score**2 - near[reachable] ** 2)), score)
        on_circle = (z + noncentrality[:, None]) / v[:, reachable]
        t[:, column] = on_circle.max(axis=1) if score > 0 else on_circle.min(axis=1)
    return -normal_score(t, df[:, None], noncentrality[:, None]), t
