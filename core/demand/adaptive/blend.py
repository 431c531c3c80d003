"""The size of a sale: every motion's forecast, weighted by how well it forecast the product."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Bools, Floats
from .drift import MOTIONS, Filter, Tracks
from .season import Offsets, Season, departures
from .sizes import Sizes
from .sums import Values, ratio, total

_MEMORY = 0.985  # the weight that an error keeps after a month
# A history of under this many errors borrows up to two of the catalog's typical size.
_ENOUGH_ERRORS, _MOST_LENT = 5, 2
_NO_VARIANCE = 1e-13


@dataclass(frozen=True)
class Outlook:
    """The coming month, in the terms of `Sizes.value`."""

    level: Floats
    slope: Floats
    offsets: Floats  # the season, for the coming twelve months
    variance: Floats  # of the forecast's error
    risk: Floats  # the part of it that no history could remove
    doubt: Floats  # the variance of the forecast around the level that will last
    least_doubt: Floats  # that any length of history would leave
    degrees_of_freedom: Floats
    errors: Values  # month × product, as large as they would be with today's history


@dataclass(frozen=True)
class Blend:
    season: Season | None
    motions: tuple[int, ...]  # positions in MOTIONS
    shares: Floats  # of the catalog's products, for each motion
    typical_variance: float

    def follow(self, sizes: Sizes, gains: Filter | None = None) -> "Followed":
        offsets = Offsets.none(len(sizes.value))
        if self.season is not None:
            departure = departures(sizes.value, sizes.is_seen)
            offsets = self.season.offsets(departure, sizes.is_seen)
        gains = gains or Filter.of(sizes.is_seen, self.motions)
        return Followed(self, sizes, gains.track(sizes.value - offsets.values[:-12]), offsets)


@dataclass(frozen=True)
class Followed:
    blend: Blend
    sizes: Sizes
    tracks: Tracks
    offsets: Offsets

    def evidence(self) -> tuple[Floats, Floats, Floats]:
        """Motion × product: the log likelihood and the noise's variance; then the degrees."""
        weight = (self.sizes.is_scored * fading(len(self.sizes.value))).astype(np.float32)
        count, squares = total(weight).astype(float), self._squares(weight)
        degrees = ratio(count**2, total(weight**2))
        logs = np.einsum("tkp,tp->kp", self.tracks.log_variances, weight).astype(float)
        usual = np.exp(ratio(logs, count))  # an error's variance over the noise's
        lent = np.clip(_ENOUGH_ERRORS - degrees, squares.min(axis=0) < _NO_VARIANCE, _MOST_LENT)
        noise = ratio(squares, count) * degrees + lent * self.blend.typical_variance / usual
        noise = np.maximum(noise / (degrees + lent), self.sizes.step**2 / 12 / usual)
        log_likelihood = -(logs + count * np.log(2 * np.pi * noise) + squares / noise) / 2
        return log_likelihood, noise, degrees + lent

    def log_score(self, is_scored: Bools) -> Floats:
        """Of the sizes in these months, judged as the regressions are; see `hindsight.py`."""
        weight = (self.sizes.is_scored & is_scored).astype(np.float32)
        count = total(weight)
        squares = self._squares(weight) * (1 + self.tracks.level_variance)
        variance = np.maximum(ratio(squares, count), self.sizes.step**2 / 12 + _NO_VARIANCE)
        scores = -(count * np.log(2 * np.pi * variance) + squares / variance) / 2
        return np.asarray(np.logaddexp.reduce(scores + np.log(self.blend.shares)[:, None]))

    def _squares(self, weight: Values) -> Floats:
        """Raised, as by Akaike's criterion, to what they would be for unseen months."""
        errors, count = self.tracks.errors, total(self.sizes.is_scored)
        squares = np.einsum("tkp,tkp,tp->kp", errors, errors, weight).astype(float)
        return np.asarray(squares * (1 + 2 * ratio(self.offsets.freedom, count)))

    def outlook(self) -> Outlook:
        tracks, motions = self.tracks, MOTIONS[list(self.blend.motions), None]
        log_likelihood, noise, degrees = self.evidence()
        weights = self.blend.shares[:, None] * np.exp(log_likelihood - log_likelihood.max(axis=0))
        weights /= total(weights)

        def average(values: Floats) -> Floats:
            return total(weights * values)

        level = average(tracks.level)
        lasting = tracks.level - motions.passing * tracks.slope
        scale = (weights * np.sqrt(1 + tracks.level_variance)).astype(np.float32)
        return Outlook(
            level=level,
            slope=average(tracks.slope * (motions.passing == 0)),
            offsets=self.offsets.values[-12:] + np.zeros(len(level)),
            variance=average(
                noise * (1 + tracks.level_variance + self.offsets.extra_doubt)
                + (tracks.level - level) ** 2
            ),
            risk=average(noise * (1 + motions.level_shock)),
            doubt=average(
                noise * (tracks.lasting_variance + self.offsets.doubt) + (lasting - level) ** 2
            ),
            least_doubt=average(noise * np.sqrt(motions.level_shock * (1 + motions.level_shock))),
            degrees_of_freedom=degrees,
            errors=np.einsum("tkp,kp->tp", tracks.errors, scale) * self.sizes.is_scored,
        )


def fading(month_count: int) -> Floats:
    return np.asarray(_MEMORY ** np.arange(month_count - 1, -1, -1.0))[:, None]
