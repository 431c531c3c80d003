"""Tills that write a row for each unit sold, and so no quantity."""

import re
from collections import defaultdict

from .. import vocabulary as words
from ..values.date_spellings import TIME_OF_DAY
from .header import Header

_LABELS = re.compile(r".*(?:id|no|nr|number|code|zip|phone)|till|register|table|store|shop")
_MONEY = words.MONEY_HEADERS | words.keys("money, total, gross sales, net sales, tax, vat")
_WIDEST_PRICES = 1.6  # a product's dearest row over its cheapest; two units would cost double


def is_one_unit_a_row(header: Header, ids: list[int], dates: list[int]) -> bool:
    """Whether the rows are single sales, and no column could be a quantity by another name."""
    if not dates:
        return False
    journal = words.TRANSACTION.likely | words.TRANSACTION.possible | words.TIMES
    calendar = words.CALENDAR | words.YEAR.likely | words.MONTH.likely | words.DAY.likely
    products = header.first_cells(ids[0])
    others = [at for at in range(len(header.names)) if at not in ids + dates]
    for at in others:
        key = header.keys[at]
        if key in journal | calendar or _LABELS.fullmatch(key):
            continue
        cells = header.first_cells(at)
        has_figures = any(re.fullmatch(r"\W*\d[\d.,\s]*\D{0,6}", cell) for cell in cells)
        is_money = key in words.PRICE.likely or (key in _MONEY and not "".join(cells).isdigit())
        if has_figures and not (is_money and _is_a_price(cells, products)):
            return False
    sales = list(zip(*map(header.sample, ids + dates), strict=False))
    has_times = any(re.search(TIME_OF_DAY, text) for text in header.sample(dates[0]))
    is_journal = has_times or any(header.keys[at] in journal for at in others)
    return bool(sales) and (is_journal or len(set(sales)) < len(sales))


def _is_a_price(cells: list[str], products: list[str]) -> bool:
    amounts = defaultdict(list)
    for product, cell in zip(products, cells, strict=True):
        if figure := re.search(r"\d+(?:[.,]\d+)?", cell):
            amounts[product].append(float(figure[0].replace(",", ".")))
    is_repeated = any(len(each) > 1 for each in amounts.values())
    return is_repeated and all(max(each) <= _WIDEST_PRICES * min(each) for each in amounts.values())
