"""The words that catalogs use for how a product keeps and is ordered."""

import re

from ...base.inputs import SELLING_PERIODS
from .. import vocabulary as words

UNSAID = -1  # the selling period of a product whose row gives none

SELLING_PERIOD = words.role(
    "selling_period",
    "sell period, sale period, sales period, saleable for, sellable for, keeps for, sell within,"
    "perishes after, Verkaufszeitraum, Verkaufsperiode, période de vente, periodo de venta,"
    "periodo di vendita, verkoopperiode",
    "period",
)
PACK_SIZE = words.role(
    "pack_size",
    "pack qty, pack quantity, units per pack, pieces per pack, case size, case pack, case qty,"
    "case quantity, units per case, units per box, box qty, carton qty, order multiple, lot size,"
    "batch size, tray size, Packungsgröße, Gebindegröße, Verpackungseinheit, VPE, colisage,"
    "unidades por caja, pezzi per confezione",
    "pack, multiple, Gebinde",
)
MIN_ORDER = words.role(
    "min_order",
    "minimum order, min order qty, min order quantity, minimum order qty, minimum order quantity,"
    "order minimum, moq, Mindestbestellmenge, Mindestmenge, commande minimum, minimum de commande,"
    "pedido mínimo, ordine minimo, minimale bestelling",
)

# "Case of 12", "6-pack" and "x6". The number is group 1.
PACK = (
    r"(?i)^\s*(?:(?:pack|case|box|tray|carton|lot|batch)s? (?:of |de )?|[x×] ?)?(\d+)"
    r"(?:er)?[ -]?(?:pack|pk|ct|count|x|×|pieces|stück|(?:per |/ ?)(?:pack|case|box|tray))?\s*$"
)
# What one unit weighs or holds, which says nothing on how many are ordered at once.
CONTENTS = re.compile(r"\d\s*(?:[km]?g|gr|[mcd]?l|ltr|(?:fl\.? ?)?oz|lbs?)\b", re.IGNORECASE)

_PERIOD_WORDS = {
    "month": "monthly, m, mo, mth, 30 days, 31 days, 30d, Monat, monatlich, mois, mensuel, mes,"
    "mensual, mensal, mese, mensile, maand, месяц, 月",
    "week": "weekly, w, wk, 7 days, 7d, Woche, wöchentlich, semaine, hebdomadaire, hebdo, semana,"
    "semanal, settimana, settimanale, wekelijks, неделя, 周",
    "day": "daily, d, same day, 24h, 24 hours, Tag, täglich, jour, quotidien, día, diario, giorno,"
    "giornaliero, dag, dagelijks, день, 日, 天",
}
_PERIODS = {
    f"{one}{key}": SELLING_PERIODS.index(period)
    for period, synonyms in _PERIOD_WORDS.items()
    for key in words.keys(f"{period},{synonyms}")
    for one in (("",) if key[0].isdigit() else ("", "1", "one", "per", "every"))
} | {f"{period}s": at for at, period in enumerate(SELLING_PERIODS)}


def period_named(text: str) -> int | None:
    """The position in SELLING_PERIODS of a word such as 'Daily' or '1 week'."""
    return _PERIODS.get(words.header_key(text))
