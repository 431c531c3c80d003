"""What a heading speaks of, word by word; and the whole headings of statuses, returns and stock."""

import re
from enum import Flag, auto
from functools import cache
from unicodedata import category

from ..values.status_words import Meaning
from ..vocabulary import DOCUMENTS, each_of, keys, plain, role


def _each(firsts: str, seconds: str) -> frozenset[str]:
    return keys(each_of(firsts, seconds))


STATUSES = _each(f"{DOCUMENTS}, financial, payment, sale, sales, line, post", "status, state")
STATUSES |= keys(
    "status, statut, estatus, situação, stato, статус, 状态, Bestellstatus, Belegstatus,"
    "Zahlungsstatus, Auftragsstatus, statut facture, statut de la commande, état de la commande,"
    "estado del pedido, status do pedido, stato ordine, 订单状态, 交易状态"
)
TYPES = _each(f"{DOCUMENTS}, event, entry, movement, move, record", "type, kind") - {"ordertype"}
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
    SALE = auto()
    OTHER = auto()  # known, and of no use as a product, a date, a quantity or a price
    STRANGE = auto()  # it has a word that is not known, which may change what the others mean
    MONEY = PRICE | AMOUNT | COST | TAX | DISCOUNT
    OF_OTHERS = PERSON | LOCATION | PAYMENT | OTHER


