"""Where the products are: in a column, across the header, or in headings over their rows."""

import re
from collections import defaultdict
from itertools import compress, pairwise, permutations, starmap

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ....core.arrays import Bools, Floats, Ints
from ...base.wording import listed
from .. import vocabulary as words
from ..coded import Coded
from ..findings import LEAD, Findings
from ..layouts.outlines import dated_cells, under_headings
from ..table import RawColumn
from ..values import ids
from ..values.date_spellings import are_in_order
from ..values.status_words import NOT_GOODS
from ..values.units import is_a_unit
from .evidence import FEWEST_PAIRS, NEARLY_ALL, STEADY, agreement, combined, ratio, scatter, steps
from .headings import Topic, topics_of
from .sample import MOST_COMPARED, Profile, RowSample, preferring

_VAGUE = words.keys("name, id, description, title, code")  # as often of an order or a customer
_BARE_NAMES = words.keys("name, nom, nombre, nome, naam, nama, namn, navn, 名前, 이름")
_NO_PRODUCT = Topic.MONEY | Topic.QUANTITY | Topic.CALENDAR | Topic.ORDER | Topic.OF_OTHERS
_CALENDAR = words.YEAR.likely | words.MONTH.likely | words.DAY.likely | words.CALENDAR
_NAMING = Topic.PRODUCT | Topic.NAME | Topic.IDENTIFIER | Topic.SALE | Topic.QUANTITY
_MAY_DESCRIBE = words.keys("material, model, part, series, code, código, codice, référence")
_NAMED = 4  # the points of a heading that speaks of the product and of nothing else
_PAIRS_COMPARED = 1_000
_MOST_SUMMED = 200  # columns
_MEASURED = [
    re.compile(r"(?P<measure>[^\W_]+)[\W_]+(?P<name>.+)"),
    re.compile(r"(?P<name>.+?)[ _(（-]+(?P<measure>[^ _(（-]+)"),
]


def product_columns(
    sample: RowSample, period: Ints | None, catalog_ids: pa.Array | None
) -> list[Profile]:
    """`period` has a code for each row's date, unless the dates are across."""
    if named := _named(sample):
        return named
    headed = _headed(sample)
    if sample.header.is_standard and headed:
        return headed[:1]
    if catalog_ids is not None and (found := _keyed_as_the_catalog(sample, headed, catalog_ids)):
        return found
    if found := _candidates(sample, period):
        return [_likeliest(sample, found, period)]
    if not headed:
        raise sample.lacking("the product id", "id_column")
    return headed[:1]


def is_called_the_product(column: Profile) -> bool:
    return _worded_points(column) >= _NAMED


def other_names(sample: RowSample, product: Profile) -> list[Profile]:
    """The columns that name the product too, the best for an id first."""
    tiers = (words.PRODUCT_ID.likely, words.LAST_RESORT_IDS[0], words.PRODUCT_ID.possible)
    found = [each for tier in tiers for each in sample.headed(tier)]
    unlikely = Topic.OF_OTHERS | Topic.CATEGORY | Topic.VARIANT | Topic.ORDER
    found = found or sample.among(sample.header.candidates(words.NAME))
    found = found or [
        c for c in sample.free if c.speaks_of(Topic.NAME) and is_called_the_product(c)
    ]
    found = found or [
        each
        for each in sample.free
        if each.is_label and each.distinct > 1 and not each.speaks_of(unlikely)
        if agreement(each.codes, product.codes) > NEARLY_ALL and _are_alike(each, product)
    ]
    return [each for each in found if "#" not in each.heading]  # which counts an order's lines


def is_an_id(column: Profile) -> bool:
    """Whether its heading calls it the product's own number or code."""
    is_worded = column.speaks_of(Topic.PRODUCT) and column.speaks_of(Topic.IDENTIFIER)
    return is_worded or column.key in words.PRODUCT_ID.likely


def name_column(sample: RowSample, product: Ints, others: list[Profile]) -> Profile | None:
    tiers = (words.LAST_RESORT_IDS[0], words.NAME.likely, words.NAME.possible)
    found = [each for tier in tiers for each in sample.headed(tier)]
    found += [each for each in others if each.is_label and each.key not in words.KNOWN_HEADERS]
    for each in (each for each in found if each.examples and "#" not in each.heading):
        if (
            each.key not in _BARE_NAMES or not agreement(each.codes, product) < 0.5
        ):  # not the customer's
            return each
    return None


