"""The settings that say where the inputs are and how to read them."""

from dataclasses import dataclass

from .option import choice, option, text


@dataclass(frozen=True, kw_only=True)
class InputSettings:
    demand: str | None = option(
        None, text, "SOURCE", "Demand: a file, glob, folder or database URL.", is_location=True
    )
    catalog: str | None = option(
        None, text, "SOURCE", "Catalog: a file, glob, folder or database URL.", is_location=True
    )
    group_by: str | None = option(
        None, text, "COLUMN", "A catalog column. Products compete only within its values."
    )
    missing: str = choice(
        "zero", ("zero", "skip"), "What a month without a row means, after a product's first."
    )
