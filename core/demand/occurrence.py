"""Whether a product sells at all: the hurdle of the adaptive model.

The chance is one logistic regression for the catalog, on features of each product's past. Products
that have stopped selling, for good or for part of every year, are told apart by their silence.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from ..arrays import Bools, Columns, Floats, count_by_row
from .protocol import sample_rows
from .sums import Values, by_month, first_month, is_after_first, sums_before, total

_LASTING_FEATURES = 2  # the first features are those of a chance that never changes
_FEATURE_PENALTY = 1.5  # in log likelihood, for each of the others
_PRIOR_SD = 1.5
_ENOUGH_WITH_ZEROS = 100  # products
_RECENT = 0.8  # the weight that a month keeps against the next
_MONTHS_REMEMBERED = 10.0  # by a chance that changes
_POOLED_ZEROS = 3.0  # behind the rate of products that never had one: the rule of three
_MOST_NEWTON_STEPS = 30


@dataclass(frozen=True)
class Occurrence:
    weights: Floats  # of the first features
    typical_size: float
    has_zeros: bool  # in the sample; if not, a product without one is sure to sell

    @classmethod
    def of(cls, quantity: Floats) -> "Occurrence":
        """From the whole catalog's product × month demand."""
        # Where zeros are rare, the sample holds too few to show what follows one. More products
        # are then picked for their zeros, and so count only after the first.
        rows, has_zero = sample_rows(len(quantity)), (quantity == 0).any(axis=1)
        wanted = max(_ENOUGH_WITH_ZEROS - int(has_zero[rows].sum()), 0)
        has_zero[rows] = False
        others = np.flatnonzero(has_zero)
        extra = others[sample_rows(len(others), wanted)]
        past, size = _Past(by_month(quantity[np.r_[rows, extra]])), len(rows)
        typical = float(np.median(past.quantity[past.has_sold]))
        if not past.is_zero.any():
            return cls(np.array([0.0, 1.0]), typical, has_zeros=False)
        counts = past.is_repeat | past.is_zero
        counts[:, size:] &= sums_before(past.is_zero[:, size:])[:-1] > 0
        features = past.features(slice(0, -1), typical).reshape(-1, counts.size)
        features = features.compress(counts.ravel(), axis=1)
        (lasting, lasting_loss), (changing, changing_loss) = (
            _logistic(each, past.is_repeat[counts])
            for each in (features[:_LASTING_FEATURES], features)
        )
        is_changing = (
            changing_loss + _FEATURE_PENALTY * len(features[_LASTING_FEATURES:]) < lasting_loss
        )
        has_zeros = bool(past.is_zero[:, :size].any())
        return cls(changing if is_changing else lasting, typical, has_zeros)

    def chances(self, quantity: Floats, months: slice) -> Floats:
        """For these of the months and the coming one, each from the months before it."""
        past = _Past(quantity)
        is_sure = (not self.has_zeros) & (sums_before(past.is_zero)[months] == 0)
        if is_sure.all():
            return np.ones(is_sure.shape)
        features = past.features(months, self.typical_size)
        odds = total(self.weights[:, None, None] * features[: len(self.weights)])
        return np.where(is_sure, 1, np.clip(expit(odds), 1e-6, 1 - 1e-9))

    def months_behind(self, quantity: Floats, chance: Floats) -> Floats:
        """The coming month's chance is as certain as a share of this many months."""
        past = _Past(quantity)
        months = (past.is_repeat | past.is_zero).sum(axis=0) + 1.0
        if len(self.weights) > _LASTING_FEATURES:
            spell = np.maximum(first_month(past.has_sold[::-1]), first_month(past.is_zero[::-1]))
            months = np.minimum(months, np.maximum(spell, _MONTHS_REMEMBERED))
        # Products that never missed a month share their rate, so the catalog bears it out.
        with np.errstate(divide="ignore"):
            pooled = np.maximum(months, _POOLED_ZEROS / (1 - chance))
        return np.asarray(np.where(past.is_zero.any(axis=0), months, pooled))


class _Past:
    """Zeros before the first sale may predate the launch, so outcomes count from that sale on."""

    def __init__(self, quantity: Floats) -> None:
        self.quantity, self.has_sold = quantity, quantity > 0
        is_launched = is_after_first(self.has_sold)
        self.is_repeat, self.is_zero = self.has_sold & is_launched, (quantity == 0) & is_launched

    def features(self, months: slice, typical_size: float) -> Floats:
        """Feature × month × product: what the months before say of a sale."""
        has_sold, is_zero = self.has_sold, self.is_zero
        size = np.fmax(self.quantity, 0).astype(np.float32)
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
                (last_size > 0) * np.log(last_size / typical_size + 1e-3),
            ]
        )