def products_across(
    sample: RowSample, dates: list[Profile], catalog_ids: pa.Array | None
) -> list[Profile]:
    """The columns that are products, if each row is one date and no column names them."""
    settings, header, is_pivot = sample.settings, sample.header, sample.sheets[0].is_pivot
    if not (dates and sample.size) or settings.id_column not in (None, dates[0].heading):
        return []
    is_series = header.having(words.SERIES_VALUES) and header.having(words.SERIES_DATES)
    has_roles = header.candidates(words.QUANTITY) or is_series or _headed(sample)
    is_named = settings.quantity_column or settings.revenue_column
    if not is_pivot and (has_roles or is_named or header.index < 0):
        return []
    found = [each for each in sample.free if each.heading and (each.is_number or not each.examples)]
    if (counts := _counts_among_measures(found)) and _are_dates_apart(sample, dates):
        sample.say(f"of each product's columns, such as {counts[0].title} holds its units.")
        return counts
    names = ids.read_ids(RawColumn.of_values([each.heading for each in found]))
    is_listed = _are_listed(names, catalog_ids)[names.codes]
    is_other = names.matching(f"{words.TOTAL}|{words.SUBTOTAL}|all|{NOT_GOODS}") & ~is_listed
    # Such as "Customers" or "Temperature", but not "Table water".
    is_measure = np.array(
        [c.key in _CALENDAR or c.speaks_only_of(_NO_PRODUCT) for c in found], bool
    )
    # One that stands among the products, and is mostly blank, has a name with two meanings.
    is_among = np.cumsum(~is_measure) * np.cumsum(~is_measure[::-1])[::-1] > 0
    for at in np.flatnonzero(is_among & is_measure):
        is_measure[at] = not 0 < found[at].is_filled.mean() < 0.5
    is_plain = ~(is_other | is_measure | is_listed.any())
    is_other[is_plain] = _is_their_sum(list(compress(found, is_plain)))
    products = [found[at] for at in np.flatnonzero(~is_other & (is_listed | ~is_measure))]
    if not products or not (
        is_listed.sum() > 1 or _has_a_row_a_date(sample, dates, found, catalog_ids)
    ):
        return []
    if is_other.any():
        titles = listed([found[at].title for at in np.flatnonzero(is_other)])
        sample.say(f"left out the totals in {titles}.")
    unlisted = {*compress(found, ~is_listed)} if is_listed.sum() < 2 else set()
    doubted = [c for c in products if c in unlisted and (c.speaks_of(_NO_PRODUCT) or c.has_sign)]
    # Beside counts of known goods, an unknown word over fractions is rather the heat or the rain.
    goods = [each for each in products if each.speaks_of(Topic.GOODS) and each.is_whole]
    unlike = [c for c in unlisted if 2 * len(goods) > len(products) and c in products]
    unlike = [c for c in unlike if c.is_unlabelled and c.examples and not c.is_whole]
    doubted += sorted(unlike, key=lambda each: each.at)
    is_many = 4 * len(doubted) > len(products) + 4
    if unlike or is_many or any(c.speaks_of(Topic.MONEY) for c in doubted):
        is_clear = 2 * len(doubted) <= len(products)  # or else the rest may be measures too
        sample.ask(
            f"its columns seem to be products, but not {listed([c.title for c in doubted])}. Hide "
            "what is none with --ignore-column, or list the products in a catalog.",
            **{"ignore_column": tuple(map(sample.name_of, doubted))} if is_clear else {},
        )
    return products


def _is_their_sum(columns: list[Profile]) -> Bools:
    if not 3 < len(columns) < _MOST_SUMMED or columns[0].numbers.size < 3 * FEWEST_PAIRS:
        return np.zeros(len(columns), bool)
    values = np.nan_to_num([each.numbers for each in columns])
    return np.asarray((2 * values == values.sum(axis=0)).all(axis=1) & values.any(axis=1))


