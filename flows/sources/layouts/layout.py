"""Where a demand table keeps its products, dates and quantities."""

from dataclasses import dataclass, field

from ...base.wording import counted, listed
from .header import Header


@dataclass(frozen=True)
class Layout:
    """Long, or wide with the dates or the products in the header."""

    header: Header
    quantities: list[int]  # none if each row is one unit
    ids: list[int] = field(default_factory=list)  # none if the quantity columns are the products
    dates: list[int] = field(default_factory=list)  # a date; or a year and its month, week or day
    header_dates: list[str] = field(default_factory=list)  # one for each quantity column
    is_wide: bool = False
    spare_ids: list[int] = field(default_factory=list)  # other columns that name the product
    is_grouped: bool = False  # the ids are headings, each over its product's rows

    @property
    def columns(self) -> list[int]:
        return [*self.ids, *self.dates, *self.quantities]

    def describe(self) -> str:
        def titles(columns: list[int]) -> str:
            return listed([self.header.title(column) for column in columns], most=5)

        spread = titles(self.quantities)
        if len(self.quantities) > 1:
            first, last = (self.header.title(self.quantities[end]) for end in (0, -1))
            spread = f"{counted(len(self.quantities), 'column')}, {first} to {last}"
        if not self.ids:
            return f"dates from {titles(self.dates)}, products from {spread}"
        ids = f"product ids from {'the headings in ' * self.is_grouped}{titles(self.ids)}"
        if self.is_wide:
            years = f", years from {titles(self.dates)}" if self.dates else ""
            return f"{ids}{years}, dates from {spread}"
        dates = f"dates from {titles(self.dates)}"
        if not self.dates:
            dates = f"the month {self.header_dates[0]} from its name"
        return f"{ids}, {dates}, {f'quantities from {spread}' if spread else 'one unit a row'}"

    @property
    def is_tidy(self) -> bool:
        names = [self.header.names[column] for column in self.columns]
        return names in (["product_id", "month", "quantity"], ["product_id", "date", "quantity"])
