"""The settings that say where the inputs are and how to read them."""

import codecs
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypedDict

from . import supply
from .option import Parser, choice, not_negative, option, switch, text, time_zone

DELIMITERS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": " "}
DECIMAL_MARKS = {"point": ".", "comma": ","}
DATE_ORDERS = {"day-first": "dmy", "month-first": "mdy", "year-first": "ymd"}


def _named(names: dict[str, str]) -> Parser:
    """Takes a name, or what it stands for."""

    def parse(value: object) -> str:
        for name, meaning in names.items():
            if value in (name, meaning):
                return name
        raise ValueError(f"choose one of {', '.join(names)}")

    return parse


def _date_format(value: object) -> str:
    if "%" in text(value):
        if not any(year in text(value) for year in ("%Y", "%y", "%G")):
            raise ValueError("a pattern needs the year, as %Y or %y")
        return text(value)
    letters = "".join(dict.fromkeys(filter(str.isalpha, text(value).lower())))  # DD/MM/YYYY
    try:
        return str(_named(DATE_ORDERS)(value if value in DATE_ORDERS else letters))
    except ValueError as error:
        raise ValueError(f"{error}, or give a pattern such as %d/%m/%Y") from None


def _encoding(value: object) -> str:
    try:
        "".encode(text(value))  # refuses codecs that are not for text
        return codecs.lookup(text(value)).name
    except LookupError:
        raise ValueError("give an encoding's name, such as cp1252, cp1251 or gbk") from None


def _names(value: object) -> str:
    return ",".join(map(text, value)) if isinstance(value, list | tuple) else text(value)


def _margin(value: object) -> float:
    written = str(value).strip().replace(",", ".")
    try:
        share = float(written.removesuffix("%")) / (100 if written.endswith("%") else 1)
    except ValueError:
        share = 0.0
    if not 0 < share < 1:
        raise ValueError("give a share of the price between 0 and 100%, such as 65% or 0.65")
    return share


def _currency(value: object) -> str:
    name = text(value).strip()
    if not re.fullmatch(r"[^\d\s\x00-\x1f<>&\"=@+-]{1,5}", name):
        raise ValueError("give a code or a sign, such as EUR or €")
    return name.upper() if re.fullmatch("[A-Za-z]{3}", name) else name


def _time_of_day(value: object) -> str:
    if not (found := re.fullmatch(r"([01]?\d|2[0-3])(?::([0-5]\d)(?::00)?)?", str(value).strip())):
        raise ValueError("give a time of day, such as 04:00")
    return f"{int(found[1]):02d}:{found[2] or '00'}"


def _holidays(value: object) -> str:
    from ..base.days import public_holidays  # it imports NumPy, which --help does without

    code = text(value).strip().upper().replace("_", "-")
    public_holidays(code, years=())
    return code


def _texts(value: object) -> tuple[str, ...] | None:
    return tuple(map(text, value if isinstance(value, list | tuple) else [value])) or None


def _conditions(value: object) -> tuple[str, ...] | None:
    conditions = _texts(value) or ()
    if not all(re.fullmatch(r"\s*[^=!\s][^=]*=.*", each, re.DOTALL) for each in conditions):
        raise ValueError("write COLUMN=VALUE or COLUMN!=VALUE, such as Status=Paid")
    return conditions or None


def _column(help: str) -> Any:
    return option(None, text, "COLUMN", help)


