"""Frames and series of each library, as matrices, vectors and lists of labels."""

import subprocess
import sys

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import sparse

import smsc_mip as sm

COLUMNS = {"a": [0.9, 0.1, 0.0], "b": [0.1, 0.8, 0.2], "c": [0.0, 0.2, 0.7]}


class Stream:
    """A table that offers nothing but Arrow's C stream."""

    def __init__(self, columns):
        self.__arrow_c_stream__ = pa.table(columns).__arrow_c_stream__


class Interchange:
    """A table that offers nothing but the dataframe interchange protocol."""

    def __init__(self, columns):
        self.__dataframe__ = pa.table(columns).__dataframe__


FRAMES = [pl.DataFrame, pl.LazyFrame, pa.table, pa.record_batch, Stream, Interchange]
SERIES = [np.array, pd.Index, pd.array, pl.Series, pa.array, lambda v: pa.chunked_array([v])]


@pytest.mark.parametrize("frame", FRAMES)
@pytest.mark.parametrize(
    "build",
    [
        sm.Coverage,
        sm.FacilityLocation,
        sm.FacilityLocation.from_costs,
        sm.Matching,
        sm.ProbabilisticCoverage,
        sm.ConcaveOverModular,
        sm.GraphCut,
        sm.LogDeterminant,
        lambda data: sm.SaturatedCoverage(data, cap=0.5),
        lambda data: sm.Entropy(data, 0.5),
        lambda data: sm.InformationGain(data, pl.Series([*"uuv"]), 0.5),
    ],
)
def test_every_constructor_names_columns_as_from_pandas(frame, build):
    expected = build(pd.DataFrame(COLUMNS))
    for columns in (COLUMNS, {**COLUMNS, "row": [*"abc"]}):
        f = build(frame(columns))
        assert f.items == ("a", "b", "c")
        assert (f(["a"]), f(["b", "c"])) == (expected(["a"]), expected(["b", "c"]))


@pytest.mark.parametrize("series", SERIES)
def test_series_as_weights_costs_and_labels(series):
    f = sm.FacilityLocation(np.eye(3), series([1, 2, 4]), items=series([*"abc"]))
    budget = sm.Budget(series([1, 1, 5]), 2)
    assert sm.maximize(f, constraints=[budget]).selected == ("a", "b")
    assert sm.maximize(f, 2, include=series(["a"]), exclude=series(["b"])).value == 5
    assert sm.Modular(series([1, 2, 4]))(series([0, 2])) == 5


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pa.table])
def test_one_text_column_labels_the_rows(frame):
    data = {**COLUMNS, "who": [*"pqr"]}
    weights = frame({"people": [100, 10, 1], "who": [*"rqp"]})
    assert sm.FacilityLocation(frame(data), weights)(["c"]) == 72
    assert sm.FacilityLocation(frame({**data, "n": [1, 10, 100]}), "n")(["c"]) == 72


@pytest.mark.parametrize("cells", [["1", "2", "x"], ["1,5", "2,5", "3,5"], ["$1", "$2", "$3"]])
def test_mistyped_numbers_do_not_label_the_rows(cells):
    with pytest.raises(sm.InputError, match="column 'd', which is not a number"):
        sm.FacilityLocation(pd.DataFrame({**COLUMNS, "d": cells}))


def test_an_index_stored_in_arrow_is_not_an_item():
    f = sm.FacilityLocation(pa.table(pd.DataFrame(COLUMNS, [7, 5, 9])), {5: 0, 7: 0, 9: 10})
    assert (f.items, f(["c"])) == (("a", "b", "c"), 7)


@pytest.mark.parametrize("series", [list, pd.Series, pd.array, pl.Series, pa.array])
@pytest.mark.parametrize("bad", [None, -1.0, np.inf])
def test_a_bad_weight_is_placed(series, bad):
    with pytest.raises(sm.InputError, match=r"weights\[1\]"):
        sm.Modular(series([1.0, bad, 2.0]))


def test_an_empty_cell_is_placed():
    with pytest.raises(sm.InputError, match="row 1, column 'a'"):
        sm.FacilityLocation(pl.DataFrame({"a": [1, None]}))


def test_a_sparse_square_of_distances_needs_its_diagonal():
    cost = sparse.csr_array(np.array([[0, 3.0], [3, 0]]))
    with pytest.warns(sm.InputWarning, match="no site can serve itself"):
        assert sm.FacilityLocation.from_costs(cost, unserved=10).cost([0]) == 13
    cost.setdiag(0)
    assert sm.FacilityLocation.from_costs(cost, unserved=10).cost([0]) == 3


@pytest.mark.parametrize("form", [list, np.array, pd.Series, pl.Series])
def test_a_mask_is_not_a_list_of_labels(form):
    f, mask = sm.Modular([1, 2, 3, 4]), form([0, 0, 1, 0])
    with pytest.warns(sm.InputWarning, match="include looks like a mask"):
        assert sm.maximize(f, 2, include=mask).selected == (0, 1)
    with pytest.warns(sm.InputWarning, match="exclude looks like a mask"):
        assert sm.maximize(f, 2, exclude=mask).selected == (2, 3)
    with pytest.warns(sm.InputWarning, match="quota looks like a mask"):
        assert sm.maximize(f, 1, constraints=[sm.Quota(mask, at_least=1)]).selected == (1,)
    with pytest.raises(sm.InputError, match="looks like a mask"):
        sm.maximize(f, 2, include=form([False, False, True, False]))
    assert sm.maximize(sm.Modular([1, 2]), 2, include=form([0, 1])).value == 3


def test_a_mapping_of_flags_is_a_mask():
    with pytest.warns(sm.InputWarning, match="all its keys"):
        assert sm.maximize(sm.Modular({"a": 1, "b": 2}), 2, include={"a": 1, "b": 0}).value == 3


def test_no_other_library_is_needed_or_imported():
    program = """
import sys
sys.modules.update(dict.fromkeys(["pyarrow", "geopandas", "networkx"]))
import smsc_mip as sm
sm.maximize(sm.FacilityLocation([[1, 2]], [3]), 1, oracle="greedy", include={1})
assert not {"narwhals", "polars"} & set(sys.modules)
import polars as pl
table = pl.DataFrame({"client": ["p", "q"], "item": ["a", "a"], "n": [2, 3]})
class Stream:
    __arrow_c_stream__ = table.__arrow_c_stream__
for data, weights in [(table, table["n"]), (Stream(), "n")]:
    print(sm.Coverage.from_table(data, weights)(["a"]))
"""
    ran = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert ran.stdout == "5.0\n5.0\n", ran.stderr
