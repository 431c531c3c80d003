"""The catalog's columns on how goods keep and are delivered, and the options that they override.

Catalogs often hold such columns for other ends, so no cell of theirs stops a review.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ....core.arrays import Bools, Floats
from ...base.errors import InputError
from ...base.inputs import SELLING_PERIODS, SUPPLY, Catalog
from ...base.wording import counted
from ...settings import option, supply
from ...settings.inputs import InputSettings
from .. import vocabulary as words
from ..findings import Findings, Problem, quoted
from ..layouts.header import Header
from ..table import RawColumn
from ..values import ids
from .vocabulary import UNSAID

_ROLES = (
    words.role("shelf_life", "shelf life days, shelf life in days"),
    words.role("lead_time", "lead time days, lead time in days"),
    words.role("delivery_days", "delivery day, delivery weekdays"),
    words.role("holding_cost", "holding cost per day"),
    words.role("freshest_first", ""),
    words.role("must_stock", ""),
)
_BLANK = r"(?i)-*|n/?a|null|nan"


def _shelf_life(value: object) -> float:
    try:
        days = supply.shelf_life(value)
    except supply.TooLongError:
        return np.inf
    return np.inf if days == supply.NEVER else float(days)


def _amount(value: object) -> float:
    return float(option.not_negative(str(value).strip("€$£ ").replace(",", ".")))


def _flag(value: object) -> float:
    text = re.sub(r"^([01])\.0$", r"\1", str(value))
    return text.lower() in ("x", "y") or (text.lower() != "n" and option.switch(text))


_AS_NUMBER: dict[str, Callable[[object], float]] = {
    "shelf_life": _shelf_life,
    "lead_time": supply.lead_time,
    "delivery_days": lambda value: supply.weekday_bits(supply.delivery_days(value)),
    "holding_cost": _amount,
    "freshest_first": _flag,
    "must_stock": _flag,
}


def supply_columns(header: Header) -> dict[str, int]:
    return {role.name: at for role in _ROLES for at in header.candidates(role)[:1]}


def read_supply(
    name: str, column: RawColumn, header: Header, at: int, is_product: Bools, findings: Findings
) -> Floats:
    """NaN where a cell is blank or of no use."""
    cells = ids.tidied(column.coded())
    heading = re.search(r"(?i)[(\[]\s*((?:hour|week|month|year)s?)\s*[)\]]", header.names[at])
    values, fixes = np.full(len(cells.texts), np.nan), {}
    for code, text in enumerate(cells.texts.to_pylist()):
        if not re.fullmatch(_BLANK, text):
            unit = heading[1] if heading and text[-1].isdigit() else ""
            try:
                values[code] = _AS_NUMBER[name](text + unit)
            except ValueError as error:
                fixes[code] = error
    if len(rows := np.flatnonzero(np.isin(cells.codes, list(fixes)) & is_product)):
        row = int(rows[0])
        message = f"{header.title(at)} is {quoted(cells[row])}: {fixes[int(cells.codes[row])]}."
        problem = Problem(header.table.place, header.first_row_number + row, message)
        findings.notice(f"{problem} Took {counted(len(rows), 'such cell')} for blank.")
        if name != "shelf_life":
            findings.against_orders.append(problem)
    return np.asarray(values[cells.codes])


def with_supply(
    catalog: Catalog, settings: InputSettings, period: int, findings: Findings
) -> Catalog:
    """With the options where the catalog is silent. `period` is the shortest that the sales allow.

    A product with a shelf life is ordered by that period.
    """
    own = int(np.count_nonzero(~np.isnan(catalog.shelf_life)))
    if SELLING_PERIODS[period] == "month":
        if given := [option.flag_of(name) for name in SUPPLY if getattr(settings, name)]:
            raise InputError(
                f"{given[0]} needs sales by day or by week. Export them so, or leave it out."
            )
        if own:
            findings.notice("The catalog's shelf life is not used: it needs sales by day or week.")
        return replace(catalog, **{name: getattr(catalog, name) * np.nan for name in SUPPLY})

    if own:
        findings.notice(
            f"The catalog's shelf life is used for {counted(own, 'product')}: ordered by the "
            f"{SELLING_PERIODS[period]}, with what is left kept for later. Rename the column if "
            "it means something else."
        )
    columns: dict[str, Any] = {}
    for name in SUPPLY:
        written, chosen = getattr(catalog, name), getattr(settings, name)
        is_open = np.isnan(written) & ((catalog.selling_period == UNSAID) | (name != "shelf_life"))
        default = _AS_NUMBER[name](chosen) if chosen else np.nan
        columns[name] = np.where(is_open, default, written)
    periods = np.where(np.isnan(columns["shelf_life"]), catalog.selling_period, period)
    return replace(catalog, selling_period=periods, **columns)
