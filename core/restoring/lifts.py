"""Events, and how much each lifts a product's demand."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Columns, Floats, Ints

_USUAL_SPREAD = 0.3  # of an event's effect among products, over the effect, until the data tell
_LEAST_SPREAD = 0.01
_BORROWED_PRODUCTS = 2.0
_VAGUE = 100.0  # a variance


@dataclass(frozen=True)
class Lifts(Columns):
    """Beliefs about the log of the factor by which a month that is full of an event sells."""

    mean: Floats
    variance: Floats

    @property
    def is_informed(self) -> Bools:
        return self.variance < _VAGUE


@dataclass(frozen=True)
class Exposure:
    """An entry for each month, product and event that meet. The last month is the coming one."""

    shape: tuple[int, int]
    cell: Ints  # the month and product, as a flat position
    pairing: Ints  # numbers the product and event
    share: Floats  # of the month, over the largest share that this event has of any
    event: Ints  # of each pairing
    owner: Ints  # and its product

    @classmethod
    def of(
        cls, shape: tuple[int, int], month: Ints, product: Ints, event: Ints, share: Floats
    ) -> "Exposure":
        """The shares of entries that are otherwise alike are added."""
        places, place = np.unique(
            (event * shape[1] + product) * shape[0] + month, return_inverse=True
        )
        keys, pairing = np.unique(places // shape[0], return_inverse=True)
        event, owner = np.divmod(keys, shape[1])
        cell = places % shape[0] * shape[1] + owner[pairing]
        return cls(shape, cell, pairing, np.bincount(place, share).astype(float), event, owner)

    @property
    def product(self) -> Ints:
        """Of each entry."""
        return self.owner[self.pairing]

    def factors(self, lift: Floats) -> Floats:
        return np.exp(self.by_cell(np.log1p(self.share * np.expm1(lift)[self.pairing])))

    def slopes(self, lift: Floats) -> Floats:
        """Of the log of each entry's factor, against its lift."""
        raised = self.share * np.exp(lift)[self.pairing]
        return raised / (1 - self.share + raised)

    def by_cell(self, values: Floats) -> Floats:
        return np.bincount(self.cell, values, np.prod(self.shape)).reshape(self.shape).astype(float)

    def by_pairing(self, values: Floats) -> Floats:
        return np.bincount(self.pairing, values, len(self.event)).astype(float)

    def at_entries(self, past: Floats) -> Floats:
        """The values of the past months. An entry of the coming month gets 0."""
        return np.append(past, np.zeros(self.shape[1]))[self.cell]


def catalog_lifts(event: Ints, own: Lifts, event_count: int) -> Lifts:
    """For each event, what to expect of a product before its own sales are seen.

    `own` holds each pairing's unshrunk estimate. The spread among products is DerSimonian and
    Laird's (1986). An effect that the whole catalog cannot tell from chance counts as none.
    """

    def total(values: Floats) -> Floats:
        return np.asarray(np.bincount(event, values, event_count) + 1e-100, dtype=float)

    weight = 1 / own.variance
    mean = total(weight * own.mean) / total(weight)
    others = np.maximum(total(own.is_informed.astype(float)) - 1, 0)
    excess = total(weight * (own.mean - mean[event]) ** 2) - others
    seen = np.maximum(excess, 0) / np.maximum(total(weight) - total(weight**2) / total(weight), 1)
    usual = (_USUAL_SPREAD * mean) ** 2
    spread = (others * seen + _BORROWED_PRODUCTS * usual) / (others + _BORROWED_PRODUCTS)
    spread = np.maximum(spread, _LEAST_SPREAD**2)

    weight = 1 / (own.variance + spread[event])
    mean, error = total(weight * own.mean) / total(weight), 1 / total(weight)
    kept = np.maximum(1 - error / np.maximum(mean**2, 1e-12), 0)
    is_seen = error < _VAGUE
    return Lifts(mean * kept * is_seen, spread + np.where(is_seen, error * kept, 0))
