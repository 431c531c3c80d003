"""What the reader does not tell of an xls workbook: its date system and its hidden rows."""

from collections import defaultdict
from collections.abc import Iterator
from struct import unpack_from

import numpy as np

_START = b"\x09\x08\x10\x00\x00\x06\x05\x00"  # the first record of a workbook since Excel 97
_DATE_MODE, _SHEET, _ROW = 0x22, 0x85, 0x208
_HIDDEN = 0x20


def scan_xls(data: bytes) -> tuple[bool, dict[str, set[int]]]:
    """Whether it counts days from 1904; and each sheet's hidden rows, from 0."""
    from_1904, sheet = False, ""
    sheet_at: dict[int, str] = {}
    hidden: dict[str, set[int]] = defaultdict(set)
    stream = _workbook_stream(data)
    for at, kind, length in _records(stream):
        sheet = sheet_at.get(at, sheet)
        if kind == _DATE_MODE:
            from_1904 = stream[at + 4] == 1
        elif kind == _SHEET:
            start, is_wide = unpack_from("<I3xB", stream, at + 4)
            name = stream[at + 12 : at + 4 + length]
            sheet_at[start] = name.decode("utf-16-le" if is_wide else "latin-1", "replace")
        elif kind == _ROW and length > 12 and stream[at + 16] & _HIDDEN:
            hidden[sheet].add(unpack_from("<H", stream, at + 4)[0])
    return from_1904, hidden


def _records(stream: bytes) -> Iterator[tuple[int, int, int]]:
    """The position, kind and length of each, up to the padding at the end."""
    at = 0
    while at + 4 <= len(stream):
        kind, length = unpack_from("<HH", stream, at)
        if kind == 0 or at + 4 + length > len(stream):
            return
        yield at, kind, length
        at += 4 + length


def _workbook_stream(data: bytes) -> bytes:
    """The file is cut into sectors, and a table gives the one that follows each."""
    start = data.find(_START)
    if start < 0:
        return b""
    size = 1 << unpack_from("<H", data, 30)[0]
    most = len(data) // size  # a damaged chain may run in a circle

    def sector(number: int) -> bytes:
        return data[(number + 1) * size : (number + 2) * size].ljust(size, b"\xff")

    listing, more = data[76:512], unpack_from("<I", data, 68)[0]  # of the table's own sectors
    while more < most and len(listing) < 4 * most:
        listing, more = listing + sector(more)[:-4], unpack_from("<I", sector(more), size - 4)[0]
    own = [number for number in np.frombuffer(listing, "<u4").tolist() if number < most]
    following = np.frombuffer(b"".join(map(sector, own[:most])), "<u4").tolist()
    chain = [start // size - 1]
    while len(chain) < most and chain[-1] < len(following) and following[chain[-1]] < most:
        chain.append(following[chain[-1]])
    return b"".join(map(sector, chain))[start % size :]
