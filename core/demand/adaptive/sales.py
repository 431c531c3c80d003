"""The chance of any sale: one logistic regression for the catalog, on each product's past."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from ...arrays import Bools, Floats
from .sums import Values, first_month, is_after_first, ratio, sums_before, total

_LASTING_SIGNS = 2  # the first signs are those of a chance that never changes
_SIGN_PENALTY = 1.5  # in log likelihood, for each of the others
_PRIOR_SD = 1.5
_RECENT = 0.8  # the weight that a month keeps against the next
_MONTHS_REMEMBERED = 10.0  # by a chance that changes
_POOLED_ZEROS = 3.0  # the evidence behind the rate of products that never had one
_MOST_NEWTON_STEPS = 30


@dataclass(frozen=True)
class Sales:
    weights: Floats  # of the first signs
    typical_size: float
    has_zeros: bool  # in the sample; if not, a product without one is sure to sell

    @classmethod
    def of(cls, sample: Floats, extra: Floats) -> "Sales":
        """The `extra` products were picked for their zeros, so they count only after the first."""
        past, size = _Past(np.hstack([sample, extra])), sample.shape[1]
        typical = float(np.median(np.abs(past.quantity[past.has_sold])))
        if not past.is_zero.any():
            return cls(np.array([0.0, 1.0]), typical, has_zeros=False)
        counts = past.is_repeat | past.is_zero
        counts[:, size:] &= sums_before(past.is_zero[:, size:])[:-1] > 0
        signs = past.signs(slice(0, -1), typical).reshape(-1, counts.size)
        signs = signs.compress(counts.ravel(), axis=1)
        (lasting, lasting_loss), (changing, changing_loss) = (
            _logistic(each, past.is_repeat[counts]) for each in (signs[:_LASTING_SIGNS], signs)
        )
        is_changing = changing_loss + _SIGN_PENALTY * len(signs[_LASTING_SIGNS:]) < lasting_loss
        has_zeros = bool(past.is_zero[:, :size].any())
        return cls(changing if is_changing else lasting, typical, has_zeros)

    def chances(self, quantity: Floats, months: slice) -> Floats:
        """For these of the months and the coming one, each from the months before it."""
        past = _Past(quantity)
        is_sure = past.is_signed | (not self.has_zeros) & (sums_before(past.is_zero)[months] == 0)
        if is_sure.all():
            return np.ones(is_sure.shape)
        signs = past.signs(months, self.typical_size)
        odds = total(self.weights[:, None, None] * signs[: len(self.weights)])
        return np.where(is_sure, 1, np.clip(expit(odds), 1e-6, 1 - 1e-9))

    def months_behind(self, quantity: Floats, chance: Floats) -> Floats:
        """The coming month's chance is as certain as a share of this many months."""
        past = _Past(quantity)
        months = (past.is_repeat | past.is_zero).sum(axis=0) + 1.0
        if len(self.weights) > _LASTING_SIGNS:
            spell = np.maximum(first_month(past.has_sold[::-1]), first_month(past.is_zero[::-1]))
            months = np.minimum(months, np.maximum(spell, _MONTHS_REMEMBERED))
        # Products that never missed a month share their rate, so the catalog bears it out.
        with np.errstate(divide="ignore"):
            pooled = np.maximum(months, _POOLED_ZEROS / (1 - chance))
        return np.asarray(np.where(past.is_zero.any(axis=0), months, pooled))


class _Past:
    """Zeros before the first sale may predate the launch, so outcomes count from that sale on."""

    def __init__(self, quantity: Floats) -> None:
        is_negative = quantity < 0
        self.quantity, self.is_signed = quantity, is_negative.any(axis=0)
        self.has_sold = (quantity > 0) | is_negative
        is_launched = is_after_first(self.has_sold) & ~self.is_signed
        self.is_repeat, self.is_zero = self.has_sold & is_launched, (quantity == 0) & is_launched

    def signs(self, months: slice, typical_size: float) -> Floats:
        """Sign × month × product: what the months before say of a sale."""
        has_sold, is_zero, size = (
            self.has_sold,
            self.is_zero,
            np.fmax(self.quantity, 0).astype(np.float32),
        )
        month = np.arange(len(size) + 1)[months]

        def before(values: Values, discount: float = 1.0) -> Values:
            return sums_before(values, discount)[months]

        def ago(values: Values, lag: int) -> Values:
            return values[np.maximum(month - lag, 0)] * (month >= lag)[:, None].astype(np.float32)

        def outcome(lag: int) -> Floats:
            return ago(has_sold, lag) - ago(is_zero, lag)

        def log_odds(sales: Floats, zeros: Floats) -> Floats:
            return np.log((sales + 0.5) / (zeros + 0.5))

        zeros, recent_sales, last_size = before(is_zero), before(has_sold, _RECENT), ago(size, 1)
        numbers = has_sold * np.arange(1, len(size) + 1, dtype=np.int16)[:, None]
        last_sale = np.array([numbers[:each].max(axis=0, initial=0) for each in month])
        fade = np.minimum(ratio(last_size * recent_sales, before(size, _RECENT)), 1)
        return np.stack(
            [
                np.ones(zeros.shape),
                log_odds(before(self.is_repeat), zeros),
                log_odds(before(has_sold), before(self.quantity == 0)),
                log_odds(recent_sales, before(is_zero, _RECENT)),
                zeros == 0,
                np.log1p(month[:, None] - last_sale),
                outcome(1),
                outcome(12) + outcome(24) / 2,
                outcome(13),
                (last_size > 0) * outcome(12),
                (last_size > 0) * np.log(fade + 0.02),
                (last_size > 0) * np.log(last_size / typical_size + 1e-3),
            ]
        )


def _logistic(signs: Floats, is_sale: Bools) -> tuple[Floats, float]:
    """Newton's method, with the weights drawn toward a product's own odds. Gives the loss too."""
    prior, weights = (np.arange(len(signs)) == 1).astype(float), np.zeros(len(signs))
    for _ in range(_MOST_NEWTON_STEPS):
        chance = expit(weights @ signs)
        slope = signs @ (is_sale - chance) - (weights - prior) / _PRIOR_SD**2
        curvature = (signs * (chance * (1 - chance))) @ signs.T + np.eye(len(signs)) / _PRIOR_SD**2
        step = np.linalg.solve(curvature, slope)
        weights += step / max(1, np.abs(step).max() / 2)
        if np.abs(step).max() < 0.01:
            break
    odds = weights @ signs
    return weights, float(np.logaddexp(0, np.where(is_sale, -odds, odds)).sum())
