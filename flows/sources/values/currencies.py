"""The currencies that amounts, headings and currency columns name."""

import re
import unicodedata
from collections.abc import Iterable

import pyarrow as pa
import pyarrow.compute as pc

from ...base.errors import InputError
from ...base.wording import listed
from .. import vocabulary as words

CURRENCY = words.role(
    "currency",
    "currency code, ccy, Währung, devise, moneda, moeda, valuta, waluta, валюта, 币种, 货币",
)

# The currencies that each sign may stand for.
_SIGNS = {
    "€": "EUR",
    "£": "GBP EGP",
    "$": "USD CAD AUD NZD MXN SGD HKD TWD ARS CLP COP BRL",
    "US$": "USD",
    "C$": "CAD",
    "CA$": "CAD",
    "A$": "AUD",
    "AU$": "AUD",
    "NZ$": "NZD",
    "R$": "BRL",
    "¥": "JPY CNY RMB",
    "円": "JPY",
    "元": "CNY RMB TWD",
    "₹": "INR",
    "rs": "INR PKR",
    "₩": "KRW",
    "₽": "RUB",
    "руб": "RUB",
    "₺": "TRY",
    "₴": "UAH",
    "kr": "SEK NOK DKK ISK",
    "fr": "CHF",
    "zł": "PLN",
    "kč": "CZK",
    "lei": "RON",
    "rp": "IDR",
}
CODES = frozenset(" ".join(_SIGNS.values()).split()) | {"HUF", "ZAR", "AED", "THB", "ILS", "IDR"}
_MOST_SPELLINGS = 1_000


def currencies_in(texts: pa.Array, *, are_currencies: bool = False) -> set[str]:
    """The codes and signs in amounts or headings; or in the cells of a column of currencies."""
    texts = texts.filter(pc.match_substring_regex(texts, r"[^-\d.,]"))
    bare = pc.replace_substring_regex(texts, r"[\d.,]+", " ").unique()
    found = set()
    for text in bare[:_MOST_SPELLINGS].to_pylist():
        text = unicodedata.normalize("NFKC", text).strip()
        named = set(filter(None, map(_currency, re.findall(r"[A-Z]{0,2}\$|[^\W_]+|\S", text))))
        if are_currencies and not named and text.isalpha():
            named = {"EUR" if text.lower() in ("euro", "euros") else text.upper()}
        found |= named
    return found


def one_currency(found: Iterable[str], place: str) -> str | None:
    """The name that says most, if all can mean the same: USD for $ and USD."""
    meanings = {name: _codes_of(name) for name in sorted(found)}
    if not meanings:
        return None
    if not may_be_one(meanings):
        raise InputError(
            f"{place} has amounts in {listed(list(meanings), most=6)}, which cannot be added up. "
            "Convert them to one currency, or review each currency's products apart."
        )
    return min(meanings, key=lambda name: (name in _SIGNS, len(meanings[name])))


def may_be_one(names: Iterable[str]) -> bool:
    return bool(set.intersection(*map(_codes_of, names)))


def _codes_of(name: str) -> set[str]:
    return set(_SIGNS.get(_currency(name) or name, name).split())


def _currency(word: str) -> str | None:
    if word.upper() in CODES:
        return word.upper()
    for sign in (word, word.lower()):
        if sign in _SIGNS:
            return sign
    return word if len(word) == 1 and unicodedata.category(word) == "Sc" else None
