"""The headings of the columns that say which rows count, and what they were worth."""

import re
from itertools import product

from ..vocabulary import keys, role
from .meanings import Meaning

_DOCUMENTS = "transaction, txn, trans, order, invoice, receipt, ticket, voucher, document, doc"


def _each(firsts: str, seconds: str) -> frozenset[str]:
    return frozenset(map("".join, product(keys(firsts), keys(seconds))))


STATUSES = _each(f"{_DOCUMENTS}, financial, payment, sale, sales, line, post", "status, state")
STATUSES |= keys(
    "status, statut, estatus, situação, stato, статус, 状态, Bestellstatus, Belegstatus,"
    "Zahlungsstatus, Auftragsstatus, statut facture, statut de la commande, état de la commande,"
    "estado del pedido, status do pedido, stato ordine, 订单状态, 交易状态"
)
TYPES = _each(f"{_DOCUMENTS}, event, entry, movement, move, record", "type, kind") - {"ordertype"}
TYPES -= keys("ticket type, ticket kind")
TYPES |= keys(
    "Belegart, Belegtyp, Bewegungsart, Buchungsart, Vorgangsart, Transaktionsart, Transaktionstyp,"
    "type de transaction, type de document, type de mouvement, type de facture, type de pièce,"
    "tipo de documento, tipo de movimiento, tipo de transacción, tipo documento, tipo movimento,"
    "交易类型, 单据类型, 销售类型"
)
# These are as often about the product or the customer.
BARE_TYPES = keys("type, kind, Typ, Art, tipo, soort, тип, 类型, line type, line kind, sale kind")
BARE_TYPES |= keys("movement, Bewegung, Vorgang")
# And these mostly are about something else.
VAGUE_KINDS = keys("order type, sale type, sales type, measure, metric, operation, action, état")

_NOT_SALES = {
    Meaning.VOID: "void, voided, cancelled, canceled, deleted, Storno, storniert, annulé, anulado",
    Meaning.UNFINISHED: "draft, test, training",
    Meaning.RETURN: "return, refund, credit note, Retoure, retour",
    Meaning.REFUNDED: "returned, refunded",
}
CANCELLED_AT = _each(
    "cancelled, canceled, cancel, cancellation, voided, void", "at, on, date, reason, by"
)
COMPLETED = keys("completed, is completed, finalized, finalised, is posted")
# Columns of yes and no, by what a yes means; or a filled cell, or for COMPLETED a no.
FLAGS = {
    key: meaning
    for meaning, words in _NOT_SALES.items()
    for key in keys(words) | _each("is", words) | _each(words, "flag")
}
FLAGS |= dict.fromkeys(CANCELLED_AT, Meaning.VOID) | dict.fromkeys(COMPLETED, Meaning.UNFINISHED)
LINE_IDS = keys("line id, order line id, line item id, sale line id, transaction line id, row id")

_RETURNED = "returned, return, returns, refunded, refund"
_COUNTS = "quantity, qty, units, items"
RETURNS = _each(_RETURNED, _COUNTS) | _each(_COUNTS, _RETURNED)
RETURNS |= keys(
    "Retourenmenge, Retourmenge, Rückgabemenge, Menge retour, quantité retournée, qté retournée,"
    "cantidad devuelta, unidades devueltas, quantidade devolvida, quantità resa, 退货数量"
)
CANCELLED_UNITS = _each("cancelled, canceled", _COUNTS) | _each(_COUNTS, "cancelled, canceled")
# These may as well be money.
VAGUE_RETURNS = keys(
    f"{_RETURNED}, Retouren, Retoure, retours, retour, devoluciones, devoluções, resi"
)
UNITS = keys("uom, unit of measure, sales uom, Mengeneinheit, unité de mesure, unidad de medida")
# A column with such a heading holds units if its values are.
MAY_BE_UNITS = re.compile(
    r"(?!.*(?:weight|price|cost)).*(?:uom|unit|unid|e[ie]nhei[td]|enhet|单位).*|um|me"
)
UNIT_FACTORS = keys("conversion factor, uom conversion factor, Umrechnungsfaktor")

SOLD_OUT = role(
    "sold_out",
    "is sold out, stockout, stocked out, is stockout, stockout flag, out of stock, is out of stock,"
    "oos, ran out, sold out at, stockout days, ausverkauft, épuisé, rupture, rupture de stock,"
    "agotado, esgotado, esaurito, uitverkocht, slutsåld, 售罄, 缺货",
)
OFFERED = role(
    "stock",
    "units offered, offered, stock offered, stock available, available stock, units available,"
    "units stocked, stocked",
    "supply, supplied, baked, produced, prepared, Angebot",
)
OPENING_STOCK = _each("opening, starting, beginning, start", "stock, inventory, qty, quantity")
OPENING_STOCK |= keys("Anfangsbestand, stock initial, stock inicial, estoque inicial, 期初库存")
RECEIVED = keys("received, receipts, deliveries, qty received, purchases, Zugang, Wareneingang")
CLOSING_STOCK = _each(
    "closing, ending, end, remaining, final, balance, leftover, unsold",
    "stock, inventory, qty, quantity, units, inventory units, on hand",
)
CLOSING_STOCK |= _each("stock, inventory, qty, quantity, units", "on hand, left, remaining, after")
CLOSING_STOCK |= keys(
    "on hand, on hand qty, soh, in stock, remaining, left, leftover, leftovers, unsold,"
    "qty after transaction, Endbestand, Restbestand, stock final, stock restant, invendus,"
    "estoque final, giacenza, eindvoorraad, 期末库存"
)
# Before the sales or after them: the figures decide.
SOME_STOCK = keys(
    "stock level, stock qty, inventory, inventory level, available, Bestand, Lagerbestand, estoque,"
    "existencias, voorraad, 库存"
)

# Of the whole line, the best first.
NET_AMOUNTS = keys("net sales, net revenue, net amount, Nettoumsatz")
LINE_AMOUNTS = keys(
    "revenue, line total, line amount, line revenue, sales amount, sales value, sales revenue,"
    "gross sales, product sales, total price, extended price, order line total, turnover, takings,"
    "net amount for line, Umsatz, Gesamtpreis, chiffre d'affaires, importe, ventas netas, omzet,"
    "销售额, 销售金额"
)
VAGUE_AMOUNTS = (
    keys("subtotal, untaxed total, untaxed amount, total ht"),
    keys("amount, sales, total sales, value, money, Betrag, montant, valor, importo, bedrag, 金额"),
    keys("total, total amount, total ttc, Summe, Gesamt, totale, totaal"),
)
UNIT_PRICES = keys("lineitem price, item price, product price, rate, Einzelpreis, precio unitario")
UNIT_PRICES |= keys("preço unitário, prezzo unitario, average price, avg price, price unit")
LINE_COSTS = keys("total cost, line cost, cost amount, extended cost, total cogs, Wareneinsatz")
# Of a unit or of the line: the figures decide.
VAGUE_PRICES = keys("price, Preis, prix, precio, preço, prezzo, prijs, pris, cena, цена")
VAGUE_COSTS = keys(
    "cost, costs, cogs, cost of goods, cost of goods sold, Kosten, coût, costo, 成本"
)
