"""Where a demand table keeps its products, dates and quantities."""

from dataclasses import dataclass, field

from ...base.wording import counted, listed
from .header import Header


@dataclass(frozen=True)
class Layout:
    """Long, or wide with the dates or the products in the header."""

    header: Header
    quantities: list[int]
    ids: list[int] = field(default_factory=list)  # none if the quantity columns are the products
    dates: list[int] = field(default_factory=list)  # a date; or a year and its month, week or day
    header_dates: list[str] = field(default_factory=list)  # one for each quantity column
    stock: int | None = None
    is_wide: bool = False

    def describe(self) -> str:
        def titles(columns: list[int]) -> str:
            return listed([self.header.title(column) for column in columns], most=5)

        first, last = (self.header.title(self.quantities[end]) for end in (0, -1))
        spread = f"{counted(len(self.quantities), 'column')}, {first} to {last}"
        spread = spread if len(self.quantities) > 1 else first
        if not self.ids:
            return f"dates from {titles(self.dates)}, products from {spread}"
        ids = f"product ids from {titles(self.ids)}"
        if self.is_wide:
            years = f", years from {titles(self.dates)}" if self.dates else ""
            return f"{ids}{years}, dates from {spread}"
        dates = f"dates from {titles(self.dates)}"
        if not self.dates:
            dates = f"the month {self.header_dates[0]} from its name"
        stock = "" if self.stock is None else f", stock from {self.header.title(self.stock)}"
        return f"{ids}, {dates}, quantities from {first}{stock}"

    @property
    def is_tidy(self) -> bool:
        names = [self.header.names[column] for column in self.ids + self.dates + self.quantities]
        return names in (["product_id", "month", "quantity"], ["product_id", "date", "quantity"])
