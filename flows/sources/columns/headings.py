"""What a heading speaks of, word by word; and the whole headings of statuses, returns and stock."""

import re
from enum import Flag, auto
from functools import cache
from itertools import product

from ..values.status_words import Meaning
from ..vocabulary import keys, plain, role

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


class Topic(Flag):
    NONE = 0
    IDENTIFIER = auto()
    PRODUCT = auto()
    NAME = auto()
    VARIANT = auto()
    CATEGORY = auto()
    ORDER = auto()
    LINE = auto()
    LOCATION = auto()
    PERSON = auto()
    PAYMENT = auto()
    CALENDAR = auto()
    QUANTITY = auto()
    PRICE = auto()
    AMOUNT = auto()
    COST = auto()
    TAX = auto()
    DISCOUNT = auto()
    NET = auto()  # after a discount, or without tax
    GROSS = auto()
    SHARE = auto()
    CENTS = auto()
    OTHER = auto()  # known, and of no use as a product, a date, a quantity or a price
    MONEY = PRICE | AMOUNT | COST | TAX | DISCOUNT
    OF_OTHERS = PERSON | LOCATION | PAYMENT | OTHER


# Whole words, without case or accents. A * stands for any letters, as in compounds.
_WORDS = {
    Topic.IDENTIFIER: "id|ids|no|nr|n°|num|number|numero|*nummer|*code|codigo|key|ref|reference"
    "|uuid|identifier|index|#|*编码|*编号",
    Topic.PRODUCT: "item*|*product*|prod|produ*|arti[ck]*|sku*|goods|dish|menu|ean|upc|plu|ware"
    "|tuote*|urun*|towar*|barang|товар*|*商品*|*单品*|품목*|상품*",
    Topic.NAME: "*name|nom|nombre|nome|naam|nazwa|desc*|title|label|detail|*bezeichnung|libelle"
    "|наименование|*名称|*名",
    Topic.VARIANT: "size|variant*|variation*|price point|option|portion|gro(ss|ß)e|taille|tamano"
    "|tamanho|taglia|formato?|maat|*规格",
    Topic.CATEGORY: "*categor*|*kategor*|*group*|*gruppe|grupo|type|typ|tipo|kind|class|family"
    "|famille|department|dept|brand|*类*",
    Topic.ORDER: "orders?|invoice*|receipt*|ticket*|trans|transaction*|txn|bill|check|basket"
    "|beleg*|bon|rechnung*|bestell*|commande|factur*|pedido",
    Topic.LINE: "line|lines|row|position|pos|zeile|ligne|linea|linha|riga|regel",
    Topic.LOCATION: "stores?|shops?|branch*|locations?|outlets?|sites?|machine|kiosk|restaurant"
    "|cafe|warehouse|*filia+l*|standort|laden|magasin|boutique|point de vente|tienda|sucursal|loja"
    "|negozio|punto vendita|winkel|vestiging|butik*|sklep|магазин|*门店*|*店舗*",
    Topic.PERSON: "cust*|client*|kunde*|member*|user*|buyer|guest|staff|employee|cashier|clerk"
    "|server|waiter|seller|vendor|supplier|sales ?(person|man|rep)|rep|gender|age|e ?mail|phone"
    "|contact",
    Topic.PAYMENT: "pay|payments?|tender*|cash|card|*zahlung*|zahlart|paiement|pago|pagamento"
    "|betaal*",
    Topic.CALENDAR: "*date|dt|*datum|fecha|data|day|weekday|dow|week*|month*|year*|quarter|*time"
    "|timestamp|hour|minute|season|period|holiday|daypart|uhrzeit|heure|hora|jour|tag",
    Topic.QUANTITY: "*qty*|qte|qtd*|qnt*|quant*|cant|cantidad*|units|unidades|pcs|pieces|sold|count"
    "|demand|volume|vendu*|vendid*|*menge*|*anzahl*|stuck*|stk|aantal*|antal*|ilosc|maara|kpl|adet"
    "|miktar*|jumlah|mnozstvi|pocet|кол*|*数量*|*销量*|수량",
    Topic.PRICE: "*price*|*preis|prix|pu|precio|preco|prezzo|*prijs|*pris|cena|hinta|fiyat*|harga"
    "|rate|mrp|rrp|msrp|retail|pvp|цена|*单价*|*単価*|*価格*|*售价*|단가",
    Topic.AMOUNT: "*amount|amt|*total*|*revenue|sales|turnover|takings|value|money|spent|sum"
    "|*umsatz|*betrag|summe|gesamt*|montant|ventes|ca|chiffre|import[eo]|monto|ventas|ingresos"
    "|valor|vendas"
    "|omzet|bedrag|totaal|сумма|выручка|*金额*|*金額*|*销售额*",
    Topic.COST: "*cost*|cogs|(purchas*|wholesale|supplier|buy*|manufactur*) (unit )?price|*kosten"
    "|einkauf*|ek|cout|achat|compra|custo|inkoop*|kostprijs|wareneinsatz|*成本*|*进价*",
    Topic.TAX: "tax|taxes|vat|gst|mwst|ust|*steuer|tva|iva|btw|moms|impuesto*|imposto*|ндс|*税*",
    Topic.DISCOUNT: "disc|discounts?|*rabat*|remise*|descuento*|desconto*|sconto|korting|скидка"
    "|*折扣*",
    Topic.NET: "net|nett[oe]*|neto|liquido|ex[ck]l*|ex|ht|htva|without|ohne|hors|sin|sem|senza"
    "|(before|pre) ?(tax|vat)|untaxed|after discounts?|discounted|paid|actual|final|sale|selling",
    Topic.GROSS: "gross|brut*|in[ck]l*|inc|ttc|with|mit|con|after (tax|vat)|before discounts?|list*"
    "|regular|original|mrp|rrp|msrp",
    Topic.SHARE: "%|pct|percent*|prozent",
    Topic.CENTS: "cents?|ct|centimes|centavos|centimos|centesimi|pence|pennies|minor|rappen|ore",
    Topic.OTHER: "profit*|margin|income|stock|inventory|on hand|*bestand|balance|ship*|freight|due"
    "|deliver*|expir*|birth*|updated|modified|cancel*|refund*|return*|retour*|wast*|forecast*|budget"
    "|plan*|target|predict*|lag|rolling|cumulative|min|max|pack|competitor|compare|fees?|tips?"
    "|commission|points|rating|score|weight|temp*|weather|*promo*|deal|offer|campaign|channel|region"
    "|city|country|state|zip|postal|address|table|seat|till|register|notes?|comments?|remarks?"
    "|status|currency|uom|dining|unnamed",
}
# What databases run together, as in NETAMOUNT.
_STEMS = (
    "amount|cost|customer|date|delivery|discount|gross|id|item|line|name|net|number|order|price"
    "|product|qty|quantity|sales|ship|size|status|store|tax|total|type|unit"
)


@cache
def topics_of(heading: str) -> Topic:
    """'SoldQty' speaks of a quantity, and 'Preis (inkl. MwSt)' of a price with tax."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", heading)
    words = " ".join(
        " ".join(re.findall(_STEMS, word)) if re.fullmatch(f"(?:{_STEMS})+", word) else word
        for word in re.findall(r"n°|[^\W\d_]+|[%#]", plain(spaced))
    )
    found = Topic.NONE
    for topic, pattern in _WORDS.items():
        if re.search(rf"(?<!\S)(?:{pattern.replace('*', '[^ ]*')})(?!\S)", words):
            found |= topic
    return found
