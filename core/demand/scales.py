"""The scales on which the size of a sale can be bell-shaped, and the bell itself."""

import numpy as np

from ..arrays import Floats, Numbers

PLAIN, ROOT, LOG = 1.0, 0.5, 0.0  # the power that demand is raised to; 0 stands for its log

# Past this many spreads the tails are the normal's. Student's own would give a log scale no
# mean, and would rank a hopeless product with a short history above a likelier one.
STUDENT_RANGE = 4.0
_AS_NORMAL = 1e15  # degrees of freedom


def to_scale(quantity: Numbers, power: Numbers) -> Floats:
    with np.errstate(divide="ignore"):
        positive = np.maximum(quantity, 0)
        bent = np.where(power == ROOT, np.sqrt(positive), np.log(positive))
    return np.where(power == PLAIN, quantity, bent)


def from_scale(value: Numbers, power: Numbers) -> Floats:
    bent = np.where(power == ROOT, np.maximum(value, 0) ** 2, np.exp(np.clip(value, -300, 300)))
    return np.where(power == PLAIN, value, bent)


def scale_slope(quantity: Numbers, power: Numbers) -> Floats:
    """How fast the scale rises with demand: its Jacobian."""
    positive = np.maximum(quantity, 1e-300)
    bent = np.where(power == ROOT, 0.5 / np.sqrt(positive), 1 / positive)
    return np.where(power == PLAIN, 1.0, bent)


def normal_score(t: Floats, degrees_of_freedom: Floats) -> Floats:
    """Φ⁻¹ of the bell's distribution function: Student's t by Wallace's (1959) formula."""
    df, factor = _wallace(degrees_of_freedom)
    within = np.clip(t, -STUDENT_RANGE, STUDENT_RANGE)
    return np.asarray(
        np.copysign(factor * np.sqrt(df * np.log1p(within**2 / df)), t) + (t - within)
    )


def normal_score_slope(t: Floats, score: Floats, degrees_of_freedom: Floats) -> Floats:
    df, factor = _wallace(degrees_of_freedom)
    ratio = (np.abs(t) + 1e-9) / (np.abs(score) + 1e-9 * factor)
    return np.where(np.abs(t) < STUDENT_RANGE, factor**2 * ratio / (1 + t**2 / df), 1.0)


def t_at(score: Floats, degrees_of_freedom: Floats) -> Floats:
    """The inverse of `normal_score`."""
    df, factor = _wallace(degrees_of_freedom)
    edge = factor * np.sqrt(df * np.log1p(STUDENT_RANGE**2 / df))
    within = np.clip(score, -edge, edge)
    size = np.sqrt(df * np.expm1((within / factor) ** 2 / df))
    return np.asarray(np.copysign(size, score) + (score - within))


def _wallace(degrees_of_freedom: Floats) -> tuple[Floats, Floats]:
    df = np.minimum(degrees_of_freedom, _AS_NORMAL)
    return df, (8 * df + 1) / (8 * df + 3)
