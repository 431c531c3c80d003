"""The words that exports use for their columns and totals."""

import re
import unicodedata
from dataclasses import dataclass

_NUMBER = re.compile(
    r"[-+(\s$€£]*(?:\d+(?:[\s.,'’]\d{2,3})*[\s.,'’]\d{3}|\d+)(?:[.,]\d+)?(?:[eE][-+]?\d+)?[-)\s$€£]*"
)


def plain(text: str) -> str:
    """Lower case without accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def header_key(header: str) -> str:
    """What is left of a header without case, accents, spacing, punctuation and a (unit)."""
    without_unit = re.sub(r"(?<=\S)\s*[(\[（][^()\[\]]*[)\]）]\s*$", "", header)
    return "".join(filter(str.isalnum, plain(without_unit.replace("%", "percent"))))


def is_number(text: str) -> bool:
    """Roughly, and in any spelling: enough to tell a row of data from a header."""
    return bool(_NUMBER.fullmatch(text))


def keys(names: str) -> frozenset[str]:
    """The `header_key` of each name in a list with commas; in one go, to start up quickly."""
    return frozenset(re.sub(r"[^\w,]|_", "", plain(names)).split(",")) - {""}


@dataclass(frozen=True)
class Role:
    """What a column can be for. A `possible` header counts only if there is no `likely` one."""

    name: str
    likely: frozenset[str]
    possible: frozenset[str]


def role(name: str, likely: str, possible: str = "") -> Role:
    return Role(name, keys(f"{name},{likely}"), keys(possible))


def each_of(firsts: str, seconds: str) -> str:
    """'order id, order no, sale id, sale no', from 'order, sale' and 'id, no'."""
    return ",".join(f"{one} {other}" for one in firsts.split(",") for other in seconds.split(","))


DOCUMENTS = "transaction, txn, trans, order, invoice, receipt, ticket, voucher, document, doc"
_ID_HEADERS = each_of(
    "product, prod, item, article, sku, stock, part, material",
    "id, code, no, nr, num, number, key, ref, sku",
)
_NAME_HEADERS = (
    "product name, item name, article name, lineitem name, product label, product/service full "
    "name, 单品名称, 商品名称, 商品名"
)

PRODUCT_ID = role(
    "product_id",
    f"{_ID_HEADERS}, sku, unique id, Artikelnummer, Artikelnr, Art Nr, code article, code produit,"
    "código producto, código produto, codice articolo, artikelcode, артикул, 单品编码, 商品编码,"
    "商品コード, variant sku, product variant sku, lineitem sku, seller sku, inventory item code",
    "product, item, article, part, material, model, code, ean, gtin, upc, barcode, plu, asin,"
    "Artikel, Produkt, produit, référence, producto, artículo, produto, código, prodotto, articolo,"
    "codice, товар, 商品, product/service, internal reference, product/internal reference,"
    "product variant, custom sku, réf produit, series id, series, series name, ts id,"
    "time series id",
)
# A table with nothing better is keyed by these.
LAST_RESORT_IDS = (
    keys(_NAME_HEADERS),
    keys("name"),
    keys("id, description, title, product title"),
    keys("item description, product description, Artikelname, Bezeichnung, désignation, libellé"),
)
DATE = role(
    "date",
    "invoice date, order date, sale date, sales date, transaction date, posting date, date sold,"
    "sold at, sold on, business date, timestamp, datetime, ds, Datum, fecha, data, dato, дата,"
    "日期, 销售日期, 日付",
    "time, created at, ship date, delivery date, dt, purchase date, document date, billing date,"
    "Buchungsdatum, Belegdatum, Rechnungsdatum, Bestelldatum, date created, created,"
    "date facturation, date de facture, date de commande, date de vente, invoice/bill date",
)
MONTH = role(
    "month",
    "period, year month, month year, yyyymm, sales month, calendar month, month start, month end,"
    "month ending, month name, month number, month no, period start, period end, Monat, Periode,"
    "mois, mes, mese, maand, månad, måned, miesiąc, período, месяц, 月份, 年月, 月,"
    "bulan, tháng, 월, เดือน",
    "mon, mth, mo, mm, ym, luna, ay, kuukausi, hónap, měsíc, mjesec, mesec",
)
WEEK_ENDS = keys("week ending, week end, week ended, week end date, week ending date, w/e")
WEEK = role(
    "week",
    "week start, week starting, week beginning, week commencing, week of, week start date, w/c,"
    f"iso week, week no, week number, year week, Woche, KW, semaine, semana, {','.join(WEEK_ENDS)}",
)
DAY = role(
    "day", "day of month, Tag, jour, día, giorno, dag, день, 日", "date, fecha, tanggal, tgl"
)
ANY_DATE = DATE.likely | DATE.possible | MONTH.likely | MONTH.possible | WEEK.likely | DAY.likely
YEAR = role(
    "year",
    "yr, yyyy, Jahr, année, año, anio, anno, jaar, år, rok, год, 年, 年份, tahun, yıl,년, 연도, ปี",
    "an, anul, năm, vuosi, év, godina",
)
QUANTITY = role(
    "quantity",
    "qty, units, units sold, unit sales, sales units, quantity sold, qty sold, sold qty, sales qty,"
    "sales quantity, sold units, sold quantity, order qty, order quantity, quantity ordered,"
    "net quantity, net qty, total quantity, total qty, total units, sum of quantity, sum of qty,"
    "sum of units, demand, monthly demand, sales volume, pieces, pcs, Menge, Anzahl, Absatz, Stück,"
    "Stückzahl, quantité, qté, cantidad, unidades, quantidade, qtd, quantità, aantal, antal,"
    "antall, ilość, количество, 数量, 销量, lineitem quantity, items sold, net items sold,"
    "quantity purchased, qty ordered, units ordered, Verkaufsmenge, quantité vendue,"
    "cantidad vendida, unidades vendidas, quantidade vendida, quantità venduta",
    "sales, sold, volume, count, usage, consumption, ventes, ventas, vendas, vendite, Verkauf,"
    "verkoop, продажи, qty invoiced, invoiced quantity, qty shipped, quantity shipped,"
    "quantity for line, line qty, line quantity, item quantity, product quantity, gross quantity,"
    "quantity change, qty change, actual qty, quantité de la ligne",
)
# As in "Net quantity", and in "Quantity (- Refund)" from WooCommerce.
NET = re.compile(r"(?i)(?:^|[ _(])net(?:tes?|to|as?|s)?(?:$|[ _)]|quantity|qty|menge)|- ?refund")
# Forecasting libraries' names. The last count as quantities only beside one of the first.
SERIES_IDS = keys("unique id, series id, series, series name, ts id, time series id")
SERIES_DATES = keys("ds, timestamp")
SERIES_VALUES = keys("y, target, target value, value")
# A stock ledger may have a column for each direction.
OUT_QUANTITIES = keys("out qty, qty out, quantity out, out quantity, outward qty, Abgang, sortie")
IN_QUANTITIES = keys("in qty, qty in, quantity in, in quantity, inward qty, Zugang, entrée")
TIMES = keys("time, hour, time of day, order time, transaction time, Uhrzeit, Zeit, heure, hora")
CALENDAR = TIMES | keys(
    "weekday, day of week, dow, day of year, quarter, week, week no, minute, holiday, is holiday,"
    "weekend, is weekend, fiscal year, Stunde, Wochentag, Quartal, trimestre, index, Unnamed: 0"
)
TRANSACTION = role(
    "transaction",
    each_of(f"{DOCUMENTS}, sale, bill, check", "id, no, nr, number, num, ref, reference")
    + ",order name, Belegnummer, Belegnr, Bonnummer, Bonnr, Bon ID, Rechnungsnummer, Rechnungsnr,"
    "Bestellnummer, Auftragsnummer, Transaktionsnummer, numéro de ticket, n° ticket, n° facture,"
    "numéro de facture, numéro de commande, n° commande, réf facture, número de pedido,"
    "número de factura, número de ticket, numero ordine, numero scontrino, bestelnummer,"
    "factuurnummer, bonnummer, 订单号, 订单编号, 单号, 流水号",
    "order, invoice, receipt, ticket, voucher, txn, num, number, Beleg, Bon, Rechnung, Bestellung,"
    "facture, commande, pedido, factura, folio, scontrino",
)
NAME = role(
    "name",
    f"{_NAME_HEADERS}, Bezeichnung, Artikelname, nom, désignation, libellé, nombre, nome, naam",
    "description, product description, item description, title, product title, product, item,"
    "article, Artikel",
)
PRICE = role(
    "price",
    "unit price, selling price, sale price, sales price, sell price, retail price, price per unit,"
    "price each, Preis, Verkaufspreis, VK, prix, prix de vente, prix unitaire, precio,"
    "precio de venta, preço, prezzo, prijs, pris, cena, цена, 单价, 售价, 销售单价, regular price,"
    "variant price, sales unit price, unit selling price, sales price/rate",
    "list price, retail, rrp, msrp",
)
COST = role(
    "cost",
    "unit cost, cogs, unit cogs, cost price, purchase price, purchase cost, purchasing cost,"
    "cost per unit, cost of goods, cost of goods sold, buy price, buying price, Kosten,"
    "Einkaufspreis, EK, coût, prix d'achat, costo, coste, custo, kostprijs, inkoopprijs, koszt,"
    "себестоимость, 成本, 进价, cost per item, default unit cost, purchases unit price",
    "wholesale price, standard cost, average cost, landed cost, costs",
)
DISPOSAL_COST = role(
    "disposal_cost", "disposal, unit disposal cost, disposal cost per unit, waste cost, Entsorgung"
)
SALVAGE_VALUE = role("salvage_value", "salvage, salvage price, unit salvage value")
SHORTAGE_COST = role(
    "shortage_cost",
    "shortage, unit shortage cost, shortage cost per unit, stockout cost, shortage penalty,"
    "goodwill cost, lost sale cost",
)
TARGET_PROFIT = role(
    "target_profit",
    "profit target, monthly target profit, monthly profit target, profit goal, Zielgewinn",
    "target, monthly target",
)

# A report may give each product several rows, of which one holds what was sold.
SOLD_MEASURES = QUANTITY.likely | keys("actual, actuals, Ist")
OTHER_MEASURES = (
    *("budget", "forecast", "plan", "target", "revenue", "sales", "net sales", "sales value"),
    *("value", "amount", "turnover", "price", "cost", "margin", "profit", "stock", "umsatz"),
)
KNOWN_HEADERS = frozenset().union(
    *LAST_RESORT_IDS,
    *(
        each.likely | each.possible
        for each in (PRODUCT_ID, DATE, MONTH, WEEK, DAY, YEAR, QUANTITY, NAME, PRICE, COST)
    ),
)

NO_VALUE = r"na|n/a|n\.a\.?|nan|nat|null|none|\\N|<na>"
# These stand for no name either, but among numbers they are a fault, or an accountant's zero.
_ERROR_CELLS = r"#[^\d\s]/[^\d\s]|#nv|#yok|#\S+[!?]"  # a spreadsheet's, in any language
_UNNAMED = r"\([^\d()]+\)|[<\[]?(?:not set|(?:deleted|unknown|no) (?:product|item)|unknown)[>\]]?"
PLACEHOLDERS = rf"{NO_VALUE}|nil|undefined|{_UNNAMED}|error|[-?]+|{_ERROR_CELLS}"

TOTAL_WORDS = (
    *("sous-total", "sous total", "subtotale", "subtotaal", "teilergebnis", "sub-totals"),
    *("total", "totals", "grand total", "subtotal", "sub-total", "sub total", "sum", "summe"),
    *("gesamt", "gesamtsumme", "gesamtergebnis", "zwischensumme", "ergebnis", "total général"),
    *("total general", "total geral", "totale", "totale complessivo", "totaal", "eindtotaal"),
    *("totalt", "summa", "suma", "razem", "итого", "всего", "合计", "总计", "小计", "合計"),
)
_TOTAL = "|".join(TOTAL_WORDS)
TOTAL = rf"(?:{_TOTAL}|average|avg|ytd)\s*:?"
SUBTOTAL = rf"(?:{_TOTAL})(?:[\s:].*)?|.*\s(?:{_TOTAL}):?"  # "Bakery Total", "Total 2024"
PLAINLY_SUBTOTAL = r"(?:.*\s)?(?:sub[- ]?total[es]?|zwischensumme|sous[- ]total|小计)(?:[\s:].*)?"
