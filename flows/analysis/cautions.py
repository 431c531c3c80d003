"""Finding what is worth a warning in a product's history, though it fails no check."""

import numpy as np

from ...core.arrays import Bools, Floats, Ints, count_by_row
from ...core.checks.failures import INTERMITTENT_ZERO_SHARE
from ...core.verdict import DISCONTINUED, OUT_OF_SEASON
from ..base.warnings import Caution
from .result import Analysis

_RECENT_MONTHS = 3
_RECENT_MONTHS_IF_INTERMITTENT = 12
_OPENING_ZEROS = 3


def cautions(analysis: Analysis) -> Ints:
    """Each ranked product's `Caution` flags."""
    ranked, panel = analysis.ranked, analysis.screened.panel
    quantity = ranked.products.quantity
    has_sold = quantity[:, -_RECENT_MONTHS_IF_INTERMITTENT:] > 0
    has_sold[ranked.diagnosis.zero_share < INTERMITTENT_ZERO_SHARE, :-_RECENT_MONTHS] = False
    flags = np.where(has_sold.any(axis=1), 0, int(Caution.NO_RECENT_SALES))
    flags[analysis.assessment.is_spared_for_season] |= Caution.LOW_SEASON
    # Either of these says all that the two above would.
    dormancy, verdict = ranked.diagnosis.dormancy, analysis.judgement.verdict[ranked.products.row]
    is_dormant = dormancy.is_discontinued | dormancy.is_out_of_season
    flags[dormancy.is_out_of_season] = Caution.OUT_OF_SEASON
    flags[is_dormant & (verdict == DISCONTINUED)] = Caution.DISCONTINUED
    flags[is_dormant & (verdict == OUT_OF_SEASON)] = Caution.OUT_OF_SEASON
    with_zeros = np.flatnonzero(count_by_row(quantity == 0) >= _OPENING_ZEROS)
    flags[with_zeros[_sells_only_after_zeros(quantity[with_zeros])]] |= Caution.ZEROS_BEFORE_LAUNCH
    for caution, months in (
        (Caution.SOLD_OUT, panel.sold_out),
        (Caution.NEGATIVE_MONTH, panel.was_negative),
    ):
        if months is not None:
            flags[np.any(months[ranked.products.row], axis=1)] |= caution
    return flags


def _sells_only_after_zeros(quantity: Floats) -> Bools:
    """A run of zeros, then regular sales: exports often fill the months before a launch so."""
    first_sale, is_zero = (quantity > 0).argmax(axis=1), quantity == 0
    is_launched = np.arange(quantity.shape[1]) >= first_sale[:, None]
    opening, later = count_by_row(is_zero & ~is_launched), count_by_row(is_zero & is_launched)
    is_regular = later < INTERMITTENT_ZERO_SHARE * (quantity.shape[1] - first_sale)
    return np.asarray((opening >= _OPENING_ZEROS) & is_regular)