# Whole words, without case or accents. A * stands for any letters, as in compounds.
_WORDS = {
    Topic.IDENTIFIER: "id|ids|no|nr|n°|num|number|numero?|nomor|*nummer|*code|cod|*codigo*|codice"
    "|kode?|kodu|key|ref|reference|uuid|identifier|index|#|код|номер|*编码|*编号|*コード|*番号"
    "|*코드|*번호",
    Topic.PRODUCT: "item*|*produ[ck]t*|*produto*|prod|produ*|*prodott*|arti[ckg]*|sku*|goods|dish"
    "|menu|ean|upc|plu|barcode|barkod|ware|vare|varenavn|tuote*|urun*|towar*|barang|zbozi|proizvod*|termek*"
    "|san pham|plato|prato|piatto|gericht|drink|bebida|mercader*|medicament*|obat|mat hang|товар*"
    "|продукт*|номенклатура|*商品*|*单品*|*产品*|*產品*|*製品*|*品名|菜品*|품목*|상품*|제품*|메뉴*"
    "|*منتج|*صنف|*สินค้า",
    Topic.NAME: "*name|nom|nombre|nome|*naam|nazwa|nama|namn|navn|nazev|ad[iı]?|ten|desc|descri*"
    "|omschrijving|title|label|details?|detalle|*bezeichnung|libelle|designation|наименование"
    "|название|назва|*名称|*名|*명|اسم",
    Topic.VARIANT: "size|variant*|variation*|price point|option|portion|grosse|taille|tamano"
    "|tamanho|talla|taglia|formato?|maat|ukuran|rozmiar|размер|*规格|*규격|サイズ|사이즈|colou?r"
    "|colore|farbe|couleur",
    Topic.CATEGORY: "*categor*|*kategor*|*group*|*gruppe|grup[ao]|type|typ|tipo|jenis|kind|class"
    "|family|famille|familia|department|dept|brand|marca|marque|marke|product line|категори*"
    "|групп*|тип|бренд|*类*|*類*|カテゴリ*|카테고리*|*분류|*종류",
    Topic.ORDER: "orders?|ordered|orden|ordine|invoice*|receipt*|ticket*|trans|transa[ckzç]*|txn"
    "|bill|check|basket|beleg*|bon|rechnung*|bestell*|commande|fa[ckt]tur*|pedido|siparis*"
    "|zamowieni*|заказ*|чек*|*订单*|*注文*|주문*",
    Topic.LINE: "line|lines|row|position|pos|zeile|ligne|linea|linha|riga|regel",
    Topic.LOCATION: "stores?|shops?|branch*|locations?|outlets?|sites?|place|machine|kiosk"
    "|restaurant|cafe|warehouse|*filia+l*|standort|laden|magasin|boutique|point de vente|tienda"
    "|sucursal|loja|negozio|punto vendita|winkel|vestiging|butik*|sklep|toko|cabang|magaza*|sube*"
    "|магазин*|*门店*|*店舗*|매장*|지점*",
    Topic.PERSON: "cust*|client*|klient*|klant*|kund*|member*|user*|buyer|guests?|staff|employee"
    "|cashier|clerk|server|waiter|seller|vende[du]*r|venditore|verkaufer*|vendor|supplier|agent"
    "|manager|sales ?(person|man|rep)|rep|gender|age|e ?mail|phone|telefo*|contact|pelanggan"
    "|pembeli|kasir|musteri*|proveedor|fornecedor|fournisseur|lieferant|asiaka*|kupac|khach"
    "|company|firma|empresa|raz[ao][on] social|dealer"
    "|клиент*|покупател*|продавец|менеджер|*客户*|*顧客*|*担当*|고객*",
    Topic.PAYMENT: "pay|payments?|paid (at|on)|date paid|tender*|cash|card|*zahlung*|zahlart"
    "|paiement|pago|pagamento|betaal*|*bayar*|odeme*|оплат*|*支付*|*支払*|결제*",
    Topic.CALENDAR: "*date|dt|*datum|fecha*|data*|day|weekday|dow|week*|month*|year*|quarter|*time"
    "|timestamp|hours?|minute|season|period|holiday|daypart|uhrzeit|heure|hora|jour|tag|dag|dia"
    "|mes|mois|monat|ano|annee|jahr|tanggal|bulan|tahun|tarih*|дата|время|*日期|*日付|*일자|날짜",
    Topic.QUANTITY: "*qty*|qte|*qtd*|qnt*|qta|[qk]uant*|cant|cantidad*|units|unidades|pcs|pieces"
    "|sold|count|cnt|demanda?|volume|vendu*|vendid*|terjual|*menge*|*anzahl*|stuck*|stk|aantal*"
    "|antal*|ilosc|maara|kpl|adet|adedi|miktar*|jumlah|mnozstvi|pocet|mennyiseg|so luong|kolicina"
    "|darab|cantitate|mangd|lkm|kogus|kiekis|daudzums|unid|uds|piezas|pezzi|jml|vendut*|verkocht"
    "|sprzedan*|*개수|*点数|ποσοτητα|copies|portions|boxes|кол|колич*|кількість|*数量*|*數量*"
    "|*销量*|*個数|販売数|*수량|판매량|*كمية|จำนวน",
    Topic.PRICE: "*price*|*preis|prix|pu|precio|preco|prezzo|*prijs|*pris|cena|pret|hinta|fiyat*"
    "|harga|rate|mrp|rrp|msrp|retail|pvp|cijena|đon gia|kaina|hind|τιμη|цена|ціна|*单价*|*単価*"
    "|*單價*|*価格*|*价格*|*售价*|*단가|*가격|판매가|*سعر|ราคา*",
    Topic.AMOUNT: "*amount|amt|*total*|*revenue|sales|turnover|takings|value|money|spent|sum"
    "|*umsatz|*betrag|summe|gesamt*|montant|ventes|ca|chiffre|import[eo]|monto|ventas|ingresos"
    "|valor|vendas|receita|faturamento|vendite|omzet|bedrag|totaal|belopp|wartosc|kwota|sprzedaz"
    "|tutar*|toplam|penjualan|thanh tien|сумма|стоимость|выручка|*金额*|*金額*|*销售额*|売上*"
    "|매출*|*금액",
    Topic.COST: "*cost*|cogs|(purchas*|wholesale|supplier|buy*|manufactur*) (unit )?price|*kosten"
    "|einkauf*|ek|cout|achat|(precio|preco) (de )?compra|custo|inkoop*|kostprijs|wareneinsatz"
    "|koszt*|zakupu|maliyet*|al[iı]s|harga (beli|modal)|hpp|себестоимость|закуп*|*成本*|*进价*"
    "|*原価*|*원가",
    Topic.TAX: "tax|taxes|vat|gst|mwst|ust|*steuer|tva|iva|btw|moms|impuesto*|imposto*|kdv|ppn"
    "|pajak|ндс|*税*|*세액|부가세",
    Topic.DISCOUNT: "disc|discnt|discounts?|*rabat*|remise*|descuento*|desconto*|sconto|korting"
    "|diskon|indirim*|iskonto|скидка|*折扣*|*割引*|*値引*|할인*",
    Topic.NET: "net|nett[oe]*|net[ao]|liquido|ex[ck]l*|ex|ht|htva|without|ohne|hors|sin|sem|senza"
    "|(before|pre) ?(tax|vat)|untaxed|after discounts?|discounted|paid|actual|final|sale|selling",
    Topic.GROSS: "gross|brut*|in[ck]l*|inc|ttc|with|mit|con|after (tax|vat)|before discounts?"
    "|list*|regular|original|mrp|rrp|msrp",
    Topic.SHARE: "%|pct|percent*|prozent",
    Topic.CENTS: "cents?|ct|centimes|centavos|centimos|centesimi|pence|pennies|minor|rappen|ore",
    Topic.SALE: "sales?|sold|selling|purchased?|ventes?|ventas?|vendas?|vendit[ae]|verkauf*"
    "|verkoop*|sprzedaz*|sat[iı]s*|*jual|penjualan|продаж*|*销售*|販売*|판매*",
    Topic.OTHER: "profit*|margin|marge|margen|marza|ganancia|lucro|income|sto[ck]+|estoque"
    "|availab*|disponib*|remaining|reorder"
    "|inventory|on hand|*bestand|balance|ship*|freight|due|deliver*|fulfil*|liefer*|livraison"
    "|entrega|envio|validade|caducidad|vencimiento|scadenza|peremption|mhd|geburt*|naissance|login"
    "|signup|regist*|joined|since|expir*|birth*|updated|modified|cancel*|refund*|return*|retour*"
    "|wast*|forecast*|budget|plan*|target|predict*|lag|rolling|cumulative|min|max|pack|competitor"
    "|compare|fees?|tips?|commission|points|rating|score|weight|peso|poids|gewicht|temp*|weather"
    "|*promo*|deal|offer|campaign|channel|canal|regi[oa]*|city|ciudad|cidade|ville|stadt|kota"
    "|country|pais|state|zip|post(al|code)|address|table|seat|till|notes?|comments?|remarks?|status"
    "|currency|uom|dining|unnamed|provinc*|zona|wilayah|land|plaats|observa*|keterangan|город"
    "|регион|*库存*|*在庫*|재고*|*地域|*地区|지역|*비고",
    # These change nothing, and nor do words of one or two letters.
    Topic.NONE: "unit|unita*|unitp*|birim|satuan|sztuke|единицу|each|per|avg|average|the|del|por"
    "|art|eur|usd|gbp|chf|pln|inr|brl|idr|created",
}
# What databases run together, as in NETAMOUNT.
_STEMS = (
    "amount|cost|customer|date|delivery|discount|gross|id|item|line|name|net|number|order|price"
    "|product|qty|quantity|sales|ship|size|status|store|tax|total|type|unit"
)


