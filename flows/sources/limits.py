"""How large an input may be. Each limit is far above real use; docs/inputs.md lists them."""

from dataclasses import dataclass

from ..base.errors import InputError


@dataclass(frozen=True)
class Limit:
    most: int
    unit: str
    fix: str

    def enforce(self, count: int, place: str) -> None:
        if count > self.most:
            raise InputError(f"{place} is past the limit of {self.most:,} {self.unit}. {self.fix}")


_EXPORT_LESS = "Export monthly sums, or fewer years."

ROWS = Limit(250_000_000, "rows", _EXPORT_LESS)
COLUMNS = Limit(20_000, "columns", "Save it with a row for each product and month.")
CELL_LENGTH = Limit(32_767, "characters in a cell", "Look for a quote that is never closed.")
MONTHS = Limit(1_200, "months", "Correct the date that is out of place.")
PRODUCT_MONTHS = Limit(500_000_000, "products times months", "Export fewer years.")
TEXT_BYTES = Limit(8 << 30, "bytes of text", _EXPORT_LESS)
WORKBOOK_BYTES = Limit(1 << 30, "bytes unpacked", "Save the sheet as CSV.")
SHEET_CELLS = Limit(
    30_000_000, "cells in a sheet", "Delete stray cells far from the table, or save it as CSV."
)
ABSENT_CELLS = Limit(100_000_000, "cells in blank or short rows", "Delete the blank rows.")
PACKING = Limit(300, "times its packed size", "If it really is an export, unpack it first.")
# Up to this size a file may pack as tightly as it likes.
FREELY_PACKED_BYTES = 64 << 20
