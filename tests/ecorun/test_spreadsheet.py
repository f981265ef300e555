import csv

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ecorun.spreadsheet import csv_field


@pytest.mark.parametrize(
    "text", ["=1+1", "+A1", "-A1", "@SUM(A1)", " =A1", "\tA1", "\r=A1", "-1+A1"]
)
def test_a_formula_gets_an_apostrophe(text):
    assert next(csv.reader([csv_field(text)])) == ["'" + text]


@pytest.mark.parametrize("text", ["oak", "-2.5", "a-b", "é"])
def test_harmless_text_is_left_alone(text):
    assert csv_field(text) == text


@given(st.text())
def test_any_text_is_one_field(text):
    assert next(csv.reader([f"{csv_field(text)},end"])) in ([text, "end"], ["'" + text, "end"])
