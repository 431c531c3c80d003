"""Whether a workbook counts its days from 1904, as Excel for the Mac once did.

The reader allows for that only in cells that are formatted as dates.
"""

import re
import struct
from zipfile import ZipFile

_XLS_START = b"\x09\x08\x10\x00\x00\x06\x05\x00"  # the record that opens a workbook's settings
_XLS_DATE_MODE, _XLS_END = 0x22, 0x0A
_IN_PARTS = {
    "xl/workbook.xml": rb"""date1904=["'](?:1|true)""",
    "content.xml": rb'<table:null-date [^>]*date-value="1904',
}
_HEAD_BYTES = 1 << 20


def counts_from_1904(data: bytes, archive: ZipFile | None) -> bool:
    if archive is None:
        return _in_xls(data)
    for part in _IN_PARTS.keys() & archive.namelist():
        with archive.open(part) as stream:
            return bool(re.search(_IN_PARTS[part], stream.read(_HEAD_BYTES)))
    return False


def _in_xls(data: bytes) -> bool:
    at = data.find(_XLS_START)
    while 0 <= at < len(data) - 6:
        kind, length, value = struct.unpack_from("<HHH", data, at)
        if kind in (_XLS_DATE_MODE, _XLS_END):
            return bool(kind == _XLS_DATE_MODE and value == 1)
        at += 4 + length
    return False
