"""A product's warnings. Each is a code, worded here once for analysts and once for managers.

The analyst's sentence is stored in `warnings`, and may name columns and options. The manager's
stands in the page and the workbook. A code is the name of its flag in lower case.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from enum import IntFlag
from typing import Any

import numpy as np
import pyarrow as pa

from ...core.arrays import Ints
from ...core.checks.failures import HIGH_CV, Failure
from .arrow import from_numpy, from_texts, take


class Caution(IntFlag):
    """Worth a warning, though no check failed. The bits follow those of `Failure`."""

    LOW_SEASON = 1 << 16
    NO_RECENT_SALES = 1 << 17
    SOLD_OUT = 1 << 18
    NEGATIVE_MONTH = 1 << 19
    ZEROS_BEFORE_LAUNCH = 1 << 20
    DISCONTINUED = 1 << 21
    OUT_OF_SEASON = 1 << 22


@dataclass(frozen=True)
class Wording:
    name: str
    for_analysts: str
    for_managers: str | None = None  # None where the analyst's sentence is plain enough
    # For managers too, where the product has a value in each column that it names.
    with_values: str | None = None


WORDINGS = {
    "discontinued": Wording(
        "discontinued",
        "It seems discontinued: its sales have stopped. If it is still on sale, check its id.",
    ),
    "out_of_season": Wording(
        "out of season",
        "It is out of season: it sold nothing at this time of year before, and then came back.",
    ),
    "too_few_sales": Wording(
        "too few sales",
        "It has too few sales to judge, so the estimate is unreliable: go by observed_hit_rate.",
        "It has too few sales to judge, so its figures are rough: go by the months on target.",
    ),
    "forecasts_failed": Wording(
        "failed forecasts",
        "Its model's past forecasts failed, so the estimate is unreliable: go by "
        "observed_hit_rate.",
        "Past forecasts for it were far off, so its figures are rough: go by the months on target.",
    ),
    "intermittent": Wording(
        "intermittent demand",
        "Demand is intermittent, with many zero months, so the estimate is unreliable: go by "
        "observed_hit_rate.",
        "Many months have no sale, so its figures are rough: go by the months on target.",
    ),
    "erratic": Wording(
        "erratic demand",
        "Demand is erratic (cv far above 0.3), so the estimate is unreliable: go by "
        "observed_hit_rate.",
        "Demand is erratic, so its figures are rough: go by the months on target.",
    ),
    "high_cv": Wording(
        f"cv above {HIGH_CV}",
        f"Demand varies widely (cv above {HIGH_CV}): treat the chance and the order as rough.",
        "Demand varies widely: treat the chance and the order as rough.",
    ),
    "not_normal": Wording(
        "demand is not normal",
        "Demand is not normal around its model: look for one-off months in its history.",
        "Some months lie unusually far from the forecast: look for one-offs in its history.",
    ),
    "trend": Wording(
        "a trend",
        "Demand has a trend that its model leaves out: try --model trend or a shorter --window.",
        "Demand has a trend that the forecast leaves out: ask your analyst for a model with one.",
    ),
    "season": Wording(
        "a season",
        "Demand has a season that its model leaves out: try --model trend-season.",
        "Demand has a season that the forecast leaves out: ask your analyst for a model with one.",
    ),
    "correlated": Wording(
        "serial correlation",
        "Months are serially correlated, so the limits are too narrow: use the default method "
        "with --adjust.",
        "Good and bad months come in runs, so the likely range is too narrow: ask your analyst "
        "to allow for that.",
    ),
    "drifting": Wording(
        "a drifting level",
        "Demand drifts more than the limits allow for: try a shorter --window.",
        "Demand drifts more than the likely range allows: ask your analyst to use fewer months.",
    ),
    "low_season": Wording(
        "low season",
        "The coming month is its low season: go by year_round_profitability.",
        "The coming month is its low season: go by the chance over a year.",
    ),
    "no_recent_sales": Wording(
        "no recent sales", "It has had no sales lately: check that it is still on sale."
    ),
    "sold_out": Wording(
        "sold out",
        "It sold out at times, so its sales understate demand: hidden_demand says how much was "
        "added back, if any.",
        "It sold out at times, so its sales understate demand.",
        "It sold out at times, and probably missed {hidden_demand:,.0f} sales in all. The "
        "forecast includes them.",
    ),
    "negative_month": Wording(
        "a negative month", "A month with negative net sales counts as 0: check its returns."
    ),
    "zeros_before_launch": Wording(
        "zeros before launch",
        "Its history opens with months of 0: remove those rows if it was not on sale yet.",
    ),
}
_BITS = {str(flag.name).lower(): int(flag) for kind in (Failure, Caution) for flag in kind}


def codes_of(flags: int) -> list[str]:
    """The codes of `Failure` and `Caution` flags, the weightiest first."""
    return sorted((code for code, bit in _BITS.items() if flags & bit), key=list(WORDINGS).index)


def failure_names(failures: Failure) -> str:
    return ", ".join(WORDINGS[code].name for code in codes_of(failures))


def warning_columns(flags: Ints) -> dict[str, pa.Array]:
    """`warnings` and `warning_codes`. Without a warning they are NULL and an empty list."""
    combinations, places = np.unique(flags, return_inverse=True)
    texts = from_texts([for_analysts(each) for each in combinations.tolist()])
    codes = [codes_of(each) for each in combinations.tolist()]
    lists = pa.ListArray.from_arrays(
        from_numpy(np.cumsum([0, *map(len, codes)], dtype=np.int32)),
        from_texts([code for each in codes for code in each]),
    )
    return {
        "warnings": pa.DictionaryArray.from_arrays(
            from_numpy(places.astype(np.int32), flags != 0), texts
        ),
        "warning_codes": take(lists, places),
    }


def warnings_for_managers(ranking: Mapping[str, Any]) -> str | None:
    """The warnings of a row of `rankings`."""
    codes = ranking["warning_codes"]
    if not codes or not set(codes) <= set(WORDINGS):
        return for_managers(ranking["warnings"] or "") or None
    return " ".join(_for_managers(WORDINGS[code], ranking) for code in codes)


def for_managers(text: str) -> str:
    """For text without codes, as in the first release's records: known sentences are swapped."""
    for wording in WORDINGS.values():
        text = text.replace(wording.for_analysts, _for_managers(wording, {}))
    return text


def for_analysts(flags: int) -> str:
    return " ".join(WORDINGS[code].for_analysts for code in codes_of(flags))


def _for_managers(wording: Wording, values: Mapping[str, Any]) -> str:
    if wording.with_values:
        with suppress(KeyError):
            return wording.with_values.format_map({k: v for k, v in values.items() if v})
    return wording.for_managers or wording.for_analysts
