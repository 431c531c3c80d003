"""Product ids. They are text; only what a spreadsheet adds to them is taken off."""

import re
import unicodedata
from collections.abc import Callable, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ....core.arrays import Bools, Ints
from ...base.arrow import from_numpy, from_texts, matches, take, text_scalar, to_flags, to_ints
from ...base.errors import InputError
from ...base.wording import counted
from .. import limits
from ..coded import Coded
from ..findings import Findings, quoted, quoted_list
from ..table import RawColumn

JOINER = " / "
ROUNDED = r"\d[.,]\d+E\+\d\d"  # what a spreadsheet leaves of a long number

_INVISIBLE = dict.fromkeys(map(ord, "\0\ufeff\u200b\u200e\u200f"))


def read_ids(column: RawColumn) -> Coded:
    return tidied(column.coded())


def tidied(cells: Coded) -> Coded:
    """Without outer spaces, no-break spaces and ="…", and with accents composed."""
    texts = pc.utf8_trim_whitespace(cells.texts)
    needs_more = ~to_flags(pc.ascii_is_printable(texts)) | to_flags(pc.starts_with(texts, '="'))
    if needs_more.any():
        mask = from_numpy(needs_more)
        tidy = from_texts([tidy_text(text) for text in texts.filter(mask).to_pylist()])
        texts = pc.replace_with_mask(texts, mask, tidy)
    return cells.respelled(texts)


def tidy_text(text: str) -> str:
    text = text.translate(_INVISIBLE).replace("\xa0", " ").replace("\u202f", " ").strip()
    if text.startswith('="') and text.endswith('"'):
        text = text[2:-1]
    return unicodedata.normalize("NFC", text)


def joined(parts: Sequence[Coded], joiner: str, place: str) -> Coded:
    """One text a row from several columns. It is blank if they all are."""
    for part in parts:
        limits.CELL_LENGTH.enforce(pc.max(pc.utf8_length(part.texts)).as_py() or 0, place)
    whole = parts[0]
    for part in parts[1:]:
        width = len(part.texts)
        pairs = from_numpy(whole.codes.astype(np.int64) * width + part.codes).dictionary_encode()
        left, right = np.divmod(to_ints(pairs.dictionary), max(width, 1))
        sides = take(whole.texts, left), take(part.texts, right)
        texts = pc.binary_join_element_wise(*sides, text_scalar(joiner))
        texts = pc.replace_substring_regex(texts, f"^{re.escape(joiner)}$".replace("\\ ", " "), "")
        if len(texts.unique()) < len(texts):
            raise InputError(
                f"{place}: different rows become the same when their columns are joined with "
                f"{quoted(joiner)}. Give each product an id in a single column."
            )
        whole = Coded(texts, to_ints(pairs.indices).astype(np.int32))
    return whole


def is_blank(cells: Coded) -> Bools:
    """For each distinct text."""
    return to_ints(pc.binary_length(cells.texts)) < 1


def notice_numeric_cells(column: RawColumn, place: str, findings: Findings) -> None:
    may_be_altered = column.stored_numbers is not None or pa.types.is_floating(column.cells.type)
    if may_be_altered and (count := int(np.count_nonzero(~np.isnan(column.numbers())))):
        findings.notice(
            f"{place}: {counted(count, 'id')} saved as a number, and read as its digits, "
            "without leading zeros."
        )


def without_decimal_zeros(ids: pa.Array, place: str, findings: Findings) -> pa.Array:
    """Catalog ids with 123.00 as 123, unless two would merge or ids like 1.0 and 1.1 are codes."""
    wholes = _as_whole_numbers(ids)
    if wholes is ids or matches(wholes, r"\d+[.,]\d+").any():
        return ids
    is_changed = to_flags(pc.not_equal(wholes, ids)) & _is_unique(wholes)
    if is_changed.any():
        first = int(np.argmax(is_changed))
        findings.notice(
            f"{place}: {counted(int(is_changed.sum()), 'id')} saved with decimals, such as "
            f"{quoted(ids[first].as_py())}, read without them: {quoted(wholes[first].as_py())}."
        )
    return pc.if_else(from_numpy(is_changed), wholes, ids)


