"""Warnings as codes, and their wording for each audience."""

import re

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from shelfrank.core.checks.failures import Failure
from shelfrank.flows.base.warnings import Caution, warning_columns, warnings_for_managers

FLAGS = [*Failure, *Caution]


def rows_of(*flags):
    columns = warning_columns(np.array(flags, dtype=np.int64))
    values = zip(*(column.to_pylist() for column in columns.values()), strict=True)
    return [dict(zip(columns, each, strict=True)) for each in values]


@given(st.lists(st.sets(st.sampled_from(FLAGS)), min_size=1))
def test_each_flag_becomes_its_code_and_one_sentence(products):
    rows = rows_of(*(sum(map(int, flags)) for flags in products))
    for flags, row in zip(products, rows, strict=True):
        assert sorted(row["warning_codes"]) == sorted(flag.name.lower() for flag in flags)
        assert (row["warnings"] is None) == (not flags)
        assert all(rows_of(int(flag))[0]["warnings"] in row["warnings"] for flag in flags)


def test_managers_read_no_column_or_option_with_or_without_codes():
    [row] = rows_of(sum(map(int, FLAGS)))
    text = warnings_for_managers(row)
    assert re.findall(r"\w+_\w+|--\w+|\bcv\b", text) == []
    assert warnings_for_managers(row | {"warning_codes": None}) == text


def test_a_warning_gives_its_value_where_there_is_one():
    [row] = rows_of(int(Caution.SOLD_OUT))
    assert "missed 1,235 sales" in warnings_for_managers(row | {"hidden_demand": 1234.6})
    assert "understate demand." in warnings_for_managers(row | {"hidden_demand": None})


def test_a_code_from_a_later_version_keeps_its_sentence():
    assert warnings_for_managers({"warning_codes": ["frost"], "warnings": "Frost."}) == "Frost."
