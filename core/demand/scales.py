"""The scales on which the size of a sale can be bell-shaped, and the bell itself."""

from collections.abc import Callable

import numpy as np

from ..arrays import Floats, Numbers

PLAIN, ROOT, LOG = 1.0, 0.5, 0.0  # the power that demand is raised to; 0 stands for its log

# Past this many spreads the tails are the normal's. Student's own would give a log scale no
# mean, and would rank a hopeless product with a short history above a likelier one.
STUDENT_RANGE = 4.0
_AS_NORMAL = 1e15  # degrees of freedom

_Map = Callable[[Floats], Floats]


def to_scale(quantity: Numbers, power: Numbers) -> Floats:
    with np.errstate(divide="ignore"):
        return _on_each(
            quantity,
            power,
            plain=np.copy,
            root=lambda size: np.sqrt(np.maximum(size, 0)),
            log=lambda size: np.log(np.maximum(size, 0)),
        )


def from_scale(value: Numbers, power: Numbers) -> Floats:
    return _on_each(
        value,
        power,
        plain=np.copy,
        root=lambda scaled: np.maximum(scaled, 0) ** 2,
        log=lambda scaled: np.exp(np.minimum(scaled, 300)),
    )


def scale_slope(quantity: Numbers, power: Numbers) -> Floats:
    """How fast the scale rises with demand: its Jacobian."""
    return _on_each(
        np.maximum(quantity, 1e-300),
        power,
        plain=np.ones_like,
        root=lambda size: 0.5 / np.sqrt(size),
        log=np.reciprocal,
    )


def _on_each(values: Numbers, power: Numbers, *, plain: _Map, root: _Map, log: _Map) -> Floats:
    """Most often all products share one scale, and the others are not worked out."""
    numbers = np.asarray(values, dtype=float)
    if numbers.shape[max(numbers.ndim - np.ndim(power), 0) :] != np.shape(power):
        numbers = numbers * np.ones(np.shape(power))
    found = numbers
    for each, function in ((PLAIN, plain), (ROOT, root), (LOG, log)):
        if (applies := np.equal(power, each)).all():
            return function(numbers)
        if applies.any():
            found = np.where(applies, function(numbers), found)
    return np.asarray(found)


def normal_score(t: Floats, degrees_of_freedom: Floats) -> Floats:
    """Φ⁻¹ of the bell's distribution function: Student's t by Wallace's (1959) formula."""
    if np.isinf(degrees_of_freedom).all():
        return t
    df, factor = _wallace(degrees_of_freedom)
    within = np.clip(t, -STUDENT_RANGE, STUDENT_RANGE)
    score = np.sqrt(np.log1p(within * within / df)) * (factor * np.sqrt(df))
    return np.asarray(np.copysign(score, t) + (t - within))


def normal_score_slope(t: Floats, score: Floats, degrees_of_freedom: Floats) -> Floats:
    df, factor = _wallace(degrees_of_freedom)
    ratio = (np.abs(t) + 1e-9) / (np.abs(score) + 1e-9 * factor)
    return np.where(np.abs(t) < STUDENT_RANGE, factor**2 * ratio / (1 + t**2 / df), 1.0)


def t_at(score: Numbers, degrees_of_freedom: Floats) -> Floats:
    """The inverse of `normal_score`."""
    if np.isinf(degrees_of_freedom).all():
        return np.asarray(score)
    df, factor = _wallace(degrees_of_freedom)
    edge = factor * np.sqrt(df * np.log1p(STUDENT_RANGE**2 / df))
    within = np.clip(score, -edge, edge)
    size = np.sqrt(df * np.expm1((within / factor) ** 2 / df))
    return np.asarray(np.copysign(size, score) + (score - within))


def _wallace(degrees_of_freedom: Floats) -> tuple[Floats, Floats]:
    df = np.minimum(degrees_of_freedom, _AS_NORMAL)
    return df, (8 * df + 1) / (8 * df + 3)