def catalog_rows(ids: pa.Array, catalog_ids: pa.Array, findings: Findings) -> Ints:
    """The catalog row of each id, or -1. A looser spelling counts if only one product has it."""
    if ids.equals(catalog_ids):
        return np.arange(len(ids))
    rows = to_ints(pc.index_in(ids, catalog_ids)).copy()
    for how, loosen in _LOOSER.items():
        unmatched = np.flatnonzero(rows < 0)
        if unmatched.size == 0 or (loosen is _heading and unmatched.size < rows.size):
            break
        keys = catalog_ids if loosen is _heading else loosen(catalog_ids)
        found = to_ints(pc.index_in(loosen(take(ids, unmatched)), keys))
        if (found >= 0).any() and (is_matched := (found >= 0) & _is_unique(keys)[found]).any():
            rows[unmatched[is_matched]] = found[is_matched]
            first = int(unmatched[is_matched][0])
            findings.notice(
                f"{counted(int(is_matched.sum()), 'id')} in the demand matched the catalog {how}: "
                f"{quoted(ids[first].as_py())} is {quoted(catalog_ids[int(rows[first])].as_py())}."
            )
    return rows


def describe_strangers(strangers: pa.Array, catalog_ids: pa.Array) -> str:
    """Some of the ids that the catalog lacks, and the likely cause if one shows."""
    examples = quoted_list(strangers[:3].to_pylist(), total=len(strangers))
    if matches(strangers, ROUNDED).any() or matches(catalog_ids, ROUNDED).any():
        return f"{examples}. A spreadsheet has rounded long ids; save that column as text"
    loose = [pc.utf8_ltrim(pc.utf8_lower(ids), "0") for ids in (strangers, catalog_ids)]
    near = to_ints(pc.index_in(*loose))
    if (near >= 0).any():
        first = int(np.argmax(near >= 0))
        return (
            f"{examples}. Ids are text, so {quoted(strangers[first].as_py())} is not the "
            f"catalog's {quoted(catalog_ids[int(near[first])].as_py())}"
        )
    return examples


def _as_whole_numbers(ids: pa.Array) -> pa.Array:
    if not any(to_flags(pc.match_substring(ids, mark)).any() for mark in ".,"):
        return ids
    wholes = pc.replace_substring_regex(ids, r"^(\d+)[.,]0+$", r"\1")
    has_exponent = from_numpy(matches(wholes, ROUNDED))
    written_out = [_written_out(text) for text in wholes.filter(has_exponent).to_pylist()]
    return pc.replace_with_mask(wholes, has_exponent, from_texts(written_out))


def _written_out(text: str) -> str:
    """1.2345E+04 as 12345, but only if every digit is there."""
    digits, _, exponent = re.sub("[.,]", "", text.upper()).partition("E+")
    return digits if len(digits) == int(exponent) + 1 else text


def _is_unique(texts: pa.Array) -> Bools:
    codes = Coded.of(texts).codes
    return np.asarray(np.bincount(codes)[codes] == 1)


def without_apostrophes(ids: pa.Array) -> pa.Array:
    """A spreadsheet's mark for "this is text"."""
    return pc.utf8_ltrim(ids, "'‘’`")


def _part_of_label(ids: pa.Array, part: str) -> pa.Array:
    """Odoo writes a product as "[CODE] Name"."""
    if not to_flags(pc.starts_with(ids, "[")).any():
        return ids
    return pc.replace_substring_regex(ids, r"^\[(.+?)\] *(.*)$", part)


def _heading(ids: pa.Array) -> pa.Array:
    """The id in "Item: A", "A - Rye loaf" and "A (12)", unless two would then be one.

    This is a last resort, for when no id matched otherwise.
    """
    cut = pc.replace_substring_regex(ids, r"^[^:]*: *| +(?:[-–] .*|\(.*\))$", "")
    return pc.if_else(from_numpy(_is_unique(cut)), cut, ids)


_LOOSER: dict[str, Callable[[pa.Array], pa.Array]] = {
    "as the same number": _as_whole_numbers,
    "but for an apostrophe": without_apostrophes,
    "but for the letters' case": lambda ids: pc.utf8_lower(without_apostrophes(ids)),
    "by the code in brackets": lambda ids: _part_of_label(ids, r"\1"),
    "by the name after the brackets": lambda ids: _part_of_label(ids, r"\2"),
    "by a part": _heading,
}
