"""Synthetic sales in tables modelled on the exports of real systems.

Only the sales register's headings were checked against their system's own source.
"""
# ruff: noqa: E501

import pytest
from support.exports import catalog_of, read, save

from shelfrank.flows.settings import Settings
from shelfrank.flows.sources import read_catalog

# In each, A sold 5 in January and 7 in February, after whatever does not count.
EXPORTS = {
    "Square item details": """\
Date,Time,Time Zone,Category,Item,Qty,Price Point Name,SKU,Gross Sales,Discounts,Net Sales,\
Transaction ID,Payment ID,Event Type,Location,Dining Option,Unit,Count,Itemization Type
2024-01-01,09:00:00,Eastern,Bread,A,5.0,Regular,,$10.00,$0.00,$10.00,k1,p1,Payment,Main,To Go,ea,5,Physical Good
2024-02-02,09:00:00,Eastern,Bread,A,8.0,Regular,,$16.00,$0.00,$16.00,k2,p2,Payment,Main,Delivery,ea,8,Physical Good
2024-02-29,09:00:00,Eastern,Bread,A,-1.0,Regular,,-$2.00,$0.00,-$2.00,k2,p3,Refund,Main,,ea,-1,Physical Good
""",
    "Shopify orders": """\
Name,Email,Financial Status,Paid at,Fulfillment Status,Currency,Subtotal,Total,Created at,\
Lineitem quantity,Lineitem name,Lineitem price,Lineitem sku,Lineitem fulfillment status,\
Cancelled at,Payment Method,Refunded Amount,Id,Source
SH1001,a@example.com,paid,2024-01-01 09:00:00 -0500,fulfilled,USD,10,10,2024-01-01 09:00:00 -0500,5,Rye,2,A,fulfilled,,Cash,0,51,pos
SH1002,b@example.com,pending,,unfulfilled,USD,20,20,2024-01-09 09:00:00 -0500,1,Bun,2,Z,pending,2024-01-10 09:00:00 -0500,Cash,0,52,web
SH1002,b@example.com,,,,,,,2024-01-09 09:00:00 -0500,9,Rye,2,A,pending,,,,,
SH1003,c@example.com,authorized,,unfulfilled,USD,16,16,2024-02-29 09:00:00 -0500,1,Bun,2,Z,pending,,Cash,0,53,web
SH1003,c@example.com,,,,,,,2024-02-29 09:00:00 -0500,7,Rye,2,A,pending,,,,,
""",
    "Shopify sales report": """\
Month,Product title,Product variant SKU,Net items sold,Gross sales,Returns,Net sales,Quantity returned
2024-01-01,Rye,A,5,12,-2,10,-1
2024-02-01,Rye,A,7,14,0,14,0
""",
    "WooCommerce orders": """\
Order Number,Order Status,Order Date,First Name (Billing),State Code (Billing),Item #,SKU,Item Name,\
Quantity (- Refund),Item Cost,Order Refund Amount
71,Completed,2024-01-01 09:00,Ann,OK,1,,A,5,2,0
72,Failed,2024-01-09 09:00,Bob,IN,1,,A,9,2,0
73,Refunded,2024-02-09 09:00,Bob,IN,1,,A,0,2,8
74,Processing,2024-02-29 09:00,Ann,OK,1,,A,7,2,0
""",
    "Lightspeed transactions": """\
Identifier,Date,Account,Staff,Type,Qty,UnitPrice,FinalPrice,SKU,Item,Group
S1.1,01/01/24 09:00,A1,Ann,SALE,6,2,12,A,Rye,Bread
S1.2,14/01/24 09:05,A1,Ann,VOID,-1,2,-2,A,Rye,Bread
S1.3,29/02/24 09:00,A2,Ann,SALE,7,2,14,A,Rye,Bread
""",
    "Odoo orders": """\
Order Reference,Order Date,Customer,Status,Invoice Status,Order Lines/Product,Order Lines/Quantity,\
Order Lines/Unit of Measure,Order Lines/Unit Price
S00001,2024-01-01 09:00:00,Ann,Sales Order,Fully Invoiced,[Z] Bun,1,Units,2
,,,,,[A] Rye,5,Units,2
S00002,2024-01-01 09:00:00,Bob,Quotation Sent,Nothing to Invoice,[Z] Bun,1,Units,2
,,,,,[A] Rye,9,Units,2
S00003,2024-02-29 09:00:00,Ann,Locked,To Invoice,[A] Rye,1,Units,2
,,,,,[A] Rye,0.5,Dozens,24
""",
    "ERPNext stock ledger": """\
Date,Item,Item Name,Stock UOM,In Qty,Out Qty,Balance Qty,Voucher #,Warehouse,Voucher Type
2024-01-01 08:00:00,A,Rye,Nos,20,0,20,PRE-1,Stores,Purchase Receipt
2024-01-01 09:00:00,A,Rye,Nos,0,-5,15,DN-1,Stores,Delivery Note
2024-02-09 09:00:00,A,Rye,Nos,0,-8,7,SINV-1,Stores,Sales Invoice
2024-02-19 09:00:00,A,Rye,Nos,0,-3,4,RECO-1,Stores,Stock Reconciliation
2024-02-29 09:00:00,A,Rye,Nos,1,0,5,SINV-RET-1,Stores,Sales Invoice
""",
    "ERPNext item-wise sales register": """\
Item Code,Item Name,Item Group,Invoice,Posting Date,Customer,Mode Of Payment,Cost Center,Stock Qty,\
Stock UOM,Rate,Amount,VAT Rate,VAT Amount,Total Tax,Total
A,Rye,Bread,SINV-1,2024-01-01,Ann,Cash,Main,5,Nos,2.5,12.5,20,2.5,2.5,15
A,Rye,Bread,SINV-2,2024-02-09,Bob,Cash,Main,9,Nos,2.5,22.5,20,4.5,4.5,27
A,Rye,Bread,SINV-RET-1,2024-02-29,Bob,Cash,Main,-2,Nos,2.5,-5,20,-1,-1,-6
""",
    "Toast item selections": """\
Location,Order Id,Order #,Sent Date,Order Date,Item Selection Id,Item Id,SKU,Menu Item,Gross Price,\
Discnt,Net Price,Qty,Tax,Void?
Main,901,1,1/1/24 7:05 PM,1/1/24 6:58 PM,71,400,,A,12.50,0.00,12.50,5,1.00,False
Main,902,2,2/19/24 7:05 PM,2/19/24 6:58 PM,72,400,,A,7.50,0.00,7.50,3,0.60,True
Main,903,3,2/29/24 7:05 PM,2/29/24 6:58 PM,73,400,,A,17.50,0.00,17.50,7,1.40,False
""",
    "QuickBooks sales by customer": """\
Sales by Customer Detail,,,,,,,,
,Date,Transaction Type,Num,Product/Service,Memo/Description,Qty,Amount,Balance
Ann,,,,,,,,
,01/01/2024,Sales Receipt,1001,A,Rye,5.00,10.00,10.00
,02/09/2024,Invoice,1002,A,Rye,9.00,18.00,28.00
,02/19/2024,Payment,,,,,-18.00,10.00
,02/29/2024,Credit Memo,1003,A,Rye,-2.00,-4.00,6.00
Total for Ann,,,,,,12.00,$6.00,
""",
}


@pytest.mark.parametrize("system", EXPORTS)
def test_an_export_as_it_comes(tmp_path, system):
    assert read(tmp_path, EXPORTS[system], catalog_of("A")).panel.quantity.tolist() == [[5, 7]]


@pytest.mark.parametrize("system", ["ERPNext item-wise sales register", "Toast item selections"])
def test_the_price_is_that_of_one_unit_before_tax(tmp_path, system):
    demand = save(tmp_path / "sales.csv", EXPORTS[system])
    assert read_catalog(Settings(demand=demand, margin=0.5)).price.tolist() == [2.5]
