"""Long tables: whose weight is whose, which clients count, and what the values mean."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import smsc_mip as sm

TABLE = pd.DataFrame(
    {"client": [0, 0, 1, 1], "item": [*"abab"], "value": [1, 5, 5, 2], "demand": [1, 1, 9, 9]}
)
PARTIAL = pd.DataFrame({"client": [*"ppq"], "item": [*"abb"], "value": [1, 5, 2]})
DISTANCES = pd.DataFrame({"client": [*"ppqq"], "item": [*"abab"], "value": [0, 900, 300, 800]})


def cheapest(table, weights, **more):
    result = sm.maximize(sm.FacilityLocation.from_table(table, weights, costs=True, **more), 1)
    return result.selected, result.cost


@pytest.mark.parametrize(
    "table",
    [
        TABLE,
        TABLE.iloc[[2, 0, 3, 1]],
        TABLE.iloc[[2, 0, 3, 1]].reset_index(drop=True),
        TABLE.set_axis([7, 7, 8, 8]),
        TABLE.assign(client=[*"ppqq"]),
        TABLE.astype({"client": "category", "item": "category", "demand": "Int64"}),
        pl.from_pandas(TABLE),
        pa.table(TABLE.to_dict("list")),
    ],
)
def test_a_column_of_weights_goes_with_its_rows(table):
    for weights in ("demand", table["demand"], np.asarray(table["demand"])):
        assert cheapest(table, weights) == (("b",), 23)


def test_a_column_is_known_after_sorting_filtering_or_scaling():
    assert cheapest(TABLE.sort_values("value"), TABLE["demand"]) == (("b",), 23)
    assert cheapest(TABLE.iloc[1:], TABLE["demand"], unserved=50) == (("b",), 23)
    assert cheapest(TABLE, 2 * TABLE["demand"]) == (("b",), 46)
    assert cheapest(TABLE.assign(client=[*"ppqq"]), [2, 2, 18, 18]) == (("b",), 46)


@pytest.mark.parametrize(
    "weights",
    [
        [1, 9],
        {1: 9, 0: 1},
        pd.Series([9, 1], index=[1, 0]),
        TABLE.groupby("client")["demand"].first(),
        pl.Series([1, 9]),
    ],
)
def test_weights_by_client(weights):
    assert cheapest(TABLE, weights) == (("b",), 23)


def test_one_client_cannot_have_two_weights():
    table = TABLE.assign(demand=[1, 2, 9, 9])
    for weights in ("demand", table["demand"]):
        with pytest.raises(sm.InputError, match="client 0 has two values of weights, 1 and 2"):
            cheapest(table, weights)
    with pytest.raises(sm.InputError, match="did you mean 'demand'"):
        cheapest(table, "demands")


@pytest.mark.parametrize("form", [list, pd.Series])
def test_where_both_readings_fit_the_one_by_client_stays(form):
    with pytest.warns(sm.InputWarning, match="read by client"):
        assert cheapest(TABLE.drop(columns="demand"), form([1, 1, 9, 9])) == (("a",), 6)
    assert cheapest(TABLE.drop(columns="demand"), form([2, 2, 2, 2])) == (("a",), 12)


def test_unserved_may_be_a_column():
    table = PARTIAL.assign(penalty=[50, 50, 4])
    assert cheapest(table, None, unserved="penalty") == (("a",), 5)


@pytest.mark.parametrize(
    "form", [dict, pd.Series, lambda w: pl.DataFrame({"who": list(w), "n": list(w.values())})]
)
def test_a_client_named_only_in_weights_goes_unserved(form):
    weights = form({"p": 1, "q": 1, "r": 1})
    assert cheapest(PARTIAL, weights, unserved=50) == (("b",), 57)
    assert sm.FacilityLocation.from_table(PARTIAL, weights)(["b"]) == 7


def test_such_a_client_needs_a_cost():
    with pytest.warns(sm.InputWarning, match=r"client 2.*left out"):
        assert cheapest(TABLE, {0: 1, 1: 9, 2: 4}) == (("b",), 23)
    with pytest.warns(sm.InputWarning, match=r"client 'r'.*left out"):
        assert cheapest(PARTIAL, dict.fromkeys("pqr", 1), unserved={"p": 9, "q": 9})[1] == 7


def test_distances_need_a_radius():
    with pytest.warns(sm.InputWarning, match="radius="):
        assert sm.maximize(sm.Coverage.from_table(DISTANCES), 1).selected == ("b",)
    with pytest.warns(sm.InputWarning, match="value='distance' and radius="):
        sm.Coverage.from_table(DISTANCES.rename(columns={"value": "distance"}))
    assert sm.Coverage.from_table(DISTANCES.assign(value=[1, 0, 1, 1]))(["b"]) == 1
    assert sm.Coverage.from_table(DISTANCES, value=None)(["a"]) == 2


@pytest.mark.parametrize("radius", [500, 300, "0.3 km"])
@pytest.mark.parametrize("name", ["value", "distance"])
def test_pairs_within_the_radius_cover(radius, name):
    f = sm.Coverage.from_table(DISTANCES.rename(columns={"value": name}), radius=radius)
    result = sm.maximize(f, 1)
    assert (result.selected, result.value, f(["b"])) == (("a",), 2, 0)


def test_a_radius_that_cannot_be_meant():
    with pytest.raises(sm.InputError, match="radius needs distances"):
        sm.Coverage.from_table(DISTANCES[["client", "item"]], radius=5)
    with pytest.warns(sm.InputWarning, match=r"nothing is in reach.*nearest is 300"):
        sm.Coverage.from_table(DISTANCES.iloc[1:], radius=2)
    with pytest.warns(sm.InputWarning, match="to be in metres"):
        sm.Coverage.from_table(DISTANCES, radius="2 km")


def test_places_that_are_not_paired_with_themselves():
    table = pd.DataFrame({"client": [*"ab"], "item": [*"ba"], "value": [3, 3]})
    with pytest.warns(sm.InputWarning, match="no site can serve itself"):
        assert cheapest(table, None, unserved=10)[1] == 13


@pytest.mark.parametrize("cell", ["[1, 2, 3]", "['p', 'q']", "{1, 2}", "[1 2 3]", "1;2;3"])
def test_a_list_in_a_cell(cell):
    with pytest.warns(sm.InputWarning, match="looks like a list"):
        assert sm.Coverage.from_table(pd.DataFrame({"client": [cell], "item": ["a"]}))(["a"]) == 1


def test_labels_that_are_not_lists():
    table = pd.DataFrame({"client": ["Smith, J", "(3, 4)", "[0, 5)", "[new]"], "item": "a"})
    assert sm.Coverage.from_table(table)(["a"]) == 4
    with pytest.raises(sm.InputError, match="explode"):
        sm.Coverage.from_table(pl.DataFrame({"client": [[1, 2]], "item": ["a"]}))