def _counts_among_measures(figures: list[Profile]) -> list[Profile]:
    """Of "Rye (pcs)", "Rye (€)", "Bun (pcs)" and "Bun (€)", the first and the third."""
    names: dict[str, dict[Profile, str]] = defaultdict(dict)
    for each in (c for c in figures if not _is_no_count(c)) if len(figures) < _MOST_SUMMED else ():
        for found in filter(None, (form.fullmatch(each.heading) for form in _MEASURED)):
            if not topics_of(found["name"]) & _NO_PRODUCT:
                names[found["measure"]][each] = found["name"]

    def has_partner(count: Profile, name: str) -> bool:
        return any(
            _is_no_count(each) or (count.is_whole and not each.is_whole and _follows(each, count))
            for each in figures
            if name in each.heading and each is not count
        )

    counts = [
        list(own)
        for measure, own in names.items()
        if len(own) > 1
        if Topic.QUANTITY | Topic.SALE in topics_of(measure)
        or 2 * sum(starmap(has_partner, own.items())) > len(own)
    ]
    return counts[0] if len(counts) == 1 else []


def _is_no_count(column: Profile) -> bool:
    return column.has_sign or column.speaks_of(Topic.MONEY | Topic.OF_OTHERS)


def _follows(amount: Profile, count: Profile) -> bool:
    rows = np.zeros_like(count.codes)
    return scatter(ratio(amount.numbers, count.numbers), rows) < scatter(count.numbers, rows) / 3


def _are_dates_apart(sample: RowSample, dates: list[Profile]) -> bool:
    periods = combined(*(each.codes for each in dates + sample.headed(words.TIMES)))
    if any(each.is_label and _worded_points(each) >= _NAMED - 1 for each in sample.free):
        return False
    return bool(np.unique(periods[periods >= 0]).size >= 0.8 * np.count_nonzero(periods >= 0))


def _has_a_row_a_date(
    sample: RowSample, dates: list[Profile], figures: list[Profile], catalog_ids: pa.Array | None
) -> bool:
    """Timestamps differ on a till's lines too, but there a label stands beside a few figures."""
    if not _are_dates_apart(sample, dates):
        return False
    labels = [each for each in sample.free if each.is_label and not each.speaks_of(_NO_PRODUCT)]
    if any(_are_listed(each.labels, catalog_ids).any() for each in labels):
        return False
    if sample.multiplications or any(map(is_called_the_product, sample.free)):
        return False
    is_timed = dates[0].has_times or bool(sample.headed(words.TIMES))
    has_measures = any(
        each.speaks_of(Topic.MONEY | Topic.QUANTITY) and not re.fullmatch(words.TOTAL, each.key)
        for each in figures
    )
    filled = [each for each in labels if each.is_filled.mean() > NEARLY_ALL]
    has_names = any(each.distinct > (7 if figures[3:] else 2) for each in filled)  # not weekdays
    has_ids = any(each.is_serial and each.key not in _CALENDAR for each in figures)
    is_long = (labels and (is_timed or has_measures)) or has_names or has_ids
    is_long = is_long or not (dates[1:] or are_in_order(dates[0].examples))
    return not (is_long and len(figures) < MOST_COMPARED)


def heading_columns(sample: RowSample, dates: list[Profile]) -> list[Profile]:
    """The columns in which a product's name heads its rows. There is one for each depth."""
    if not (dates and sample.header.table.is_laid_out) or sample.header.is_standard:
        return []
    is_dated = _dated_rows(dates)
    if not is_dated.any() or is_dated[0]:
        return []

    def heads_rows(column: Profile) -> bool:
        is_total = column.labels.matching(f"{words.TOTAL}|{words.SUBTOTAL}")
        rows = np.flatnonzero((column.is_filled & ~is_total)[: np.argmax(is_dated)])
        return bool(rows.size) and not words.is_number(column.labels[int(rows[0])])

    above = list(filter(heads_rows, sample.columns.values()))
    if named := _named(sample):
        return named if {*named} <= {*above} else []
    alone = [each for each in above if each in dates or not (each.is_filled & is_dated).any()]
    if headed := [each for each in _headed(sample) if each.examples and each.key not in _VAGUE]:
        return headed if {*headed} <= {*alone} else []
    return [each for each in alone if not each.heading] or (alone or above)[-1:]


def products_under(headings: list[Profile], dates: list[Profile]) -> Ints:
    products, _ = under_headings([each.labels for each in headings], _dated_rows(dates))
    return np.where(products.equals(""), -1, products.codes).astype(np.int64)


