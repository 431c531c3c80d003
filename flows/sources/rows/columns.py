"""Finding the columns beside product, date and quantity that bear on a table's rows."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import chain

from ...settings.inputs import InputSettings
from .. import vocabulary as words
from ..layouts.header import Header
from ..layouts.layout import Layout
from . import headings
from .conditions import Condition, conditions_in
from .money import MoneyColumns, money_columns, price_beside_takings
from .returns import gross_columns, returns_columns
from .stock import StockColumns, stock_columns
from .tellers import Teller, tellers_in
from .units import unit_columns


@dataclass(frozen=True)
class SideColumns:
    """Each is a position in the header, or None where the table has no such column."""

    conditions: list[Condition]
    tellers: list[Teller]  # of statuses and types
    transaction: int | None = None
    returns: tuple[list[int], ...] = ()  # each has a column for each of quantities
    inflow: int | None = None  # of a ledger whose quantity column holds only what went out
    unit: int | None = None
    unit_factor: int | None = None
    stock: StockColumns = StockColumns()  # noqa: RUF009
    money: MoneyColumns = MoneyColumns()  # noqa: RUF009
    name: int | None = None
    group: int | None = None
    gross: tuple[int, ...] = ()  # counts of which the quantity may be what is left after returns
    amount: int | None = None  # of a receipt's line, for its sign
    divisor: int | None = None  # the unit price, where the quantity may be revenue

    @property
    def labels(self) -> list[int]:
        """The columns whose values decide whether a row counts."""
        return [each.at for each in self.conditions] + [each.at for each in self.tellers]

    @property
    def all(self) -> list[int]:
        found = [self.transaction, self.inflow, self.unit, self.unit_factor, self.name, self.group]
        found += [self.amount, self.divisor, *self.stock, *self.money]
        found += chain(self.labels, self.gross, *self.returns)
        return sorted({at for at in found if at is not None})


def side_columns(
    layout: Layout, settings: InputSettings, *, describes: bool, has_catalog: bool
) -> SideColumns:
    """With `describes`, also those that stand in for a catalog."""
    header = layout.header
    free = [at for at, name in enumerate(header.names) if name and at not in layout.columns]
    conditions = conditions_in(header, settings.where or ())
    name = group = None
    if describes and layout.ids:
        name = _name(header, layout, None if has_catalog else settings.name_column)
    has_groups = not has_catalog or header.having({words.header_key(settings.group_by or "")})
    if settings.group_by and describes and has_groups:
        group = header.named(settings.group_by, "group_by")
    unit, factor = unit_columns(header, free)
    money = money_columns(header, free, settings) if describes else MoneyColumns()
    returns = returns_columns(layout, free, settings)
    tellers = tellers_in(header, [at for at in free if [at] not in returns])
    sides = SideColumns(
        conditions, tellers, returns=returns, unit=unit, money=money, name=name, group=group
    )
    if layout.is_wide:  # whose amounts are not those of one month
        return replace(sides, money=money._replace(revenue=None))
    transaction = _transaction(header, free)
    amounts = headings.NET_AMOUNTS | headings.LINE_AMOUNTS | words.keys("amount, Betrag, montant")
    is_outflow = any(header.keys[at] in words.OUT_QUANTITIES for at in layout.quantities)
    return replace(
        sides,
        transaction=transaction,
        inflow=_first(header, words.IN_QUANTITIES, free) if is_outflow else None,
        unit_factor=factor,
        stock=stock_columns(header, free, settings),
        gross=gross_columns(layout, returns[0][0], free) if returns else (),
        amount=None if transaction is None or returns else _first(header, amounts, free),
        divisor=price_beside_takings(layout, free, settings),
    )


def _transaction(header: Header, free: list[int]) -> int | None:
    """The column that numbers orders or receipts. Shopify calls it Name, and writes #1001."""
    numbered = [at for at in free if re.search(r"\d", "".join(header.sample(at)))]
    numbered = [at for at in numbered if len(set(header.sample(at))) > 1]
    hashed = [at for at in numbered if re.fullmatch(r"#\w*\d+", header.sample(at)[0])]
    if header.having({"lineitemquantity"}):
        hashed = [at for at in numbered if header.keys[at] == "name"]
    roles = (words.TRANSACTION.likely, words.TRANSACTION.possible, headings.LINE_IDS)
    found = (_first(header, keys, numbered) for keys in roles)
    return next((at for at in (*hashed, *found) if at is not None), None)


def _name(header: Header, layout: Layout, given: str | None) -> int | None:
    if given:
        return header.named(given, "name_column")
    free = [at for at in range(len(header.names)) if at not in layout.columns and header.sample(at)]
    if _transaction(header, free) is not None:  # where a bare "Name" is the customer or the order
        free = [at for at in free if header.keys[at] != "name"]
    tiers = (words.LAST_RESORT_IDS[0], words.NAME.likely, words.NAME.possible)
    found = (_first(header, keys, free) for keys in tiers)
    return next((at for at in found if at is not None), None)


def _first(header: Header, keys: Iterable[str], among: list[int]) -> int | None:
    return next((at for at in header.having(keys) if at in among), None)
