"""The adaptive model as a demand model."""

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Bools, Floats, Ints, count_by_row
from ...checks.failures import Failure
from ...estimate import DemandFit
from .. import scales
from ..dormancy import Dormancy
from ..forecast import Forecast
from ..protocol import Allowance, CorrelationEstimate, Fitted, Residuals, Year
from ..regression.terms import TERMS, regressors
from ..sample import sample_rows
from .blend import Outlook
from .sales import Sales
from .sizes import Sizes
from .sums import ratio, sums_before, total
from .tuning import Tuning

FEWEST_SALES = 3
_FEWEST_DEGREES = 3.0
_ENOUGH_WITH_ZEROS = 100  # products
# Forecasts have failed when this many of the last twelve fell outside their 98% range.
_MISS_SCORE, _MOST_MISSES = 2.33, 3
_HIDDEN_SEASON = 0.5  # its variance, in units of the noise's


@dataclass(frozen=True)
class Adaptive:
    code: int
    name: str = "adaptive"
    description: str = "a chance of any sale, and a size whose level may drift"
    fewest_months: int = 1
    fallback: int = 0
    tuning: Tuning | None = None
    sales: Sales | None = None

    def tuned(self, quantity: Floats) -> "Adaptive":
        rows = sample_rows(len(quantity))
        sample = quantity[rows]
        is_on_sale = ~Dormancy.of(sample).is_discontinued
        tuning = Tuning.of(_by_month(sample[is_on_sale] if is_on_sale.any() else sample))
        # Where zeros are rare, the sample holds too few to show what follows one.
        has_zero = (quantity == 0).any(axis=1)
        wanted = max(_ENOUGH_WITH_ZEROS - int(has_zero[rows].sum()), 0)
        has_zero[rows] = False
        others = np.flatnonzero(has_zero)
        extra = quantity[others[sample_rows(len(others), wanted)]]
        return replace(self, tuning=tuning, sales=Sales.of(_by_month(sample), _by_month(extra)))

    def losses(self, quantity: Floats, is_scored: Bools) -> Floats:
        assert self.tuning is not None
        assert self.sales is not None
        quantity, is_scored, blend = _by_month(quantity), is_scored.T, self.tuning.blend
        sizes = Sizes.of(quantity, self.tuning.power)
        score = blend.follow(sizes).log_score(is_scored)
        score += total(sizes.log_jacobian(quantity) * (is_scored & sizes.is_scored))
        # Products that have stopped must not sway the choice, even through the chance of a sale.
        if (is_scored & ~sizes.is_seen).any():
            first = int(is_scored.any(axis=1).argmax())
            chance = self.sales.chances(quantity, slice(first, -1))
            of_outcome = np.where(sizes.is_seen[first:], chance, 1 - chance + 1e-9)
            score += total(np.log(of_outcome) * is_scored[first:])
        return np.asarray(-score / total(is_scored))

    def fit(self, quantity: Floats) -> tuple[Fitted, Residuals]:
        assert self.tuning is not None
        assert self.sales is not None
        if len(quantity) == 1:  # alone, a row's sums would be taken in another order
            fitted, residuals = self.fit(np.repeat(quantity, 2, axis=0))
            return fitted[:1], residuals[:1]
        history, count = _by_month(quantity), len(quantity)
        sizes = Sizes.of(history, self.tuning.power)
        outlook = self.tuning.blend.follow(sizes).outlook()
        dormancy = Dormancy.of(quantity)
        chance = np.minimum(self.sales.chances(history, slice(-1, None))[0], dormancy.most_chance)
        shift = self.tuning.momentum + self.tuning.comeback * sizes.is_after_zero[-1]
        level = sizes.origin + sizes.unit * (outlook.level + shift * np.sqrt(outlook.variance))
        centres = level + sizes.unit * outlook.offsets
        degrees = np.maximum(outlook.degrees_of_freedom, _FEWEST_DEGREES)
        forecast = _forecast(sizes, chance, centres[0], np.sqrt(outlook.variance), degrees)

        months = count_by_row(~np.isnan(quantity))
        has_off_season = dormancy.has_off_season
        year = Year(
            is_seasonal=has_off_season | (self.tuning.blend.season is not None),
            level=level,
            centres=centres.T,
            sale_chance=np.where(has_off_season, sizes.is_seen[-12:].mean(axis=0), chance),
        )
        effective_months = outlook.risk / outlook.doubt
        fitted = Fitted(
            model=np.full(count, self.code),
            months=months,
            average_demand=sizes.volume / months,
            forecast=forecast,
            fit=DemandFit(
                centres[0], sizes.unit * np.sqrt(outlook.risk), effective_months, degrees
            ),
            sale_months=self.sales.months_behind(history, chance),
            most_effective_months=np.maximum(
                outlook.risk / np.maximum(outlook.least_doubt, 1e-9 * outlook.risk),
                effective_months,
            ),
            year=year,
            has_trend=np.ones(count, dtype=bool),
            coefficients=_in_terms(year, sizes.unit * outlook.slope, sizes.power),
        )
        errors = outlook.errors - ratio(total(outlook.errors), total(sizes.is_scored))
        values = np.where(sizes.is_scored, errors, np.nan).T.astype(float, order="C")
        # What a product sold before it stopped hardly bears on its chance.
        failures = _failures(sizes, outlook) * ~dormancy.is_discontinued
        return fitted, Residuals(values, sizes.step, failures)

    def correlation(self, fitted: Fitted, lag1: Floats, quantity: Floats) -> CorrelationEstimate:
        has_sold = (quantity > 0) | (quantity < 0)
        pairs = count_by_row(has_sold[:, 1:] & has_sold[:, :-1])
        return CorrelationEstimate(lag1 + 1 / fitted.months, 1 / (pairs + 1e-3))

    def widened(
        self, fitted: Fitted, allowance: Allowance, quantity: Floats, scaled_target: Floats
    ) -> DemandFit:
        fit, correlation = fitted.fit, allowance.correlation
        return replace(
            fit,
            effective_months=fit.effective_months * (1 - correlation) / (1 + correlation),
            degrees_of_freedom=fit.degrees_of_freedom * (1 - correlation**2) / (1 + correlation**2),
        ).with_more_variance(allowance.season_chance * _HIDDEN_SEASON)