def _dated_rows(dates: list[Profile]) -> Bools:
    return dated_cells(dates[-1].labels) if len(dates) == 1 else dates[-1].is_filled


def _named(sample: RowSample) -> list[Profile]:
    given = sample.settings.id_column
    return (
        [sample.columns[at] for at in sample.header.id_columns(given, "id_column")] if given else []
    )


def _headed(sample: RowSample) -> list[Profile]:
    """Those under the best of the known headings. A till exports a SKU column even if empty."""
    header = sample.header
    if header.is_standard and "product_id" in header.names:
        return sample.among([header.names.index("product_id")])
    known = (words.keys("product id"), words.PRODUCT_ID.likely, words.PRODUCT_ID.possible)
    tiers = [sample.headed(tier) for tier in (*known, *words.LAST_RESORT_IDS)]
    filled = (
        [each for each in tier if each.examples and ("#" not in each.heading or each.distinct > 9)]
        for tier in tiers
    )
    return next(filter(None, (*filled, *tiers)), [])


def _are_listed(labels: Coded, catalog_ids: pa.Array | None) -> Bools:
    """For each distinct text."""
    if catalog_ids is None:
        return np.zeros(len(labels.texts), dtype=bool)
    return np.asarray(ids.catalog_rows(labels.texts, catalog_ids, Findings()) >= 0)


def _are_alike(one: Profile, other: Profile) -> bool:
    """Whether each determines the other, as an id and a name do, however they are spelled."""

    def loosely(column: Profile) -> Ints:
        texts = pc.utf8_lower(ids.without_apostrophes(column.labels.texts))
        return np.where(column.is_filled, column.labels.respelled(texts).codes, -1).astype(np.int64)

    both = np.array([agreement(*pair) for pair in permutations(map(loosely, (one, other)))])
    return bool((both > NEARLY_ALL).all())


def _keyed_as_the_catalog(
    sample: RowSample, headed: list[Profile], catalog_ids: pa.Array
) -> list[Profile]:
    def known(labels: Coded) -> int:
        return int(np.count_nonzero(_are_listed(labels, catalog_ids)))

    def overlap(column: Profile) -> float:
        return counts[column] / (column.distinct + len(catalog_ids) - counts[column])

    if any((counts := {each: known(each.labels) for each in headed}).values()):
        return [max(counts, key=counts.__getitem__)]
    # Small whole numbers are in many a catalog by chance.
    free = [c for c in sample.free if c.is_label or (c.is_whole and not c.speaks_of(_NO_PRODUCT))]
    counts = {each: known(each.labels) for each in free}
    found = [c for c, count in counts.items() if 0 < min(c.distinct, len(catalog_ids)) <= 2 * count]
    found.sort(key=lambda each: (each.is_number, -overlap(each)))
    if found[1:] and found[0].is_number and found[0].pairs[0].size and not _are_alike(*found[:2]):
        return [sample.choose(dict.fromkeys(found, 0), "the product id", "id_column")]
    if headed and not found:  # the catalog may join an item and its size
        for each in (each for each in free if each.is_label and each not in headed):
            if known(ids.joined([headed[0].labels, each.labels], ids.JOINER, sample.place)) > 1:
                return [headed[0], each]
    return found[:1]


def _candidates(sample: RowSample, period: Ints | None) -> list[Profile]:
    def may_be(column: Profile) -> bool:
        is_lines = "#" in column.heading and (column.distinct < 10 or column.counts_lines)
        if is_lines or not column.examples:
            return False
        if column.key in words.PRODUCT_ID.likely | words.PRODUCT_ID.possible:
            return True
        if column.speaks_of(_NO_PRODUCT | Topic.LINE, but=Topic.PRODUCT):
            return column.speaks_only_of(Topic.ORDER | Topic.NAME) and column.names_goods
        if column.is_number:
            is_measure = column.speaks_of(Topic.MONEY | Topic.QUANTITY) or not column.is_whole
            return not (is_measure or any(column in each for each in sample.multiplications))
        is_address = all(re.search(r"\S@\S|://", each) for each in column.examples)
        is_word = column.is_status or all(map(is_a_unit, column.examples)) or is_address
        return column.is_label and (is_called_the_product(column) or not is_word)

    def goes_by_date(column: Profile) -> bool:
        """A receipt has one date and a date one weekday, where a product goes with any."""
        if period is None or period.max(initial=0) < 2 or is_called_the_product(column):
            return False
        if column.distinct > 1 and column.is_told_by(period):
            return True
        one, other = column.pairs
        return one.size >= FEWEST_PAIRS and bool(np.mean(period[one] == period[other]) > 0.8)

    found = list(filter(may_be, sample.free))
    return preferring(found, lambda each: not goes_by_date(each)) if found[1:] else found