def _logistic(features: Floats, is_sale: Bools) -> tuple[Floats, float]:
    """Newton's method, with the weights drawn toward a product's own odds. Gives the loss too."""
    prior, weights = (np.arange(len(features)) == 1).astype(float), np.zeros(len(features))
    for _ in range(_MOST_NEWTON_STEPS):
        chance = expit(weights @ features)
        slope = features @ (is_sale - chance) - (weights - prior) / _PRIOR_SD**2
        curvature = (features * (chance * (1 - chance))) @ features.T
        curvature += np.eye(len(features)) / _PRIOR_SD**2
        step = np.linalg.solve(curvature, slope)
        weights += step / max(1, np.abs(step).max() / 2)
        if np.abs(step).max() < 0.01:
            break
    odds = weights @ features
    return weights, float(np.logaddexp(0, np.where(is_sale, -odds, odds)).sum())


_FEWEST_SILENT_MONTHS = 3
_UNLIKELY_SILENCE, _IMPOSSIBLE_SILENCE = 0.01, 1e-6
# Sales that follow the year: their correlation with the year before, and its normal score.
_YEARLY_CORRELATION, _YEARLY_SCORE = 0.5, 2.4


@dataclass(frozen=True)
class Dormancy(Columns):
    is_discontinued: Bools
    has_off_season: Bools
    is_out_of_season: Bools  # now, or in the coming month
    most_chance: Floats  # of a sale; under 1 where only the silence can still speak for a product

    @property
    def is_set_apart(self) -> Bools:
        return self.is_discontinued | self.has_off_season

    @classmethod
    def of(cls, quantity: Floats, among: Bools | bool = True) -> "Dormancy":
        flags, most_chance = np.zeros((3, len(quantity)), dtype=bool), np.ones(len(quantity))
        rows = np.flatnonzero(among & (count_by_row(quantity[:, -12:] == 0) > 0))
        if len(rows):
            flags[:, rows], most_chance[rows] = _judge(quantity[rows])
        return cls(flags[0], flags[1], flags[2], most_chance)


def _judge(quantity: Floats) -> tuple[Bools, Floats]:
    is_zero = quantity == 0
    has_sold, month = ~is_zero & ~np.isnan(quantity), np.arange(quantity.shape[1])
    is_zero &= month > has_sold.argmax(axis=1)[:, None]
    is_silent = is_zero & (month >= len(month) - has_sold[:, ::-1].argmax(axis=1)[:, None])
    silence, sales = count_by_row(is_silent), count_by_row(has_sold)
    earlier_zeros = count_by_row(is_zero) - silence

    has_off_season = _follows_the_year(has_sold, is_zero) & has_sold[:, -12:].any(axis=1)
    # A silence in months that sold the year before is no off-season.
    has_off_season &= count_by_row(is_silent[:, 12:] & has_sold[:, :-12]) < _FEWEST_SILENT_MONTHS
    is_quiet = is_zero[:, -1] | is_zero[:, -12:][:, 0]
    chance_of_silence = ((earlier_zeros + 1) / (earlier_zeros + sales + 1)) ** silence
    has_stopped = (silence >= _FEWEST_SILENT_MONTHS) & (chance_of_silence < _UNLIKELY_SILENCE)
    has_stopped &= ~has_off_season
    is_gone = has_stopped & (chance_of_silence < _IMPOSSIBLE_SILENCE)
    flags = np.stack([has_stopped, has_off_season, has_off_season & is_quiet])
    return flags, np.where(is_gone, 0.5 / (silence + 1), 1)  # Jeffreys' estimate


def _follows_the_year(has_sold: Bools, is_zero: Bools) -> Bools:
    """Whether a sale goes with one a year before, more than with one half a year before."""
    yearly, pairs = sale_correlation(has_sold, is_zero, 12)
    half_yearly, _ = sale_correlation(has_sold, is_zero, 6)
    is_alike = (yearly >= _YEARLY_CORRELATION) & (yearly * np.sqrt(pairs) >= _YEARLY_SCORE)
    return np.asarray(is_alike & (yearly >= half_yearly))


def sale_correlation(has_sold: Bools, is_zero: Bools, lag: int) -> tuple[Floats, Floats]:
    """By row: the phi coefficient of a sale with one `lag` periods before, and the pairs seen."""
    (both, only_now), (only_then, neither) = (
        [count_by_row(now[:, lag:] & then[:, :-lag]) * 1.0 for then in (has_sold, is_zero)]
        for now in (has_sold, is_zero)
    )
    spread = (both + only_now) * (both + only_then) * (neither + only_now) * (neither + only_then)
    phi = (both * neither - only_now * only_then) / np.sqrt(np.maximum(spread, 1))
    return phi, both + only_now + only_then + neither
