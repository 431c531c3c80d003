"""The words that exports use for columns, totals and months."""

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
    return frozenset(header_key(name) for name in names.split(",")) - {""}


@dataclass(frozen=True)
class Role:
    """What a column can be for. A `possible` header counts only if there is no `likely` one."""

    name: str
    likely: frozenset[str]
    possible: frozenset[str]


def role(name: str, likely: str, possible: str = "") -> Role:
    return Role(name, keys(f"{name},{likely}"), keys(possible))


_ID_HEADERS = ",".join(
    f"{thing} {identifier}"
    for thing in ("product", "prod", "item", "article", "sku", "stock", "part", "material")
    for identifier in ("id", "code", "no", "nr", "num", "number", "key", "ref", "sku")
)
_NAME_HEADERS = "product name, item name, article name, name, 单品名称, 商品名称, 商品名"

PRODUCT_ID = role(
    "product_id",
    f"{_ID_HEADERS}, sku, unique id, Artikelnummer, Artikelnr, Art Nr, code article, code produit,"
    "código producto, código produto, codice articolo, artikelcode, артикул, 单品编码, 商品编码,"
    "商品コード, variant sku, product variant sku, lineitem sku, seller sku, inventory item code",
    "product, item, article, part, material, model, code, ean, gtin, upc, barcode, plu, asin,"
    "Artikel, Produkt, produit, référence, producto, artículo, produto, código, prodotto, articolo,"
    "codice, товар, 商品, product/service, internal reference",
)
# A table with nothing better is keyed by these.
LAST_RESORT_IDS = (keys(_NAME_HEADERS), keys("id, description, title, product title"))
DATE = role(
    "date",
    "invoice date, order date, sale date, sales date, transaction date, posting date, date sold,"
    "sold at, sold on, business date, timestamp, datetime, ds, Datum, fecha, data, dato, дата,"
    "日期, 销售日期, 日付",
    "time, created at, ship date, delivery date, dt, purchase date, document date, billing date,"
    "Buchungsdatum, Belegdatum, Rechnungsdatum, Bestelldatum",
)
MONTH = role(
    "month",
    "period, year month, month year, yyyymm, sales month, calendar month, month start, month end,"
    "month ending, month name, month number, month no, period start, period end, Monat, Periode,"
    "mois, mes, mese, maand, månad, måned, miesiąc, período, месяц, 月份, 年月, 月",
    "mon, mth, mo, mm, ym",
)
WEEK_ENDS = keys("week ending, week end, week ended, week end date, week ending date, w/e")
WEEK = role(
    "week",
    "week start, week starting, week beginning, week commencing, week of, week start date, w/c,"
    f"iso week, week no, week number, year week, Woche, KW, semaine, semana, {','.join(WEEK_ENDS)}",
)
DAY = role("day", "day of month, Tag, jour, día, giorno, dag, день, 日")
YEAR = role("year", "yr, yyyy, Jahr, année, año, anno, jaar, år, rok, год, 年, 年份")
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
    "verkoop, продажи, qty invoiced, invoiced quantity, qty shipped, quantity shipped",
)
STOCK = role(
    "stock",
    "opening stock, stock available, available stock, units available, units stocked, stocked,"
    "stock level, stock qty, Bestand, estoque, existencias, voorraad, 库存",
    "inventory, available, supply, on hand, stock on hand, in stock",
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

RETURNS_HEADERS = keys("returns, returned, units returned, qty returned, returned qty, Retouren")
# A report may give each product several rows, of which one holds what was sold.
SOLD_MEASURES = QUANTITY.likely | keys("actual, actuals, Ist")
OTHER_MEASURES = (
    *("budget", "forecast", "plan", "target", "revenue", "sales", "net sales", "sales value"),
    *("value", "amount", "turnover", "price", "cost", "margin", "profit", "stock", "umsatz"),
)
MONEY_HEADERS = PRICE.likely | COST.likely | keys("revenue, amount, value, turnover, Umsatz")
KNOWN_HEADERS = frozenset().union(
    *LAST_RESORT_IDS,
    *(
        each.likely | each.possible
        for each in (PRODUCT_ID, DATE, MONTH, WEEK, DAY, YEAR, QUANTITY, STOCK, NAME, PRICE, COST)
    ),
)

TOTAL_WORDS = (
    *("total", "totals", "grand total", "subtotal", "sub-total", "sub total", "sum", "summe"),
    *("gesamt", "gesamtsumme", "gesamtergebnis", "zwischensumme", "ergebnis", "total général"),
    *("total general", "total geral", "totale", "totale complessivo", "totaal", "eindtotaal"),
    *("totalt", "summa", "suma", "razem", "итого", "всего", "合计", "总计", "小计", "合計"),
)
_TOTAL = "|".join(TOTAL_WORDS)
TOTAL = rf"(?:{_TOTAL}|average|avg|ytd)\s*:?"
SUBTOTAL = rf"(?:{_TOTAL})(?:[\s:].*)?|.*\s(?:{_TOTAL}):?"  # "Bakery Total", "Total 2024"

_MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "januar februar märz april mai juni juli august september oktober november dezember",
    "jänner feber maerz",
    "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "januari februari maart april mei juni juli augustus september oktober november december",
    "januari februari marts april maj juni juli augusti setiembre oktober november desember",
    "styczeń luty marzec kwiecień maj czerwiec lipiec sierpień wrzesień październik listopad "
    "grudzień",
    "stycznia lutego marca kwietnia maja czerwca lipca sierpnia września października listopada "
    "grudnia",
    "январь февраль март апрель май июнь июль август сентябрь октябрь ноябрь декабрь",
    "января февраля марта апреля мая июня июля августа сентября октября ноября декабря",
)


def _month_words() -> dict[str, int]:
    """Every name, and every abbreviation of three letters or more that fits one month only."""
    meanings = {"mrz": {3}, "mrt": {3}}
    for names in _MONTH_NAMES:
        for month, name in enumerate(plain(names).split(), start=1):
            for length in range(3, len(name) + 1):
                meanings.setdefault(name[:length], set()).add(month)
    return {word: min(months) for word, months in meanings.items() if len(months) == 1}


MONTH_WORDS = _month_words()
