import gzip
import subprocess
import sys
import zipfile
from dataclasses import replace

import pytest
from support import exports

from shelfrank.flows import InputError
from shelfrank.flows.sources import limits

CAPPED_CHECK = """
import resource, sys
resource.setrlimit(resource.RLIMIT_DATA, (1500 << 20, 1500 << 20))
from shelfrank.flows.cli.main import main
main(["check", "--demand", sys.argv[1]])
"""


def packed_text(path):
    path.write_bytes(gzip.compress(b"0" * (16 << 20)) * 256)  # 4 GiB


def packed_workbook(path):
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive,
        archive.open("xl/sharedStrings.xml", "w") as part,
    ):
        part.write(b" " * (100 << 20))


def huge_file(path):
    with path.open("wb") as file:
        file.truncate(9 << 30)  # sparse


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory needs Linux")
@pytest.mark.parametrize(
    ("write", "limit"),
    [
        (packed_text, "300 times its packed size"),
        (packed_workbook, "300 times its packed size"),
        (huge_file, "bytes of text"),
    ],
)
def test_an_oversized_file_is_refused_under_a_cap_on_memory(tmp_path, write, limit):
    write(tmp_path / "sales")
    command = [sys.executable, "-c", CAPPED_CHECK, tmp_path / "sales"]
    finished = subprocess.run(command, capture_output=True, text=True)
    assert finished.returncode == 2 and limit in finished.stderr


@pytest.mark.parametrize("length", [40_000, 200_000, 9_000_000])
@pytest.mark.parametrize("rows_above", [0, 200])
def test_a_cell_that_is_too_long(tmp_path, length, rows_above):
    body = [["A", "2024-01", 1]] * rows_above + [["x" * length, "2024-01", 1]]
    with pytest.raises(InputError, match=f"row {rows_above + 2} is past the limit of 32,767 char"):
        exports.read(tmp_path, exports.text(body))


@pytest.mark.parametrize("count", [20_001, 3_000_000])
def test_too_many_columns(tmp_path, count):
    with pytest.raises(InputError, match="limit of 20,000 columns"):
        exports.read(tmp_path, "x," * count)


@pytest.mark.parametrize("name", ["ROWS", "PRODUCT_MONTHS"])
def test_limits_too_large_to_reach_in_a_test(tmp_path, monkeypatch, name):
    monkeypatch.setattr(limits, name, replace(getattr(limits, name), most=41))
    with pytest.raises(InputError, match="past the limit of 41 "):
        exports.read(tmp_path, exports.text())


def test_blank_rows_under_a_wide_header(tmp_path):
    header = "sku,month,qty," + "x," * 10_000
    with pytest.raises(InputError, match="cells in blank or short rows"):
        exports.read(tmp_path, header + "\n" * 1_000_000 + "A,2024-01,1\n")
