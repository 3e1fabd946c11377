import numpy as np
import pytest

import smsc_mip as sm
from benchmarks.targets.questions import read_groups
from smsc_mip.core.run import Run
from smsc_mip.core.worst_off import WorstOff, WorstOffState
from smsc_mip.methods.context import canonical_problem
from smsc_mip.oracles.heuristics import improve
from tests.truth import subsets

NORTH, SOUTH = sm.Modular({"a": 9, "b": 0, "c": 4}), sm.Modular({"c": 3, "b": 9, "a": 0})


@pytest.mark.parametrize(
    ("functions", "message"),
    [
        ([], "functions is an empty list"),
        (NORTH, "functions must be a list"),
        ([NORTH, len], r"functions\[1\]"),
        ([NORTH, SOUTH, sm.Modular({"a": 1, "z": 1})], r"functions\[0\] and functions\[2\]"),
    ],
)
def test_a_bad_argument_is_named(functions, message):
    with pytest.raises(sm.InputError, match=message):
        sm.maximin(functions, 1)


def test_items_are_matched_by_label():
    result = sm.maximin(iter([NORTH, SOUTH]), 1)
    assert (result.selected, result.values, result.value, result.bound) == (("c",), (4, 3), 3, 3)


def test_greedy_says_that_it_has_no_ratio():
    groups = [sm.FacilityLocation(own) for own in np.random.default_rng(0).random((3, 20, 9)) ** 4]
    result = sm.maximin(groups, 3, oracle="greedy")
    assert result.status == "heuristic"
    assert result.bound >= max(min(f(s) for f in groups) for s in subsets(9, [3]))
    assert "no ratio" in result.summary()


def test_the_largest_cost_is_proven_beside_a_huge_penalty():
    tables = np.random.default_rng(3).uniform(1, 100, (2, 6, 7))
    groups = [sm.FacilityLocation.from_costs(table, unserved=1e15) for table in tables]
    least = min(tables[:, :, list(s)].min(axis=2).sum(axis=1).max() for s in subsets(7, [2]))
    result = sm.maximin(groups, 2, oracle="search")
    assert result.status == "optimal"
    assert [result.cost, result.cost_bound] == pytest.approx([least, least])


def test_a_proof_under_way_leaves_a_set_that_no_single_swap_improves():
    groups = [sm.Modular([5, 5, 11, 0]), sm.Modular([5, 5, 0, 11])]
    for nodes, reached in ((0, 10), (1, 11)):
        with Run() as run:
            problem = canonical_problem(groups[0], groups[1:], 2, run)
            state = WorstOffState(problem, WorstOff.of(2, 0.0), 0.0)
            state.nodes = nodes
            improve(state, np.array([0, 1]))
        assert state.value == reached


def test_the_worst_share_of_the_facebook_groups(data_dir):
    incidence, groups = read_groups(data_dir / "graphs")
    own = [incidence[groups == group] for group in np.unique(groups)]
    result = sm.maximin([(1 / rows.shape[0]) * sm.Coverage(rows) for rows in own], 5)
    assert (result.status, result.value) == ("optimal", pytest.approx(220 / 375))
