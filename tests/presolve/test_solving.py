"""The public calls on problems that are large enough for presolve, judged by enumeration."""

from functools import cache
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import smsc_mip as sm
from smsc_mip.core.run import Run
from smsc_mip.formulations.max_of_rows import decomposed
from smsc_mip.methods.context import SolveContext, canonical_problem
from smsc_mip.structures.canonical import REGISTERED
from tests.truth import nondominated

K, SITES, CLIENTS = 3, 32, 12_000
NAMES = [f"site {j}" for j in range(SITES)]
SETS = np.array(list(combinations(range(SITES), K)))


@cache
def town(seed=0):
    """Who covers whom, two weightings, and each set's two values. Late sites copy early ones."""
    rng = np.random.default_rng(seed)
    clients, sites = rng.random((CLIENTS, 1, 2)), np.tile(rng.random((SITES // 2, 2)), (2, 1))
    radii = np.append(np.full(SITES // 2, 0.22), rng.choice([0.1, 0.22], SITES // 2))
    covers = np.linalg.norm(clients - sites, axis=2) <= radii
    weights = rng.integers(0, 50, (CLIENTS, 2)) * (clients[:, 0] > [0.3, 0.6])
    kinds = pd.DataFrame(weights).groupby(covers @ 2 ** np.arange(SITES)).sum()
    served = ((2**SETS).sum(axis=1)[:, None] & kinds.index.to_numpy()) > 0
    return covers, weights, served @ kinds.to_numpy()


def objectives(kind=sm.Coverage):
    covers, weights, _ = town()
    return [kind(covers, own, items=NAMES) for own in weights.T]


def presolved(*functions, oracle="auto"):
    problem = canonical_problem(functions[0], functions[1:], K, Run())
    SolveContext(problem, oracle, 0.0).presolve()
    return [leaf.rows for f in problem.functions for leaf in f.leaves()], len(problem.feasible.free)


def test_the_town_reduces_by_default_but_not_for_a_baseline():
    rows, free = presolved(*objectives())
    assert max(rows) < CLIENTS / 20
    assert free <= SITES / 2
    for oracle in "greedy", sm.MipOracle(cuts="textbook"):
        assert presolved(*objectives(), oracle=oracle) == ([CLIENTS, CLIENTS], SITES)


@pytest.mark.parametrize("oracle", ["search", "highs"])
def test_the_answers_are_those_of_the_whole_problem(oracle):
    (f, g), values = objectives(), town()[2]
    best = sm.maximize(f, K, oracle=oracle)
    assert (best.status, best.value, f(best.selected)) == ("optimal", *[values[:, 0].max()] * 2)
    covered = sm.solve(f, g, K, 0.9, eps=0, method="direct", oracle=oracle)
    assert covered.value == values[values[:, 1] >= 0.9 * values[:, 1].max(), 0].max()
    front = [(point.value, point.cover_value) for point in sm.frontier(f, g, K, oracle=oracle)]
    assert front == nondominated(values.tolist())


def test_alternatives_may_hold_dominated_items():
    found = sm.alternatives(objectives()[0], K, count=12, oracle="search")
    assert [result.value for result in found] == sorted(town()[2][:, 0])[::-1][:12]


def test_a_start_of_dominated_items_is_kept_when_no_time_is_left():
    f = objectives()[0]
    assert sm.maximize(f, K, start=NAMES[-K:], time_limit=1e-9).value >= f(NAMES[-K:])
    assert sm.maximize(f, K, start=NAMES[-K:], oracle="search").value == town()[2][:, 0].max()


def test_a_subclass_with_values_of_its_own_is_left_alone():
    class WithBonus(sm.Coverage):
        """The last site, which another dominates, has a worth that the rows do not show."""

        def start(self):
            return super().start(), False

        def extend(self, state, item):
            return super().extend(state[0], item), state[1] or item == SITES - 1

        def evaluate(self, state):
            return super().evaluate(state[0]) + 1e6 * state[1]

    f, g = objectives()[0], objectives(WithBonus)[1]
    assert presolved(f, g)[1] == SITES
    assert NAMES[-1] in sm.solve(f, g, K, 0.9, method="direct", oracle="search").selected


def test_a_registered_formulation_gets_the_objective_as_written(monkeypatch):
    class Mine(sm.Coverage):
        pass

    def build(objective, block, x):
        built.append(objective)
        return decomposed(objective.__structure__, block, x)

    built = []
    monkeypatch.setitem(REGISTERED, Mine, build)
    f, g = objectives(Mine)[0], objectives()[1]
    rows, _ = presolved(f + g)
    assert rows[0] == CLIENTS > 20 * rows[1]
    assert sm.maximize(f + g, K, oracle="highs").value == town()[2].sum(axis=1).max()
    assert built[0] is f