def _by_month(quantity: Floats) -> Floats:
    return np.ascontiguousarray(quantity.T)


def _forecast(
    sizes: Sizes, chance: Floats, centre: Floats, sd: Floats, degrees: Floats
) -> Forecast:
    spread = sizes.unit * sd
    shape = Forecast(
        centre, spread, chance, sizes.power, centre, spread, degrees, sizes.is_whole, chance**0
    )
    mean, sd = shape.moments()
    # A size that is all but sure still has an sd to divide by.
    sd = np.maximum(sd, 1e-9 * scales.from_scale(sizes.origin, sizes.power))
    return replace(
        shape,
        mean=np.where(sizes.is_signed, centre, mean),
        sd=np.where(sizes.is_signed, spread, sd),
    )


def _in_terms(year: Year, slope: Floats, power: Floats) -> Floats:
    """The level, the slope and the two yearly waves nearest to the coming year's sizes."""
    months = scales.from_scale(year.centres.T, power) * year.sale_chance
    waves = regressors(np.arange(12)) / 6
    terms = total(waves[:, :, None] * months[:, None, :])
    terms[TERMS.index("level")] /= 2
    rise = scales.from_scale(year.level + slope, power) - scales.from_scale(year.level, power)
    terms[TERMS.index("slope")] = rise * year.sale_chance
    return np.ascontiguousarray(terms.T)


def _failures(sizes: Sizes, outlook: Outlook) -> Ints:
    """Each recent error is judged by the errors before it."""
    recent = slice(-13, -1) if len(sizes.value) > 12 else slice(0, -1)
    count, squares = sums_before(sizes.is_scored)[recent], sums_before(outlook.errors**2)[recent]
    sd = np.sqrt(ratio(squares, count) + sizes.step**2 / 12 + 1e-30)
    is_miss = np.abs(outlook.errors[-12:]) > sd * scales.t_at(_MISS_SCORE, np.maximum(count, 1))
    has_failed = (is_miss & (count >= FEWEST_SALES)).sum(axis=0) >= _MOST_MISSES
    return np.select(
        [sizes.is_seen.sum(axis=0) < FEWEST_SALES, has_failed],
        [int(Failure.TOO_FEW_SALES), int(Failure.FORECASTS_FAILED)],
    )
