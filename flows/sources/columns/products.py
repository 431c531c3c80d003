"""Where the products are: in a column, across the header, or in headings over their rows."""

from itertools import permutations

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ....core.arrays import Bools, Floats, Ints
from ...base.wording import listed
from .. import vocabulary as words
from ..coded import Coded
from ..findings import Findings
from ..layouts.outlines import dated_cells, under_headings
from ..table import Column
from ..values import ids
from ..values.status_words import NOT_GOODS
from ..values.units import is_a_unit
from .evidence import NEARLY_ALL, STEADY, agreement, combined, ratio, scatter
from .headings import Topic
from .sample import MOST_COMPARED, Profile, Sample, preferring

_VAGUE = words.keys("name, id, description, title, code")  # as often of an order or a customer
_NO_PRODUCT = Topic.MONEY | Topic.QUANTITY | Topic.CALENDAR | Topic.ORDER | Topic.OF_OTHERS
_CALENDAR = words.YEAR.likely | words.MONTH.likely | words.DAY.likely | words.CALENDAR
_TIE = 0.05  # in the share of the prices' scatter that a column leaves unexplained


def product_columns(
    sample: Sample, period: Ints | None, catalog_ids: pa.Array | None
) -> list[Profile]:
    """`period` has a code for each row's date, unless the dates are across."""
    if named := _named(sample):
        return named
    headed = _headed(sample)
    if sample.header.is_standard and headed:
        return headed[:1]
    if catalog_ids is not None and (found := _keyed_as_the_catalog(sample, headed, catalog_ids)):
        return found
    if not headed or (headed[0].key in _VAGUE and headed[0].examples):
        return [_by_values(sample, headed, period)]
    best, *others = preferring(headed, lambda each: each.distinct > 1)
    if rivals := [each for each in others if not _are_alike(each, best)]:
        return [sample.propose([best, *rivals], "the product id", "id_column")]
    return [best]


def other_names(sample: Sample, product: Profile) -> list[Profile]:
    """The columns that name the product too, the best for an id first."""
    tiers = (words.PRODUCT_ID.likely, words.LAST_RESORT_IDS[0], words.PRODUCT_ID.possible)
    found = [each for tier in tiers for each in sample.headed(tier)]
    unlikely = Topic.OF_OTHERS | Topic.CATEGORY | Topic.VARIANT | Topic.ORDER
    found = found or sample.among(sample.header.candidates(words.NAME))
    found = found or [
        each
        for each in sample.free
        if each.is_label and each.distinct > 1 and not each.speaks_of(unlikely)
        if each.is_told_by(product) and _are_alike(each, product)
    ]
    return [each for each in found if "#" not in each.heading]  # which counts an order's lines


def name_column(sample: Sample, product: Ints, others: list[Profile]) -> Profile | None:
    tiers = (words.LAST_RESORT_IDS[0], words.NAME.likely, words.NAME.possible)
    found = [each for tier in tiers for each in sample.headed(tier)]
    found += [each for each in others if each.is_label and each.key not in words.KNOWN_HEADERS]
    for each in (each for each in found if each.examples):
        if each.key != "name" or not agreement(each.codes, product) < 0.5:  # not the customer's
            return each
    return None


