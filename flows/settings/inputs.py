"""The settings that say where the inputs are and how to read them."""

import codecs
from dataclasses import dataclass
from typing import Any

from .option import Parser, choice, option, text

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


def _column(help: str) -> Any:
    return option(None, text, "COLUMN", help)


@dataclass(frozen=True, kw_only=True)
class InputSettings:
    demand: str | None = option(
        None, text, "SOURCE", "Demand: a file, glob, folder, database URL or -.", is_location=True
    )
    catalog: str | None = option(
        None, text, "SOURCE", "Catalog: a file, glob, folder, database URL or -.", is_location=True
    )
    group_by: str | None = _column("A catalog column. Products compete only within its values.")
    missing: str = choice(
        "zero", ("zero", "skip"), "What a month without a row means, after a product's first."
    )

    sheet: str | None = option(None, text, "NAME", "The workbook's sheet that holds the demand.")
    catalog_sheet: str | None = option(None, text, "NAME", "The sheet that holds the catalog.")
    demand_table: str | None = option(None, text, "NAME", "The database's demand table or view.")
    catalog_table: str | None = option(None, text, "NAME", "The database's catalog table or view.")
    demand_query: str | None = option(None, text, "SQL", "A query that returns the demand.")
    catalog_query: str | None = option(None, text, "SQL", "A query that returns the catalog.")

    id_column: str | None = option(
        None, _names, "COLUMNS", "The product id's column, or several with commas between."
    )
    date_column: str | None = _column("The demand's date, week or month.")
    year_column: str | None = _column("The year, where year and month are two columns.")
    month_column: str | None = _column("The month, where year and month are two columns.")
    quantity_column: str | None = _column("The units sold.")
    stock_column: str | None = _column("The units that were there to sell.")
    catalog_id_column: str | None = option(
        None, _names, "COLUMNS", "The catalog's id columns, if they differ from --id-column."
    )
    name_column: str | None = _column("The catalog's product name.")
    price_column: str | None = _column("The catalog's price per unit.")
    cost_column: str | None = _column("The catalog's cost per unit.")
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
