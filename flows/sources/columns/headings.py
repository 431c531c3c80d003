"""What a heading speaks of, word by word; and the whole headings of statuses, returns and stock."""

import re
from collections import defaultdict
from enum import Flag, auto
from functools import cache, reduce
from itertools import combinations, pairwise
from operator import or_
from unicodedata import category

from ..values.status_words import Meaning, words_for
from ..vocabulary import DOCUMENTS, each_of, keys, plain, role
from .lexicon import WORDS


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

_NOT_SALES = {each: words_for(each) for each in (Meaning.VOID, Meaning.RETURN, Meaning.REFUNDED)}
_NOT_SALES[Meaning.UNFINISHED] = keys("draft, test, training")
CANCELLED_AT = _each(
    "cancelled, canceled, cancel, cancellation, voided, void", "at, on, date, reason, by"
)
COMPLETED = keys("completed, is completed, finalized, finalised, is posted")
# Columns of yes and no, by what a yes means; or a filled cell, or for COMPLETED a no.
FLAGS = {
    key: meaning
    for meaning, words in _NOT_SALES.items()
    for word in words
    for key in (word, f"is{word}", f"{word}flag")
}
FLAGS |= dict.fromkeys(CANCELLED_AT, Meaning.VOID) | dict.fromkeys(COMPLETED, Meaning.UNFINISHED)

_COUNTS = "quantity, qty, units, items"
CANCELLED_UNITS = _each("cancelled, canceled", _COUNTS) | _each(_COUNTS, "cancelled, canceled")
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
    GOODS = auto()  # a kind of them, such as pizza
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
    SENT = auto()  # to the customer
    RETURNED = auto()
    BESIDE = auto()  # known, and of no use as a product, a date, a quantity or a price
    STRANGE = auto()  # it has a word that is not known, which may change what the others mean
    MONEY = PRICE | AMOUNT | COST | TAX | DISCOUNT
    OTHER = BESIDE | RETURNED
    OF_OTHERS = PERSON | LOCATION | PAYMENT | OTHER


_LONGEST_WORD = 30
_LONGEST_PHRASE = 3
_ENDING = 3  # letters, that a stem may have inside a compound
_PLAIN_LETTERS = str.maketrans("đıłø", "dilo")


@cache
def topics_of(heading: str) -> Topic:
    """'SoldQty' speaks of a quantity, and 'Preis (inkl. MwSt)' of a price with tax."""
    if not heading:  # as most tables' sheet is called, which spares them the lexicon
        return Topic.NONE
    cased = "".join(" " * (a.islower() and b.isupper()) + b for a, b in pairwise(f" {heading}"))
    spaced = re.sub(r"(?<=[A-Z])(?=[A-Z][a-z])|(?<![A-Z])(?=ID$)", " ", cased)
    words = re.findall(r"n°|[^\W\d_]+|\d|[%#]", _letters(spaced))
    found = Topic.NONE
    while words:
        sizes = range(min(len(words), _LONGEST_PHRASE), 1, -1)
        size = next((n for n in sizes if _listed("".join(words[:n])) is not None), 1)
        found |= _of_word("".join(words[:size]))
        del words[:size]
    return found


@cache
def _of_word(word: str) -> Topic:
    if len(word) > _LONGEST_WORD:
        return Topic.STRANGE
    if (found := _listed(word)) is not None or (found := _run_together(word)) is not None:
        return found
    cuts = range(len(word) + 1)
    parts = [f"*{word[a:b]}*" for a, b in combinations(cuts, 2)]
    parts += [f"{word[:at]}*" for at in cuts] + [f"*{word[at:]}" for at in cuts]
    parts += [f"*{word[at:-1]}" for at in cuts if word.endswith("s")]
    if known := [_lexicon()[each] for each in parts if each in _lexicon()]:
        return reduce(or_, known)
    return Topic.STRANGE if len(word) > 2 or not word.isascii() else Topic.NONE


def _listed(word: str) -> Topic | None:
    forms = (word, word.removesuffix("s"), word.removesuffix("es")) if len(word) > 3 else (word,)
    return next((_lexicon()[each] for each in forms if each in _lexicon()), None)


@cache
def _run_together(word: str) -> Topic | None:
    """As databases write NETAMOUNT and fechaventa: two or more words, all of which are known."""

    def of_part(part: str) -> Topic | None:
        if len(part) < 3 and part not in ("id", "no", "nr", "dt", "of", "de"):
            return None
        stems = [part[:-n] for n in range(1, _ENDING + 1) if f"{part[:-n]}*" in _lexicon()]
        return next((each for each in map(_listed, (part, *stems)) if each is not None), None)

    for at in range(len(word) - 2, 1, -1) if word.isascii() else ():
        if (first := of_part(word[:at])) is not None:
            rest = _run_together(word[at:]) or of_part(word[at:])
            if rest is not None:
                return first | rest
    return None


@cache
def _lexicon() -> dict[str, Topic]:
    """Each word with its stars, and without them."""
    listed: dict[str, int] = defaultdict(int)
    stems: dict[str, int] = defaultdict(int)
    for name, words in WORDS.items():
        topic = Topic[name].value
        for word in _letters(words).replace("_", "").split():
            listed[word] |= topic
            stems[word.strip("*")] |= topic
    return {word: Topic(topics) for word, topics in (listed | stems).items()}


def _letters(text: str) -> str:
    """Without the vowel signs of Indian and Thai scripts, which would end a word."""
    letters = plain(text).translate(_PLAIN_LETTERS)
    return "".join(each for each in letters if not category(each).startswith("M"))