def products_across(
    sample: Sample, dates: list[Profile], catalog_ids: pa.Array | None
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
    names = ids.read_ids(Column.of_values([each.heading for each in found]))
    is_listed = _are_listed(names, catalog_ids)[names.codes]
    is_other = names.matching(f"{words.TOTAL}|{words.SUBTOTAL}|all|{NOT_GOODS}") & ~is_listed
    is_calendar = np.array([each.key in _CALENDAR for each in found], bool) & ~is_listed
    products = [found[at] for at in np.flatnonzero(~is_other & ~is_calendar)]
    if not products or not (
        is_listed.sum() > 1 or _has_a_row_a_date(sample, dates, products, catalog_ids)
    ):
        return []
    if is_other.any():
        titles = listed([found[at].title for at in np.flatnonzero(is_other)])
        sample.say(f"left out the totals in {titles}.")
    return products


def _has_a_row_a_date(
    sample: Sample, dates: list[Profile], figures: list[Profile], catalog_ids: pa.Array | None
) -> bool:
    """Timestamps differ on a till's lines too, but there a label stands beside a few figures."""
    periods = combined(*(each.codes for each in dates + sample.headed(words.TIMES)))
    if np.unique(periods[periods >= 0]).size < 0.8 * np.count_nonzero(periods >= 0):
        return False
    labels = [each for each in sample.free if each.is_label and not each.speaks_of(_NO_PRODUCT)]
    if any(_are_listed(each.labels, catalog_ids).any() for each in labels):
        return False
    is_timed = dates[0].has_times or bool(sample.headed(words.TIMES))
    has_measures = any(each.speaks_of(Topic.MONEY | Topic.QUANTITY) for each in figures)
    return not (labels and len(figures) < MOST_COMPARED and (is_timed or has_measures))


def heading_columns(sample: Sample, dates: list[Profile]) -> list[Profile]:
    """The columns in which a product's name heads its rows. There is one for each depth."""
    if not (dates and sample.header.table.is_laid_out) or sample.header.is_standard:
        return []
    is_dated = _dated_rows(dates)
    if not is_dated.any() or is_dated[0]:
        return []
    above = [
        each
        for each in sample.columns.values()
        if each.is_filled[: np.argmax(is_dated)].any()
        if not words.is_number(each.labels[int(np.argmax(each.is_filled))])
    ]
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


def _named(sample: Sample) -> list[Profile]:
    given = sample.settings.id_column
    return (
        [sample.columns[at] for at in sample.header.id_columns(given, "id_column")] if given else []
    )


def _headed(sample: Sample) -> list[Profile]:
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
    return bool((both > NEARLY_ALL).all() or np.isnan(both).all())


def _keyed_as_the_catalog(
    sample: Sample, headed: list[Profile], catalog_ids: pa.Array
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
    if len(found) > 1 and found[0].is_number and not _are_alike(*found[:2]):
        return [sample.propose(found, "the product id", "id_column")]
    if headed and not found:  # the catalog may join an item and its size
        for each in (each for each in free if each.is_label and each not in headed):
            if known(ids.joined([headed[0].labels, each.labels], ids.JOINER, sample.place)) > 1:
                return [headed[0], each]
    return found[:1]


def _by_values(sample: Sample, headed: list[Profile], period: Ints | None) -> Profile:
    """What has a price of its own is a product."""
    found = _candidates(sample, period)
    if not found:
        raise sample.lacking("the product id", "id_column")
    prices = {} if period is None else _possible_prices(sample)
    left = {each: _unexplained(each, prices, sample.size) for each in found}
    least = min(left.values())

    def is_worded(column: Profile) -> bool:
        return column.speaks_of(Topic.PRODUCT, but=Topic.CATEGORY | Topic.VARIANT)

    def is_named(column: Profile) -> bool:
        """Among a till's lines a name is the customer's, unless it explains the price."""
        is_believed = least < 1 or period is None or sample.is_a_months_summary
        return is_believed and (column in headed or column.speaks_of(Topic.NAME))

    tied = preferring(
        found,
        is_worded,
        lambda each: left[each] <= least + _TIE,
        is_named,
        lambda each: not each.is_number,
    )
    best, *others = sorted(tied, key=lambda each: -round(np.log(each.distinct or 1), 1))
    rivals = [each for each in others if not (each.is_told_by(best) or _are_alike(each, best))]
    # Without a price to go by, a spare column of whole numbers may as well be the product.
    numbers = sum(each.is_number for each in found)
    is_proven = (best.is_label or period is None) and (left[best] < 0.5 or numbers < 2)
    is_one_of_three = len(sample.columns) == 3 and len(found) == 1 and best is sample.free[0]
    if rivals or not (is_worded(best) or is_named(best) or is_proven or is_one_of_three):
        return sample.propose([best, *rivals], "the product id", "id_column")
    return best


def _candidates(sample: Sample, period: Ints | None) -> list[Profile]:
    def may_be(column: Profile) -> bool:
        if column.speaks_of(_NO_PRODUCT | Topic.LINE, but=Topic.PRODUCT):
            return False
        if column.is_number:
            return column.is_whole and not column.speaks_of(Topic.MONEY | Topic.QUANTITY)
        return column.is_label and not (column.is_status or all(map(is_a_unit, column.examples)))

    found = list(filter(may_be, sample.free))
    if period is not None and np.unique(period).size > 2:  # a receipt has one date, a product many
        found = preferring(found, lambda each: agreement(period, each.codes) < 0.5)
    found = preferring(found, lambda each: each.distinct > 1 or not each.is_number)
    # A size or a category says much about the price, but is not the product.
    kinds = Topic.VARIANT | Topic.CATEGORY
    plain = [each for each in found if each.is_label and not each.speaks_of(kinds)]
    return [
        each
        for each in found
        if not (plain and each.speaks_of(Topic.VARIANT))
        if not (each.speaks_of(Topic.CATEGORY) and any(map(each.is_told_by, plain)))
    ]


_Prices = dict[tuple[Profile, ...], tuple[Floats, float]]


def _possible_prices(sample: Sample) -> _Prices:
    """Each column and each quotient of two, with its scatter over the whole sample."""
    figures = sample.figures[:MOST_COMPARED]
    money = preferring(figures, lambda each: each.speaks_of(Topic.MONEY))
    counts = [each for each in figures if each.is_whole or each.speaks_of(Topic.QUANTITY)]
    series: dict[tuple[Profile, ...], Floats] = {(each,): each.numbers for each in money}
    series |= {(a, b): ratio(a.numbers, b.numbers) for a in money for b in counts if b is not a}
    everything = np.zeros(sample.size, np.int64)
    scattered = {key: (values, scatter(values, everything)) for key, values in series.items()}
    return {key: each for key, each in scattered.items() if each[1] > 0.02}


def _unexplained(column: Profile, prices: _Prices, rows: int) -> float:
    """The least share of some price's scatter that is left within the column's values."""
    most = STEADY if column.is_number else NEARLY_ALL  # a count explains some of an amount
    # Where most values stand alone, as customers do, a few pairs prove little.
    doubt = (column.distinct / max(rows, 1)) ** 2
    shares = (
        scatter(values, column.codes) / overall
        for made_of, (values, overall) in prices.items()
        if column not in made_of
    )
    return min([1.0, *(each + doubt for each in shares if each < most)])
