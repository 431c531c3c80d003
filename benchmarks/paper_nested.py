"""The paper's nested integrals as it writes them, through scipy.integrate.

It shares no code with shelfrank. The tests check the fast code against it, and the benchmark
times it. To keep that race fair it uses plain floats, finite limits and a close first bracket.
"""

import math

from scipy.integrate import quad
from scipy.optimize import brentq


def normal_cdf(x):
    return math.erfc(-x / math.sqrt(2)) / 2


def shortfall(index, omega):
    """1 − AC, from Eq. 4."""
    if math.isinf(omega):
        return normal_cdf(-index)
    m = math.tanh(omega / 2) / 2
    g = m * index + math.sqrt((m * index) ** 2 + m * omega)
    return normal_cdf(-g - omega / (2 * g)) + normal_cdf(-g + omega / (2 * g))


def convert(index, omega_from, omega_to):
    wanted = shortfall(index, omega_from)
    return brentq(lambda x: shortfall(x, omega_to) - wanted, -30, 200)


def estimate_density(r, index, n, tolerance=1e-10):
    """f_R of section 3.4."""
    half = (n - 1) / 2
    b = math.exp(math.lgamma(half) - math.lgamma(half - 0.5)) / math.sqrt(half)
    constant = math.log(math.sqrt(2 * n / math.pi) / b) + half * math.log(half) - math.lgamma(half)

    def integrand(v):
        spread = (v * r - b * index) ** 2 * n / b**2 + (n - 1) * v * v
        return math.exp(constant + (n - 1) * math.log(v) - spread / 2)

    reach = 7 / math.sqrt(2 * n)
    return quad(integrand, max(1 - reach, 0), 1 + reach, epsabs=tolerance, epsrel=tolerance)[0]


def statistic_cdf(w, n_a, n_b, omega_a, omega_b, converted_a, index_b, tolerance=1e-5):
    """F_W of section 4, for histories of 30 months or more."""
    index_a = convert(converted_a, omega_b, omega_a)
    accuracy = {"epsabs": tolerance, "epsrel": tolerance}

    def limits(index, n):
        sd = math.sqrt((1 + index**2 / 2) / n)
        return index - 5 * sd, index + 9 * sd

    def given(r_b):
        low, high = limits(index_a, n_a)
        high = min(max(convert(w + r_b, omega_b, omega_a), low), high)
        below = quad(estimate_density, low, high, (index_a, n_a, tolerance), **accuracy)[0]
        return below * estimate_density(r_b, index_b, n_b, tolerance)

    return quad(given, *limits(index_b, n_b), **accuracy)[0]


def critical_value(n_a, n_b, omega_a, omega_b, alpha, min_index, delta):
    def miss(w):
        cdf = statistic_cdf(w, n_a, n_b, omega_a, omega_b, min_index + delta, min_index)
        return cdf - (1 - alpha)

    sd = math.sqrt((1 + (min_index + delta) ** 2 / 2) * (1 / n_a + 1 / n_b))
    return brentq(miss, delta + sd, delta + 2.5 * sd, xtol=1e-5)