@cache
def topics_of(heading: str) -> Topic:
    """'SoldQty' speaks of a quantity, and 'Preis (inkl. MwSt)' of a price with tax."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|(?<![A-Z])(?=ID$)", " ", heading)
    words = " ".join(
        " ".join(re.findall(_STEMS, word)) if re.fullmatch(f"(?:{_STEMS})+", word) else word
        for word in re.findall(r"n°|[^\W\d_]+|[%#]", _letters(spaced))
    )
    found, unknown = Topic.NONE, set(words.split())
    for topic, pattern in _patterns().items():
        for match in pattern.finditer(words):
            found |= topic
            unknown -= set(match[0].split())
    for word in [each for each in unknown if each.endswith("s") and len(each) > 4]:
        for topic, pattern in _patterns().items():
            if pattern.fullmatch(word[:-1]) or pattern.fullmatch(word.removesuffix("es")):
                found, unknown = found | topic, unknown - {word}
    is_strange = any(len(word) > 2 or not word.isascii() for word in unknown)
    return found | Topic.STRANGE if is_strange else found


@cache
def _patterns() -> dict[Topic, re.Pattern[str]]:
    bare = {topic: _letters(words).replace("*", "[^ ]*") for topic, words in _WORDS.items()}
    return {topic: re.compile(rf"(?<!\S)(?:{words})(?!\S)") for topic, words in bare.items()}


def _letters(text: str) -> str:
    """Without the vowel signs of Indian and Thai scripts, which would end a word."""
    return "".join(each for each in plain(text) if not category(each).startswith("M"))
