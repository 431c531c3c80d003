"""Text that is read in blocks gives what it gives in one piece. The blocks are made tiny here."""

import gzip

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from support import exports
from support.exports import assert_is_the_shop, histories, read

from shelfrank.flows import InputError
from shelfrank.flows.base.errors import SourceUnavailableError
from shelfrank.flows.sources import files
from shelfrank.flows.sources.formats import regular_text

CLEAN = exports.text()


def in_tiny_blocks(patch):
    patch.setattr(files, "_LARGE_BYTES", 0)
    patch.setattr(regular_text, "_BLOCK_BYTES", 100)
    patch.setattr(regular_text, "_SAMPLE_BYTES", 200)
    patch.setattr(regular_text, "_REPEATING_SHARE", 0.95)
    patch.setattr(regular_text, "_RUNS_SHARE", 0.9)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("cp1252"),
        CLEAN.encode("utf-16"),
        gzip.compress(CLEAN.encode()),
        CLEAN.rstrip(),
        CLEAN.replace("\n", "\r\n\r\n") + "(42 rows)",
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", ',"one,\ntwo"\n').replace('"one,\ntwo"', "note", 1),
        CLEAN.replace("Bagel", '"Bagel"') + "Total,,207723.25\n",
    ],
    ids=range(9),
)
def test_savings(tmp_path, monkeypatch, content):
    in_tiny_blocks(monkeypatch)
    assert_is_the_shop(read(tmp_path, content))


@settings(
    max_examples=12,
    deadline=None,
    derandomize=True,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(
    st.lists(
        st.sampled_from(["7", "7", "12.5", '"1,200"', "", "n/a", "-2"]), min_size=42, max_size=42
    ),
    st.integers(0, 41),
    st.sampled_from(["8", "x", '"8', "8,9"]),
)
def test_any_cells_give_the_same_result_or_the_same_refusal(tmp_path, cells, position, odd_cell):
    def outcome():
        try:
            inputs = read(tmp_path, "\n".join(["product_id,month,quantity", *lines]))
        except InputError as error:
            return str(error)
        return histories(inputs), inputs.notices

    cells[position] = odd_cell
    lines = [f"{row[0]},{row[1]},{cell}" for row, cell in zip(exports.rows(), cells, strict=True)]
    whole = outcome()
    with pytest.MonkeyPatch.context() as patch:
        in_tiny_blocks(patch)
        assert outcome() == whole


def test_a_file_that_changes_while_it_is_read_is_worth_a_retry(tmp_path, monkeypatch):
    in_tiny_blocks(monkeypatch)
    data = files.contents(path := exports.save(tmp_path / "sales.csv", CLEAN))
    assert data[:10] == b"product_id"
    exports.save(path, CLEAN[:100])
    with pytest.raises(SourceUnavailableError):
        data[10:20]