@dataclass(frozen=True, kw_only=True)
class InputSettings:
    demand: str | None = option(
        None, text, "SOURCE", "Demand: a file, glob, folder, database URL or -.", is_path=True
    )
    catalog: str | None = option(
        None, text, "SOURCE", "Catalog: a file, glob, folder, database URL or -.", is_path=True
    )
    group_by: str | None = _column(
        "A column of the catalog or, without one, of the sales. Products compete within its values."
    )
    location_column: str | None = _column(
        "The sales' column of shops, to plan and rank each by itself. Without it they are added up."
    )
    missing: str = choice(
        "zero", ("zero", "skip"), "What a month without a row means, after a product's first."
    )
    thin_months: str = choice(
        "skip",
        ("skip", "keep"),
        "What to do with a month or day when the whole catalog sold nothing, or far too little.",
    )

    selling_period: str = choice(
        "month",
        ("month", "week", "day"),
        "How long stock stays saleable, where the catalog does not say.",
    )
    shelf_life: int | str | None = option(
        None,
        supply.shelf_life,
        "DAYS|none",
        "Days on which a delivery can be sold, its first included. What is left is kept for later.",
    )
    lead_time: int = option(0, supply.lead_time, "DAYS", "Days from an order to the shelf.")
    delivery_days: str | None = option(
        None, supply.delivery_days, "WEEKDAYS", "As in Mon,Thu. By default every open day."
    )
    holding_cost: float = option(
        0.0, not_negative, "AMOUNT", "The cost of one unit left at the end of one day."
    )
    freshest_first: bool = option(False, switch, "", "Customers take the freshest, not the oldest.")
    on_hand: str | None = option(
        None, text, "SOURCE", "For `orders`: the stock that is there or on order.", is_path=True
    )
    events: str | None = option(
        None, text, "SOURCE", "Promotions and holidays, past and coming.", is_path=True
    )
    holidays: str | None = option(
        None,
        _holidays,
        "CODE",
        "Take a country's or region's public holidays as events: FR, DE-BY.",
    )
    margin: float | None = option(
        None, _margin, "SHARE", "Margin as a share of the price, as in 65%, where no cost is given."
    )
    unlisted: str = choice(
        "skip",
        ("skip", "keep"),
        "What to do with products that the catalog lacks. With keep, the sales give their prices.",
    )
    currency: str | None = option(
        None, _currency, "CODE", "The currency's code or sign, where the inputs name none."
    )
    where: tuple[str, ...] | None = option(
        None,
        _conditions,
        "COLUMN=VALUE",
        "Count only the demand rows with this value, or with != those without. Repeatable.",
        is_repeatable=True,
    )
    timezone: str | None = option(
        None, time_zone, "ZONE", "The shop's time zone, for timestamps that carry a zone."
    )
    day_starts: str = option(
        "00:00", _time_of_day, "HH:MM", "Sales before this time count for the day before."
    )

    sheet: str | None = option(None, text, "NAME", "The workbook's sheet that holds the demand.")
    catalog_sheet: str | None = option(None, text, "NAME", "The sheet that holds the catalog.")
    demand_table: str | None = option(None, text, "NAME", "The database's demand table or view.")
    catalog_table: str | None = option(None, text, "NAME", "The database's catalog table or view.")
    demand_query: str | None = option(None, text, "SQL", "A query that returns the demand.")
    catalog_query: str | None = option(None, text, "SQL", "A query that returns the catalog.")
    events_table: str | None = option(None, text, "NAME", "The database's events table or view.")
    events_query: str | None = option(None, text, "SQL", "A query that returns the events.")
    on_hand_table: str | None = option(None, text, "NAME", "The database's table of stock on hand.")
    on_hand_query: str | None = option(None, text, "SQL", "A query that returns the stock on hand.")

    id_column: str | None = option(
        None, _names, "COLUMNS", "The product id's column, or several with commas between."
    )
    date_column: str | None = _column("The demand's date, week or month.")
    year_column: str | None = _column("The year's column, or the year, if the dates name none.")
    month_column: str | None = _column("The month, where year and month are two columns.")
    quantity_column: str | None = _column("The units sold, or none if each row is one unit.")
    stock_column: str | None = _column("The units that were there to sell.")
    sold_out_column: str | None = _column("Whether the product sold out in that period.")
    returns_column: str | None = _column("The units returned, to be taken off the units sold.")
    revenue_column: str | None = _column("What each line of the demand was sold for, in all.")
    line_column: str | None = _column("A line's id, where a join has repeated lines.")
    ignore_column: tuple[str, ...] | None = option(
        None,
        _texts,
        "COLUMN",
        "Read the demand as if it lacked this column. Repeatable.",
        is_repeatable=True,
    )
    catalog_id_column: str | None = option(
        None, _names, "COLUMNS", "The catalog's id columns, if they differ from --id-column."
    )
    name_column: str | None = _column("The product's name.")
    price_column: str | None = _column("The price per unit.")
    cost_column: str | None = _column("The cost per unit.")
    disposal_cost_column: str | None = _column("The catalog's cost of a unit left over.")
    shortage_cost_column: str | None = _column("The catalog's cost of a unit short.")
    target_profit_column: str | None = _column("The catalog's monthly target profit.")

    encoding: str | None = option(
        None, _encoding, "NAME", "The code page of text files that are not Unicode."
    )
    delimiter: str | None = option(
        None, _named(DELIMITERS), "|".join(DELIMITERS), "What separates the demand's columns."
    )
    decimal: str | None = option(
        None, _named(DECIMAL_MARKS), "point|comma", "The decimal mark, where a file leaves it open."
    )
    date_format: str | None = option(
        None, _date_format, "FORMAT", "day-first, month-first, year-first, or as in %d/%m/%Y."
    )
    week_date: str | None = choice(
        None, ("start", "end"), "Which day dates a weekly row. By default as its header says."
    )
    overlap: str = choice(
        "refuse", ("refuse", "sum", "last"), "What to do when files differ on one product and date."
    )


StrPath = str | os.PathLike[str]


class InputOptions(TypedDict, total=False):
    """`InputSettings` as the keywords of a Python call. None is the same as leaving one out."""

    group_by: str | None
    location_column: str | None
    missing: Literal["zero", "skip"] | None
    thin_months: Literal["skip", "keep"] | None
    selling_period: Literal["month", "week", "day"] | None
    shelf_life: int | str | None
    lead_time: int | str | None
    delivery_days: str | Sequence[str] | None
    holding_cost: float | None
    freshest_first: bool | None
    on_hand: object  # a path, a URL or a table in memory
    events: object  # a path, a URL or a table in memory
    holidays: str | None
    margin: float | str | None
    unlisted: Literal["skip", "keep"] | None
    currency: str | None
    where: str | Sequence[str] | None
    timezone: str | None
    day_starts: str | None
    sheet: str | None
    catalog_sheet: str | None
    demand_table: str | None
    catalog_table: str | None
    demand_query: str | None
    catalog_query: str | None
    events_table: str | None
    events_query: str | None
    on_hand_table: str | None
    on_hand_query: str | None
    id_column: str | Sequence[str] | None
    catalog_id_column: str | Sequence[str] | None
    date_column: str | None
    year_column: str | None
    month_column: str | None
    quantity_column: str | None
    stock_column: str | None
    sold_out_column: str | None
    returns_column: str | None
    revenue_column: str | None
    line_column: str | None
    ignore_column: str | Sequence[str] | None
    name_column: str | None
    price_column: str | None
    cost_column: str | None
    disposal_cost_column: str | None
    shortage_cost_column: str | None
    target_profit_column: str | None
    encoding: str | None
    delimiter: str | None
    decimal: str | None
    date_format: str | None
    week_date: Literal["start", "end"] | None
    overlap: Literal["refuse", "sum", "last"] | None
