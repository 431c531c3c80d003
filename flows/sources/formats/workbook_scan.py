"""A look at a workbook's XML before it is loaded.

The reader sets aside memory for the whole rectangle that a sheet's cells span. It gives errors
such as #REF! as blanks, hidden rows like any other, and says nothing of the day from which plain
numbers count as dates. All that has to be seen in the XML itself.
"""

import html
import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from struct import unpack_from
from xml.etree import ElementTree

import numpy as np

from .. import limits

_CHUNK = 1 << 22
_CELL = rb'<(?:\w+:)?c (?:[^>]*? )?r="([A-Z]{1,3})(\d+)"'
_FILLED_CELL = re.compile(_CELL + rb"[^>/]*><(?!/)")
_ERROR_CELL = re.compile(_CELL + rb'[^>/]* t="e"[^>/]*>.*?<(?:\w+:)?v>([^<]*)', re.DOTALL)
_UNCALCULATED_CELL = re.compile(
    _CELL + rb'(?![^>]* t="str")[^>/]*><f(?:[^>]*/>|[^>]*>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row (?=[^>]*hidden="(?:1|true)")(?:[^>]*? )?r="(\d+)"')
_FROM_1904 = re.compile(rb'date1904="(?:1|true)"|<table:null-date [^>]*date-value="1904')
_ODS_ROW = re.compile(rb"<table:table-row\b([^>]*)>(.*?)</table:table-row>", re.DOTALL)
_ODS_HIDDEN = re.compile(rb'visibility="(?:collapse|filter)"')
_ODS_CELL = re.compile(rb"<table:(?:covered-)?table-cell\b([^>]*)>")
_START = b"\x09\x08\x10\x00\x00\x06\x05\x00"  # the first record of a workbook since Excel 97
_DATE_MODE, _SHEET, _ROW = 0x22, 0x85, 0x208
_HIDDEN = 0x20


class Package:
    def __init__(self, data: bytes, place: str) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(b"PK") else None
        self._sheet_parts: dict[str, str] = {}
        self._ods_faults: dict[str, dict[tuple[int, int], str]] = {}
        self.hidden_rows: dict[str, set[int]] = defaultdict(set)  # from 0; of the sheets scanned
        self.counts_from_1904 = False  # as Excel for the Mac once did
        if self._archive is None:
            self.counts_from_1904, self.hidden_rows = scan_xls(data)
            return
        size = sum(part.file_size for part in self._archive.infolist())
        limits.WORKBOOK_BYTES.enforce(size, place)
        if size > limits.FREELY_PACKED_BYTES:
            limits.PACKING.enforce(size // len(data), place)
        parts = self._archive.namelist()
        if "xl/workbook.xml" in parts:
            self._sheet_parts = _sheet_parts(self._archive)
            self.counts_from_1904 = bool(_FROM_1904.search(self._archive.read("xl/workbook.xml")))
        elif "content.xml" in parts:
            self._scan_ods(place)

    def faulty_cells(self, sheet: str, place: str) -> dict[tuple[int, int], str]:
        """The text of each error and uncalculated formula, by row and column from 0."""
        if sheet not in self._sheet_parts:
            return self._ods_faults.get(sheet, {})
        faults, height, width = {}, 0, 0
        for xml in self._whole_rows(self._sheet_parts[sheet], b"row>"):
            if cells := _FILLED_CELL.findall(xml):
                columns, rows = map(set, zip(*cells, strict=True))
                height = max(height, *map(int, rows))
                width = max(width, *map(_column_number, columns))
                limits.SHEET_CELLS.enforce(height * width, place)
            if b'hidden="' in xml:
                self.hidden_rows[sheet].update(int(row) - 1 for row in _HIDDEN_ROW.findall(xml))
            found = _ERROR_CELL.findall(xml) if b' t="e"' in xml else []
            if b"<f" in xml:
                found += [(*at, b"#UNCALCULATED") for at in _UNCALCULATED_CELL.findall(xml)]
            for column, row, text in found:
                faults[int(row) - 1, _column_number(column) - 1] = html.unescape(text.decode())
        return faults

    def _scan_ods(self, place: str) -> None:
        """ODS packs a run of equal rows or cells into one, with a count."""
        name, row, width = "", 0, 0
        for xml in self._whole_rows("content.xml", b"</table:table-row>"):
            self.counts_from_1904 |= b"<table:null-date" in xml and bool(_FROM_1904.search(xml))
            for number, sheet in enumerate(xml.split(b"<table:table ")):
                if number:
                    named = re.search(rb'table:name="([^"]*)"', sheet)
                    name, row, width = html.unescape(named[1].decode()) if named else "", 0, 0
                for row_attributes, cells in _ODS_ROW.findall(sheet):
                    height, column = row + _repeats(row_attributes), 0
                    for attributes in _ODS_CELL.findall(cells):
                        if b'value-type="error"' in attributes:
                            self._ods_faults.setdefault(name, {})[row, column] = "#ERROR"
                        column += _repeats(attributes)
                        if b"office:value-type" in attributes:
                            width = max(width, column)
                            limits.SHEET_CELLS.enforce(height * width, place)
                    if _ODS_HIDDEN.search(row_attributes) and b"office:value-type" in cells:
                        self.hidden_rows[name].update(range(row, height))
                    row = height

    def _whole_rows(self, part: str, row_end: bytes) -> Iterator[bytes]:
        assert self._archive is not None
        with self._archive.open(part) as stream:
            rest = b""
            while chunk := stream.read(max(_CHUNK, len(rest))):
                rows, end, rest = (rest + chunk).rpartition(row_end)
                yield rows + end


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {each.get("Id"): each.get("Target", "") for each in relations}
    parts = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        target = next(targets[value] for key, value in sheet.items() if key.endswith("}id"))
        parts[sheet.get("name", "")] = target[1:] if target.startswith("/") else f"xl/{target}"
    return parts


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _repeats(attributes: bytes) -> int:
    found = re.search(rb'-repeated="(\d+)"', attributes)
    return int(found[1]) if found else 1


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
