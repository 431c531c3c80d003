"""The distribution of the unbiased estimate of I_A from n months (paper, section 3.4).

The estimate is b/√n times a noncentral t with n − 1 degrees of freedom and noncentrality √n·I_A.
"""

import numpy as np
from scipy.special import gammaln, logsumexp

from ..arrays import Floats, Numbers, broadcast
from ..estimate import unbiasing_factor
from ..noncentral_t import tails
from ..numerics.quantiles import quantile_points

_SCORES = np.linspace(-10, 10, 61)
_STEP = 0.4
_AROUND_PEAK = np.arange(-24, 12, _STEP)  # in widths of the peak; its left tail is the long one


def estimate_cdf(estimate: Numbers, index: Numbers, months: Numbers) -> Floats:
    """F_R: the chance of an estimate this low, when the true index is `index`."""
    estimate, index, months = broadcast(estimate, index, months)
    return tails(estimate / _scale(months), months - 1, np.sqrt(months) * index)[0]


def estimate_density(estimate: Numbers, index: Numbers, months: Numbers) -> Floats:
    """f_R, by the paper's integral over v = s/σ, taken in log v around its peak."""
    estimate, index, months = (each[..., None] for each in broadcast(estimate, index, months))
    t, df, noncentrality = estimate / _scale(months), months - 1, np.sqrt(months) * index

    pull, spread = t * noncentrality, df + t * t
    outer = (np.abs(pull) + np.sqrt(pull * pull + 4 * spread * months)) / 2
    peak = np.where(pull >= 0, outer / spread, months / outer)
    width = 1 / np.sqrt(months + spread * peak * peak)
    v = peak * np.exp(width * _AROUND_PEAK)

    log_terms = months * np.log(v) - (df * v * v + (t * v - noncentrality) ** 2) / 2
    log_constant = df / 2 * np.log(df / 2) - gammaln(df / 2) + np.log(2 / np.pi) / 2
    log_weight = np.log(width * _STEP / _scale(months))
    return np.asarray(np.exp(logsumexp(log_terms + log_constant + log_weight, axis=-1)))


def estimate_quantiles(index: Floats, months: Floats) -> tuple[Floats, Floats]:
    """For each product a row of normal scores from about −10 to 10, and the estimate at each."""
    scores, t = quantile_points(months - 1, np.sqrt(months) * index, _SCORES)
    return scores, t * _scale(months)[:, None]


def _scale(months: Floats) -> Floats:
    return np.asarray(unbiasing_factor(months - 1) / np.sqrt(months))
