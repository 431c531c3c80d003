"""Two synthetic products over two months, as the lines that tills and ERP systems export."""

from support.exports import catalog_of, histories, read

CLEAN = {"A": [5, 7], "B": [3, 4]}
SALES = [("A", "2024-01", 5), ("B", "2024-01", 3), ("A", "2024-02", 7), ("B", "2024-02", 4)]
CATALOG = catalog_of("A", "B")


def export(columns, usual, *further):
    """The sales with `usual` in the added `columns`, and then the further lines as they are."""
    sales = (f"{product},{month},{sold},{usual}" for product, month, sold in SALES)
    return "\n".join([f"sku,month,qty,{columns}", *sales, *further]) + "\n"


def sold(folder, demand, catalog=CATALOG, **options):
    return histories(read(folder, demand, catalog, **options))
