import math
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import smsc_mip as sm
from tests import truth


@pytest.mark.parametrize("kind", truth.KINDS, ids=lambda kind: kind.__name__)
def test_gains_and_losses_are_those_of_the_definition(kind):
    for seed in range(8):
        rng = np.random.default_rng(seed)
        f, value = truth.draw(rng, 6, kind, scale=[1.0, 3.0][seed % 2])
        chosen = sorted(rng.permutation(6)[: seed % 7].tolist())
        plan, whole = sm.explain(f, chosen), value(tuple(chosen))
        near = {"abs": 1e-9 * whole + 1e-12}
        order = plan.items.index.tolist()
        assert sorted(order) == chosen
        assert plan.items["gain"].sum() == pytest.approx(whole - value(()), **near)
        for place, item in enumerate(order):
            before = order[:place]
            gains = [
                value(tuple(sorted([*before, j]))) - value(tuple(sorted(before)))
                for j in order[place:]
            ]
            loss = whole - value(tuple(j for j in chosen if j != item))
            assert gains[0] == pytest.approx(max(gains), **near)
            assert plan.items.loc[item, "gain"] == pytest.approx(gains[0], **near)
            assert plan.items.loc[item, "loss"] == pytest.approx(loss, **near)
        if kind.__name__ in {
            "coverage",
            "location",
            "costs",
            "matching",
            "probabilistic",
            "concave",
            "saturated",
            "long_table",
        }:
            assert plan.clients is not None
        if plan.clients is not None:
            assert plan.clients["value"].sum() == pytest.approx(whole, **near)
            assert set(plan.clients["item"].dropna()) <= set(chosen)


COSTS = pd.DataFrame(
    [[0, 4, 1], [2, 2, 0], [np.inf, np.inf, 1], [9, 7, 1], [6, 5, 1], [3, 1, 0]],
    ["free", "tied", "cut off", "too far", "at the limit", "weightless"],
    ["a", "b", "c"],
)
WEIGHTS = [4, 1, 2, 3, 1, 0]


def listed(costs):
    pairs = costs.stack().rename_axis(["client", "item"]).rename("value").reset_index()
    return pairs[np.isfinite(pairs["value"])]


@pytest.mark.parametrize("form", ["matrix", "long table", "doubled"])
def test_costs_of_zero_ties_and_unserved_clients(form):
    f = sm.FacilityLocation.from_costs(COSTS, WEIGHTS, unserved=5)
    if form == "long table":
        weights = dict(zip(COSTS.index, WEIGHTS, strict=True))
        f = sm.FacilityLocation.from_table(listed(COSTS), weights, costs=True, unserved=5)
    f = 2 * f if form == "doubled" else f
    result = sm.maximize(f, 2, exclude=["c"], oracle="greedy")
    plan = sm.explain(f, result)
    clients = plan.clients.loc[COSTS.index]
    assert clients["item"].tolist() == ["a", "a", None, None, "b", "b"]
    assert clients["cost"].tolist() == [0, 2, 5, 5, 5, 1]
    assert clients["weight"] @ clients["cost"] == result.cost
    assert clients["value"].sum() == result.value
    assert clients["item"].isna().sum() == result.unserved_clients
    assert plan.served_share == 6 / 11
    assert plan.items["clients"].to_dict() == {"a": 2, "b": 2}


def test_long_columns_are_read_in_pieces(monkeypatch):
    f = sm.FacilityLocation.from_costs(COSTS, WEIGHTS, unserved=5)
    whole = sm.explain(f, f.items)
    monkeypatch.setattr("smsc_mip.tools.explain.best_of_rows._CACHED_ROWS", 4)
    pd.testing.assert_frame_equal(sm.explain(f, f.items).items, whole.items)
    pd.testing.assert_frame_equal(sm.explain(f, f.items).clients, whole.clients)


def test_a_huge_penalty_hides_no_difference():
    f = sm.FacilityLocation.from_costs([[1, 3], [4, 2.5]], unserved=1e20)
    plan = sm.explain(f, [0, 1])
    assert plan.clients["item"].tolist() == [0, 1]
    assert plan.items["loss"].to_dict() == {0: 2, 1: 1.5}


