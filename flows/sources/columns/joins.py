"""Exports of several tables: lines, their orders and their products."""

import numpy as np
import pyarrow.compute as pc

from ...base.arrow import to_ints
from ...settings.inputs import InputSettings
from .. import vocabulary as words
from ..findings import Findings
from ..layouts.sheets import Sheet, roles_named
from ..values import ids
from .evidence import NEARLY_ALL
from .headings import Topic
from .sample import Profile, RowSample

_DESCRIPTIONS = Topic.PRICE | Topic.COST | Topic.NAME | Topic.CATEGORY


def joined(
    families: list[list[Sheet]], settings: InputSettings, findings: Findings, *, describes: bool
) -> list[list[Sheet]]:
    """The longest table with the dates of its orders and, with `describes`, its products' prices.

    Each family is the tables with one set of headings. Those that only describe the lines go.
    """
    if len(families) == 1:
        return families
    samples = [RowSample(family, settings, None) for family in families]
    lines = max(samples, key=lambda each: each.size)
    if lines.sheets[0].header_dates:
        return families
    sheets, others = list(lines.sheets), [each for each in samples if each is not lines]
    doubted = [each for each in others if not _stands_alone(each)]
    links = {each: keys for each in doubted if (keys := _keys(lines, each))}
    added = {each: _wanted(lines, each, keys, describes) for each, keys in links.items()}
    for other in doubted if any(added.values()) else links:
        others.remove(other)
        if added.get(other):
            own, key = links[other]
            sheets = [_with_columns(each, links[other], added[other]) for each in sheets]
            findings.notice(
                f"{lines.place} was joined to {other.place}, where {own.title} is its {key.title}."
            )
        elif other.header.table.sheet is None:
            findings.notice(f"{other.place} holds no sales of its own, and was passed over.")
    return [
        sheets if each is lines else list(each.sheets)
        for each in samples
        if each is lines or each in others
    ]


def _stands_alone(table: RowSample) -> bool:
    sheet = table.sheets[0]
    named = roles_named(table.header, table.settings) + bool(sheet.named_month())
    return named > 2 or bool(sheet.header_dates)


def _wanted(
    lines: RowSample, other: RowSample, keys: tuple[Profile, Profile], describes: bool
) -> list[Profile]:
    """All of an order's columns, if the lines lack dates; or a product's, if they lack prices."""

    def has(table: RowSample, topics: Topic) -> bool:
        return any(each.speaks_of(topics) for each in table.figures)

    def is_dated(table: RowSample) -> bool:
        return any(each.is_date or each.key in words.ANY_DATE for each in table.free)

    new = [each for each in other.free if each is not keys[1] and each.key not in lines.header.keys]
    lacks_dates = not (is_dated(lines) or lines.sheets[0].named_month())
    if lacks_dates and is_dated(other) and not keys[0].speaks_of(Topic.PRODUCT | Topic.OF_OTHERS):
        return new
    if describes and has(other, Topic.PRICE) and not has(lines, Topic.PRICE | Topic.AMOUNT):
        return [each for each in new if each.speaks_of(_DESCRIPTIONS)]
    return []


def _keys(lines: RowSample, other: RowSample) -> tuple[Profile, Profile] | None:
    """A column of the lines, and one of the other table that has each of its values once."""
    found = []
    figures = Topic.MONEY | Topic.QUANTITY | Topic.CALENDAR
    for key in (each for each in other.free if each.is_label or each.is_whole):
        if not 0 < key.distinct == key.is_filled.sum():
            continue
        for own in (each for each in lines.free if each.is_label or each.is_whole):
            if own.speaks_of(figures) and not own.speaks_of(Topic.IDENTIFIER):
                continue
            is_shared = to_ints(pc.index_in(own.labels.texts, key.labels.texts)) >= 0
            is_alike = own.key == key.key
            covered = is_shared.sum() / key.distinct
            if is_shared[own.labels.codes].mean() > NEARLY_ALL and (is_alike or covered > 0.5):
                found.append(
                    (is_alike and own.key != "id", own.distinct < lines.size, covered, own, key)
                )
    return max(found, key=lambda each: each[:3])[3:] if found else None


def _with_columns(sheet: Sheet, keys: tuple[Profile, Profile], added: list[Profile]) -> Sheet:
    own, key = ids.read_ids(sheet.columns[keys[0].at]), keys[1].labels
    row_of = np.full(len(key.texts) + 1, -1)
    row_of[key.codes] = np.arange(key.codes.size)
    rows = row_of[to_ints(pc.index_in(own.texts, key.texts))][own.codes]
    new = dict(enumerate(added, len(sheet.header.names)))
    columns = {at: each.cells.at_rows(rows) for at, each in new.items()}
    return sheet.with_columns(sheet.columns | columns, {at: c.heading for at, c in new.items()})
