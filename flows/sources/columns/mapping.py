"""Which column has which role. All that follows from it is mechanical."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from ...base.wording import listed
from ..findings import quoted, quoted_list
from ..values.status_words import Meaning

Columns = tuple[int, ...]
Per = Literal["unit", "line", "order"]
Layout = Literal["long", "grouped", "dates across", "products across"]

ONE_UNIT_A_ROW = "none"  # as the quantity's column


def option_name(headings: Sequence[str], at: int) -> str:
    """A column as an option would name it."""
    is_own = headings[at] and headings.count(headings[at]) == 1
    return headings[at] if is_own else f"column {at + 1}"


class Rate(NamedTuple):
    """A discount that is still to come off an amount, or a tax that it includes."""

    at: int
    scale: float  # 0.01 for per cent
    is_tax: bool = False


class MoneyColumn(NamedTuple):
    at: int
    per: Per = "unit"
    scale: float = 1.0  # 0.01 for cents
    is_after_returns: bool = False
    less: Columns = ()  # each line's discount or tax, where the amount includes it
    rates: tuple[Rate, ...] = ()

    @property
    def deductions(self) -> Columns:
        return (*self.less, *(each.at for each in self.rates))


class Stock(NamedTuple):
    sold_out: int | None = None
    offered: int | None = None  # before the sales
    received: int | None = None  # beside an opening stock
    left: int | None = None  # after the sales


class StatusColumn(NamedTuple):
    """It may say whether a row is a sale."""

    at: int
    # What its heading promises. An "other" one has to prove itself by its values.
    heading: Literal["status", "type", "bare type", "other"]
    flag: Meaning | None = None  # what a yes means, in a column of yes and no

    @property
    def is_type(self) -> bool:
        return self.heading != "status" and not self.flag


class Condition(NamedTuple):
    """All that --where asks of one column."""

    at: int
    wanted: frozenset[str]  # any one of them will do; if there are none, anything will
    unwanted: frozenset[str]


@dataclass(frozen=True)
class Mapping:
    """Columns go by their positions among the headings. It holds no cells, and can be pickled."""

    headings: tuple[str, ...]
    layout: Layout = "long"  # in a grouped table each product's name heads its rows
    product: Columns = ()  # none where the products are across
    date: Columns = ()  # or a year and its month, week or day; none if the table's name has it
    year: str | None = None  # of all the dates, if they name none
    quantity: Columns = ()  # none if each row is one unit
    divisor: int | None = None  # the unit price, where the quantity's column holds takings
    is_priced_by_catalog: bool = False  # it holds takings, and there is no such column
    time: int | None = None  # of the day, where the date's column has none
    spare_ids: Columns = ()  # name the product where its id is blank
    name: int | None = None
    group: int | None = None
    location: int | None = None
    order: int | None = None  # numbers orders or receipts
    line: int | None = None  # rows that agree in it, and in what was sold, are one line
    kinds_of_goods: Columns = ()  # tell fees and vouchers from goods
    conditions: tuple[Condition, ...] = ()
    statuses: tuple[StatusColumn, ...] = ()
    returns: tuple[Columns, ...] = ()  # each has a column for each of the quantity's
    signed_amount: int | None = None  # negative on a refund's line
    inflow: int | None = None  # of a ledger whose quantity's column holds only what went out
    unit: int | None = None
    unit_factor: int | None = None
    stock: Stock = Stock()  # noqa: RUF009
    price: MoneyColumn | None = None
    cost: MoneyColumn | None = None
    currency: int | None = None

    @property
    def is_wide(self) -> bool:
        return self.layout.endswith("across")

    @property
    def holds_takings(self) -> bool:
        return self.divisor is not None or self.is_priced_by_catalog

    @property
    def essentials(self) -> Columns:
        return (*self.product, *self.date, *self.quantity)

    @property
    def beside(self) -> list[int]:
        """The other columns that have a role."""
        return sorted({at for _, columns in self._further_roles() for at in columns})

    @property
    def is_tidy(self) -> bool:
        names = [self.headings[at] for at in self.essentials]
        is_standard = names in (["product_id", each, "quantity"] for each in ("month", "date"))
        return is_standard and sum(map(bool, self.headings)) == len(names)

    def name_of(self, at: int) -> str:
        return option_name(self.headings, at)

    def roles(self) -> list[tuple[str, Columns]]:
        spread = {"dates across": "dates", "products across": "products"}.get(self.layout)
        quantities = "takings" if self.holds_takings else "quantities"
        essentials = [
            ("product ids", self.product),
            ("years" if self.layout == "dates across" else "dates", self.date),
            (spread or quantities, self.quantity),
        ]
        return [(role, at) for role, at in (*essentials, *self._further_roles()) if at]

    def unused(self) -> list[int]:
        used = {*self.essentials, *self.beside}
        return [at for at, heading in enumerate(self.headings) if heading and at not in used]

    def titles(self, columns: Columns) -> str:
        names = [quoted(self.name_of(at)) for at in columns]
        if self.is_wide and len(columns) > 2:
            return f"{len(names):,} columns, {names[0]} to {names[-1]}"
        return listed(names, most=6)

    def settings(self) -> dict[str, str]:
        """The options that would choose the same products, dates and quantities."""
        names = {"id_column": self.product * (not self.spare_ids)}
        if len(self.date) == 1 and self.layout != "dates across":
            names["date_column"] = self.date
        else:
            names |= {"year_column": self.date[:1], "month_column": self.date[1:2]}
        if not self.is_wide:
            names["revenue_column" if self.holds_takings else "quantity_column"] = self.quantity
        found = {key: ",".join(map(self.name_of, at)) for key, at in names.items() if at}
        return found if self.quantity else found | {"quantity_column": ONE_UNIT_A_ROW}

    def __str__(self) -> str:
        parts = [f"{role} from {self.titles(columns)}" for role, columns in self.roles()]
        if self.layout == "grouped":
            parts[0] = parts[0].replace(" from ", " from the headings in ", 1)
        if self.year:
            parts.append(f"all in {self.year}")
        if not self.quantity:
            parts.append("one unit a row")
        unused = [self.headings[at] for at in self.unused()]
        return ", ".join(parts) + f". Not used: {quoted_list(unused, most=8)}" * bool(unused)

    def _further_roles(self) -> Iterator[tuple[str, Columns]]:
        def filled(*columns: int | None) -> Columns:
            return tuple(dict.fromkeys(at for at in columns if at is not None))

        yield "the price of a unit", filled(self.divisor)
        for what, money in (("price", self.price), ("cost", self.cost)):
            if money and money.at != self.divisor:
                cents = " in cents" * (money.scale != 1)
                yield f"the {what} of each {money.per}{cents}", (money.at,)
                yield "what is taken off it", money.deductions
        yield "times", filled(self.time)
        yield "names", filled(self.name, *self.spare_ids)
        yield "peer groups", filled(self.group)
        yield "locations", filled(self.location)
        yield "order numbers", filled(self.order)
        yield "line ids", filled(self.line)
        yield "kinds of goods", self.kinds_of_goods
        yield "statuses", filled(*(each.at for each in self.statuses))
        yield "--where", filled(*(each.at for each in self.conditions))
        yield "returns", filled(*(at for each in self.returns for at in each), self.signed_amount)
        yield "deliveries", filled(self.inflow)
        yield "units of measure", filled(self.unit, self.unit_factor)
        yield "what sold out", filled(self.stock.sold_out)
        yield "stock", filled(*self.stock[1:])
        yield "the currency", filled(self.currency)
