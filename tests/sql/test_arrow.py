"""The conversions give what PyArrow's own give."""

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shelfrank.sql.arrow import from_numpy, from_texts, to_numpy

ENTRIES = st.lists(st.none() | st.integers(-30_000, 30_000), max_size=20)


@pytest.mark.parametrize("dtype", ["bool", "int32", "float64", "datetime64[D]", "datetime64[us]"])
@given(ENTRIES)
def test_from_numpy(dtype, entries):
    values = np.array([each or 0 for each in entries], dtype=np.int64).astype(dtype)[::-1]
    present = np.array([each is not None for each in entries], dtype=bool)
    assert from_numpy(values, present).to_pylist() == pa.array(values, mask=~present).to_pylist()


@given(ENTRIES, st.integers(0, 9))
def test_to_numpy_from_a_slice(entries, start):
    found = to_numpy(pa.array(entries, pa.int32())[start:], np.float64, 0.5)
    assert found.tolist() == [0.5 if each is None else each for each in entries[start:]]


@given(st.lists(st.text()))
def test_from_texts(texts):
    assert from_texts(texts).to_pylist() == texts
