"""Long files are read by column, and must come out as they would row by row."""

import csv
import sys
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from smsc_mip.errors import InputError
from smsc_mip.files import arrow, bulk, delimited, read_table
from smsc_mip.files.options import TableOptions
from tests.files.test_malformed import seeded

ODD = ["", " ", " 7 ", "nan", "NA", "inf", "-Infinity", "1_0", "1e3", "1,5", "1.5", "1.234", "TRUE"]
ODD += [
    '"2"',
    '"a,b"',
    '"a\nb"',
    '"a""b"',
    'a"b',
    '"a" ',
    '""',
    "e\u0301",
    "\u00a0z",
    "Total",
    "\n",
]
ODD += [
    "0x1",
    "1 200",
    "+4",
    "1d3",
    "007",
    "9" * 30,
    "é" * 40,
    "$5",
    "#",
    "1e999",
    ".",
    "\t8",
    "\f",
    "\ufeffz",
]


def outcome(path, **options):
    with warnings.catch_warnings(action="ignore"):
        try:
            return read_table(path, **options).to_dict("split")
        except InputError:
            return "refused"


@seeded
@given(
    st.sampled_from(",;\t "),
    st.sampled_from(["2.5", "2,5", "25"]),
    st.lists(st.tuples(st.integers(6, 9), st.integers(0, 2), st.sampled_from(ODD)), max_size=3),
    st.sampled_from([{}, {"empty": "zero"}, {"text": True}, {"skip": [8]}, {"columns": "b"}]),
)
def test_all_ways_agree(tmp_path_factory, separator, number, changes, options):
    number = f'"{number}"' if separator in number else number
    rows = [["r", "a", "b"], *([f"row{n}", number, str(n * n)] for n in range(9))]
    for row, column, text in changes:
        rows[row][column] = text
    path = tmp_path_factory.getbasetemp() / "bulk.csv"
    path.write_text("\n".join(map(separator.join, rows)), encoding="utf-8")
    by_row = outcome(path, separator=separator, **options)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(delimited, "HEAD_LINES", 5)
        assert outcome(path, separator=separator, **options) == by_row
        patch.setattr(arrow, "_THREAD_BYTES", 1)
        assert outcome(path, separator=separator, **options) == by_row
        patch.setattr(bulk, "split_rows", lambda *_: None)
        patch.setattr(bulk, "_CACHE_ROWS", 2)
        assert outcome(path, separator=separator, **options) == by_row


@pytest.mark.filterwarnings("ignore:The .float_precision. argument")
@pytest.mark.parametrize("exact_parser", [True, False])
@pytest.mark.parametrize(
    "style", [{}, {"sep": ";", "decimal": ","}, {"quoting": csv.QUOTE_NONNUMERIC}, {"sep": " "}]
)
def test_a_long_file_keeps_every_digit_and_label(tmp_path, monkeypatch, style, exact_parser):
    if not exact_parser:
        monkeypatch.setattr(bulk, "_rounds_correctly", lambda: False)
    labels = [f"{n:04}" for n in range(997)] + ["NA", 'a,"b"', "Zürich"]
    frame = pd.DataFrame(np.random.default_rng(0).random((1000, 2)), labels, ["a", "b"])
    frame.to_csv(path := tmp_path / "t.csv", index_label="id", **style)
    tail = delimited.read_delimited(path, TableOptions(), "numbers").tail
    assert [column.numbers is not None for column in tail] == [False, True, True]
    assert read_table(path).to_dict("split") == frame.to_dict("split")


@pytest.mark.parametrize("installed", [True, False])
def test_a_long_file_is_the_same_with_and_without_pyarrow(tmp_path, monkeypatch, installed):
    values = np.random.default_rng(0).random((300, 2))
    frame = pd.DataFrame(values, [f"{n:04}" for n in range(300)], ["a", "b"])
    frame.to_csv(path := tmp_path / "t.csv", index_label="id")
    if not installed:
        monkeypatch.setitem(sys.modules, "pyarrow.csv", None)
        monkeypatch.delattr("pyarrow.csv", raising=False)
    assert (bulk.split_rows(b"1,2\n", 0, ",", []) is not None) == installed
    assert read_table(path).to_dict("split") == frame.to_dict("split")


def test_fractions_keep_their_text_as_labels_and_in_errors(tmp_path):
    rows = [f"{n}.50,{n}.25" for n in range(300)]
    (path := tmp_path / "t.csv").write_text("\n".join(["r,a", *rows]))
    expected = {f"{n}.50": n + 0.25 for n in range(300)}
    assert read_table(path, index="r")["a"].to_dict() == expected
    for cell in "nan", "few":
        path.write_text("\n".join(["r,a", *rows, f"300.50,{cell}"]))
        with pytest.raises(InputError, match=f"line 302, column 'a' is '{cell}'"):
            read_table(path, index="r")


def test_an_error_far_down_names_its_line(tmp_path):
    rows = [f"r{n},{n}" for n in range(300)]
    rows[150:150] = ["", '"two\nlines",1', ","]
    (tmp_path / "t.csv").write_text("\n".join(["r,a", *rows, "last,n/a", "end,1"]))
    with pytest.raises(InputError, match="line 306, column 'a' is 'n/a'"):
        read_table(tmp_path / "t.csv")