def _worded_points(column: Profile) -> int:
    """By its heading, and whether it holds words or numbers."""
    if column.key in words.PRODUCT_ID.likely:
        return _NAMED + (4 if column.key == "productid" else 2)
    if column.key in _MAY_DESCRIBE:  # a material is a number, or else oak
        return 1 + bool(re.search(r"\d", "".join(column.examples)))
    if column.key in words.PRODUCT_ID.possible | words.LAST_RESORT_IDS[0]:
        return _NAMED
    if column.speaks_of(Topic.VARIANT | Topic.OF_OTHERS):  # though a size says much of the price
        return -2
    if column.speaks_of(Topic.CATEGORY):
        is_type = bool(re.search("typ|tip[oe]|jenis", column.key))  # finer than a department
        return column.speaks_of(Topic.PRODUCT | Topic.GOODS) * (1 + is_type)
    if column.is_number and column.speaks_of(Topic.LINE | Topic.ORDER | Topic.SALE):
        return -1
    if column.speaks_of(Topic.PRODUCT):
        return _NAMED + 2 * is_an_id(column) if column.speaks_only_of(_NAMING) else 2
    if column.speaks_of(Topic.GOODS) and (column.is_label or column.speaks_of(Topic.IDENTIFIER)):
        return _NAMED - 1
    if column.is_number:
        has_codes = any(re.fullmatch(r"[^\W\d]+-?\d+", each) for each in column.examples)
        return 1 if column.speaks_of(Topic.IDENTIFIER) or column.is_serial or has_codes else -1
    is_bare = column.key in _BARE_NAMES
    return 2 if column.speaks_of(Topic.NAME) and not is_bare else 1