@pytest.mark.parametrize("sites", [5, 250])
def test_a_covered_client_goes_to_its_nearest_site(sites):
    rng = np.random.default_rng(0)
    here, there = rng.random((300, 2)), rng.random((sites + 3, 2))
    weights, radius, chosen = rng.integers(0, 3, 300), 0.4 / math.sqrt(sites), range(3, sites + 3)
    f = sm.Coverage.from_points(here, there, weights, radius=radius)
    clients = sm.explain(f, chosen).clients
    apart = np.linalg.norm(here[:, None] - there[3:], axis=2)
    near = apart.min(axis=1) <= radius
    assert 0 < near.sum() < 300
    assert clients["item"].tolist() == np.where(near, 3 + apart.argmin(axis=1), None).tolist()
    np.testing.assert_allclose(clients["cost"], apart.min(axis=1))
    np.testing.assert_array_equal(clients["value"], weights * near)


def test_a_covering_from_a_long_table_keeps_its_distances():
    weights = dict.fromkeys([*COSTS.index, "unlisted"], 1)
    f = sm.Coverage.from_table(listed(COSTS), weights, radius=4)
    clients = sm.explain(f, ["a", "b"]).clients.loc[list(weights)]
    assert clients["item"].tolist() == ["a", "a", None, None, None, "b", None]
    np.testing.assert_array_equal(clients["cost"], [0, 2, np.nan, 7, 5, 1, np.nan])


@pytest.mark.parametrize("form", [np.array, sparse.csr_array])
def test_a_weightless_client_still_has_its_best_item(form):
    f = sm.FacilityLocation(form([[1.0, 2], [0, 0], [3, 0]]), [0, 1, 1])
    assert sm.explain(f, [0, 1]).clients["item"].tolist() == [1, None, 0]


def test_terms_in_another_order_keep_their_own_clients():
    f = sm.Coverage({"a": [1], "b": [2]}) + 3 * sm.Coverage({"b": ["x"], "a": ["y"]})
    clients = sm.explain(pickle.loads(pickle.dumps(f)), ["a"]).clients
    assert clients["item"].to_dict() == {1: "a", 2: None, "x": None, "y": "a"}
    assert clients.groupby("term")["value"].sum().to_dict() == {1: 1, 2: 3}


def test_there_are_no_clients_unless_they_make_up_the_value():
    cover = sm.Coverage({"a": [1], "b": [2]})
    for f in cover.capped(1), cover + 1, cover + sm.Modular({"a": 1, "b": 1}):
        plan = sm.explain(f, ["a", "b"])
        assert (plan.clients, plan.served_share) == (None, None)


def test_labels_stay_as_they_are():
    labels = [("a", 1), ("a", 2), 1, 2.5, "007", 2**70]
    plan = sm.explain(sm.Coverage({label: [label] for label in labels}), labels)
    for found in plan.items.index, plan.clients.index, plan.clients["item"]:
        assert list(map(repr, found)) == list(map(repr, labels))


def test_every_kind_of_result_is_explained():
    f, g = sm.Coverage({"a": [1, 2], "b": [2, 3], "c": [4]}), sm.Modular({"a": 0, "b": 1, "c": 5})
    options = {"oracle": "highs"}
    series = [
        sm.alternatives(f, 2, 2, **options),
        sm.by_k(f, [1, 2], **options),
        sm.frontier(f, g, 2, **options),
    ]
    for result in (
        sm.min_cover(f, **options),
        sm.maximin([f, g], 2, **options),
        *(s[-1] for s in series),
    ):
        assert sm.explain(f, result).items["gain"].sum() == f(result.selected)
    for several in series:
        with pytest.raises(sm.InputError, match="one of them at a time"):
            sm.explain(f, several)


def test_bad_input_is_named():
    with pytest.raises(sm.InputError, match="selected names 'z', which is not an item"):
        sm.explain(sm.Modular({"a": 1}), ["z"])
    with pytest.raises(sm.InputError, match="f must be an objective"):
        sm.explain(len, [])


def test_it_prints_and_displays():
    plan = sm.explain(sm.Coverage({"<b>": [1, 2], "c": [3]}), ["<b>"])
    assert "Served: 2 of 3 clients, with 66.7% of the weight." in repr(plan)
    assert "&lt;b&gt;" in plan._repr_html_()
    assert "0 items" in repr(sm.explain(sm.Modular([1]), []))
