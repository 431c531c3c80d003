"""A small synthetic shop's sales, saved in whatever form a test of the sources asks for."""

import tomllib

import numpy as np

from shelfrank.flows import InputError
from shelfrank.flows.base.months import month_label
from shelfrank.flows.settings import Settings
from shelfrank.flows.sources import read_inputs

MONTHS = [(2023 + (10 + step) // 12, (10 + step) % 12 + 1) for step in range(14)]
SALES = {
    "00123": [950 + 37 * step for step in range(14)],
    "Bagel": [20.5 + step % 3 for step in range(14)],
    "Crème": [12_000 + 250.25 * step for step in range(14)],
}
CATALOG = "product_id,price,cost\n00123,4,1\nBagel,2.5,1.25\nCrème,1200.5,300\n"


def rows(date=lambda year, month: f"{year}-{month:02d}", number=str):
    return [
        [product, date(*month), number(quantity)]
        for product, history in SALES.items()
        for month, quantity in zip(MONTHS, history, strict=True)
    ]


def text(body=None, header=("product_id", "month", "quantity"), delimiter=",", end="\n"):
    def cell(value):
        return f'"{value}"' if delimiter in str(value) else str(value)

    table = [header, *(rows() if body is None else body)]
    return "".join(delimiter.join(map(cell, row)) + end for row in table)


def save(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def read(folder, demand, catalog=CATALOG, **options):
    """Each input is the content of a file, or a path."""
    places = {
        name: save(folder / f"{name}.csv", given) if isinstance(given, str | bytes) else given
        for name, given in (("demand", demand), ("catalog", catalog))
    }
    return read_inputs(Settings(**places, **options))


def proposal_in(error):
    """The settings that a message offers for shelfrank.toml."""
    return tomllib.loads(str(error).partition("shelfrank.toml:")[2].partition("or to the")[0])


def with_proposal(reading):
    """What is read at once, or after one refusal whose settings are pasted."""
    try:
        return reading()
    except InputError as error:
        return reading(**proposal_in(error))


def nonsense(count, rng):
    return [
        f"zq{''.join(rng.choice(list('bfgjkwxz'), 5))}{'abcdefghijklmnopqrstuvwxyz'[n]}"
        for n in range(count)
    ]


def catalog_of(*ids):
    return "product_id,price,cost\n" + "".join(f"{each},4,1\n" for each in ids)


def histories(inputs):
    """Each product's months, with None for those that say nothing."""
    months = np.where(np.isnan(inputs.panel.quantity), None, inputs.panel.quantity).tolist()
    return dict(zip(inputs.catalog.product_id.to_pylist(), months, strict=True))


def span(inputs):
    return month_label(inputs.panel.first_month), month_label(inputs.panel.last_month)


def assert_is_the_shop(inputs):
    assert span(inputs) == ("2023-11", "2024-12")
    assert histories(inputs) == SALES


def notices(inputs):
    return "\n".join(inputs.notices)