def _likeliest(sample: RowSample, found: list[Profile], period: Ints | None) -> Profile:
    """A product recurs, has a price of its own, and tells its category but not its customer."""
    is_summary = period is None or sample.is_a_months_summary
    names = [c for c in found if _worded_points(c) == _NAMED or c.speaks_only_of(Topic.NAME)]
    names = [each for each in names if each.is_label and each.key not in _BARE_NAMES]

    def plain_points(column: Profile) -> int:
        points = _worded_points(column)
        if column is sample.free[0] and (period is None or len(sample.columns) == 3):
            points = max(points, 1 + column.is_number)
        if len(found) > 1 and column.distinct == 1 < sample.size:
            return points - 2
        if points > _NAMED or (points == _NAMED and column.counts_lines):
            # An id that does not tell a recurring name is a line's.
            recurring = [each for each in names if 2 * each.distinct < each.is_filled.sum()]
            is_told = [agreement(each.codes, column.codes) > 0.5 for each in recurring]
            if is_told and not (is_summary or any(is_told)):
                rises = all(a < b for a, b in pairwise(column.examples))
                is_of_line = column.counts_lines or (rises and not column.pairs[0].size)
                return 0 if is_of_line else _NAMED - 1
        # Neither a line's id nor a customer recurs much.
        most = column.is_filled.sum() * (0.75 if column.key in _BARE_NAMES else NEARLY_ALL)
        if points < _NAMED and column.distinct > most and not is_summary:
            if found[1:] and all(re.search(r"\d$", each) for each in column.examples):
                points -= 2 + column.is_number
            elif points < 2 and sample.size >= 3 * FEWEST_PAIRS:
                points -= 1
        return points - 2 * int(points < _NAMED and column.is_filled.mean() < 0.5)

    plain = {each: plain_points(each) for each in found}
    is_named = max(plain.values()) >= _NAMED  # then a flavour is a part of the product at most
    for each in (c for c in found if is_named and c.speaks_of(Topic.GOODS)):
        plain[each] -= plain[each] == _NAMED - 1
    for coarse, fine in permutations((each for each in found if 0 < plain[each] < _NAMED), 2):
        may_group = coarse.speaks_of(Topic.CATEGORY | Topic.PRODUCT) and plain[coarse] > plain[fine]
        if may_group and fine.distinct > coarse.distinct and coarse.is_told_by(fine.codes):
            plain[coarse] = plain[fine]
    prices = _possible_prices(sample) if period is not None and found[1:] else {}
    listed_first = _headed(sample)
    found.sort(key=lambda c: (-plain[c], c not in listed_first, -round(np.log(c.distinct or 1), 1)))

    def tells(one: Profile, other: Profile) -> bool:
        """The other is then no rival, but its category or its other name."""
        if is_summary or plain[one] >= _NAMED:  # then it need not recur to be believed
            return not agreement(other.codes, one.codes) < NEARLY_ALL or _are_alike(one, other)
        return other.is_told_by(one.codes) or _are_alike(one, other)

    points: dict[Profile, int] = {}
    for column in found:
        own = next((each for each in points if tells(each, column)), column)
        has_goods = not (is_named or column.speaks_of(Topic.CATEGORY)) and column.names_goods
        shown = _priced_points(column, prices) + 2 * has_goods
        points[own] = max(points.get(own, plain[own]), plain[own] + shown)
    best = max(points, key=points.__getitem__)
    least = 0 if best.speaks_of(Topic.CATEGORY) else 1 + best.is_number
    # A slight lead will do for a guess, unless another is called the product and this is not.
    close = [each for each in points if each is not best and points[each] > points[best] - LEAD]
    may_name = best.is_label and best.key not in _BARE_NAMES
    guesses = points[best] > 2 or (
        all(points[each] < points[best] for each in close)
        and (best.speaks_of(Topic.PRODUCT) or not any(c.speaks_of(Topic.PRODUCT) for c in close))
        and (points[best] > 1 or (may_name and bool(sample.header.candidates(words.QUANTITY))))
    )
    # Beside "Item 1", "Item 2" holds further sales, which any choice would lose.
    guesses &= all(each.key != best.key.removesuffix("1") + "2" for each in close)
    return sample.choose(points, "the product id", "id_column", least=least, guesses=guesses)


_Prices = dict[tuple[Profile, ...], tuple[Floats, float]]


def _possible_prices(sample: RowSample) -> _Prices:
    """Each column and each quotient of two, with its scatter over the whole sample."""
    figures = sample.figures[:MOST_COMPARED]
    counts = [each for each in figures if each.is_whole or each.speaks_of(Topic.QUANTITY)]
    money = [c for c in figures if not c.speaks_of(Topic.DISCOUNT | Topic.TAX | Topic.SHARE)]
    money = [c for c in money if c.speaks_of(Topic.PRICE | Topic.AMOUNT)] or [
        each for each in money if not (each.is_whole and np.nanmedian(each.numbers) < 5)
    ]
    counts = preferring(counts, lambda each: each.key in words.QUANTITY.likely)
    series: dict[tuple[Profile, ...], Floats] = {(each,): each.numbers for each in money}
    series |= {(a, b): ratio(a.numbers, b.numbers) for a in money for b in counts if b is not a}
    rows = np.arange(sample.size)[:: sample.size // _PAIRS_COMPARED + 1]
    found = {key: (each, scatter(each[rows], 0 * rows)) for key, each in series.items()}
    return {key: each for key, each in found.items() if each[1] > 0.02}


def _priced_points(column: Profile, prices: _Prices) -> int:
    """By the share of some price's scatter that it explains, and on how many pairs of rows."""
    points, proof = 0, 1 - STEADY if column.is_number else 2 / 3  # a count explains some of it
    for values, overall in (each for made_of, each in prices.items() if column not in made_of):
        pairs = (rows[:: rows.size // _PAIRS_COMPARED + 1] for rows in column.pairs)
        if (within := steps(values, *pairs)).size:
            explained = 1 - within.mean() / overall
            weight = explained**2 * within.size
            if explained > proof and weight >= FEWEST_PAIRS - 1:
                return 3
            points |= explained > 0.2 and weight > 1 and not column.is_number
    return int(points)
