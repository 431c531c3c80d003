"""A catalog's sales on a scale, in terms that are comparable between products."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Bools, Floats
from .. import scales
from .sums import Values, is_after_first, ratio, total


@dataclass(frozen=True)
class Sizes:
    """Near a product's average sale, a size of 0.1 is a tenth more, on any scale."""

    value: Values  # month × product; 0 without a sale
    is_seen: Bools
    is_scored: Bools  # seen, and not the first
    is_after_zero: Bools  # for each month and the coming one
    power: Floats
    origin: Floats  # on the scale, what `value` is counted from, and in
    unit: Floats
    is_signed: Bools  # a profit, in which 0 is a value like any other
    is_whole: Bools
    step: Floats  # of one whole unit, or 0
    volume: Floats  # all months together, in units and without their signs

    @classmethod
    def of(cls, quantity: Floats, power: float) -> "Sizes":
        is_signed = np.asarray((quantity < 0).any(axis=0))
        is_seen = quantity > 0
        if is_signed.any():
            is_seen |= is_signed & (quantity <= 0)
        volume = total(np.fmax(np.abs(quantity) if is_signed.any() else quantity, 0))
        average = ratio(volume, total(is_seen))
        known = np.where(is_seen, quantity, average)
        powers = np.where(is_signed, scales.PLAIN, power)
        origin = scales.to_scale(average, powers)
        unit = average * scales.scale_slope(average, powers)
        is_whole = ((np.rint(known) == known) | ~is_seen).all(axis=0) & ~is_signed
        value = scales.to_scale(known, powers if is_signed.any() else power)
        value -= origin
        value /= unit
        is_after_zero = np.zeros((len(quantity) + 1, len(average)), dtype=bool)
        is_after_zero[1:] = (quantity == 0) & ~is_signed
        return cls(
            value=value.astype(np.float32),
            is_seen=is_seen,
            is_scored=is_seen & is_after_first(is_seen),
            is_after_zero=is_after_zero,
            power=powers,
            origin=origin,
            unit=unit,
            is_signed=is_signed,
            is_whole=is_whole,
            step=is_whole / average,
            volume=volume,
        )

    def log_jacobian(self, quantity: Floats) -> Floats:
        """Month × product: what turns a log density of `value` into one of the quantity."""
        size = np.where(self.is_seen, quantity, 1)
        return np.asarray(np.log(scales.scale_slope(size, self.power) / self.unit))
