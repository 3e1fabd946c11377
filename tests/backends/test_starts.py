"""A start gives only the leading columns. No bound may come from completing it."""

import math

import numpy as np
import pyomo.environ as pyo
import pytest
from scipy import sparse

import smsc_mip as sm
from smsc_mip.backends import backend_for
from smsc_mip.backends.base import Request
from smsc_mip.core.program import Program, Rows
from smsc_mip.core.run import Run
from tests.truth import subsets

SOLVERS = ["highs", "gurobi", "scip"]


def knapsack(n, rows):
    """Item 0 alone is worth more than all the rest, among which the choice is hard."""
    rng = np.random.default_rng(0)
    weights = rng.integers(1, 1000, (rows, n)).astype(float)
    worth = weights.mean(axis=0) + 50 * rng.random(n)
    worth[0] = 2 * worth.sum()
    limits = Rows.at_most(sparse.csr_array(weights), weights.sum(axis=1) / 2)
    return Program(worth, np.zeros(n), np.ones(n), np.ones(n, dtype=bool), limits)


@pytest.mark.parametrize("solver", SOLVERS)
def test_every_bound_holds_for_the_items_that_the_start_leaves_out(solver):
    program, heard = knapsack(60, 10), []

    def halt(points, bound):
        heard.append(bound)
        return bound < 10 * program.cost[0]

    with Run() as run:
        outcome = backend_for(solver, {}).solve(program, Request(run, start=np.zeros(1), halt=halt))
    assert program.cost[0] <= min([*heard, outcome.bound]) < math.inf


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("start", [np.zeros(1), np.ones(9)], ids=["poor", "infeasible"])
def test_a_start_does_not_change_the_optimum(solver, start):
    program = knapsack(10, 2)
    weights, limits = program.rows.matrix.toarray(), program.rows.upper
    fitting = [list(s) for s in subsets(10) if (weights[:, list(s)].sum(axis=1) <= limits).all()]
    best = max(program.cost[chosen].sum() for chosen in fitting)
    with Run() as run:
        outcome = backend_for(solver, {}).solve(program, Request(run, start=start))
    assert outcome.bound == pytest.approx(best) == program.cost @ outcome.points[-1]


class Covered(sm.Objective):
    """Weighted coverage, with a registered formulation that has binary variables of its own."""

    def __init__(self, covers, weights):
        super().__init__(range(covers.shape[1]))
        self.covers, self.weights = covers, weights

    def evaluate(self, state):
        return float(self.weights @ self.covers[:, list(state)].any(axis=1))


@sm.formulation(Covered)
def with_binaries(f, block, x):
    block.met, block.rows = pyo.Var(range(len(f.weights)), domain=pyo.Binary), pyo.ConstraintList()
    for client, row in enumerate(f.covers):
        block.rows.add(block.met[client] <= sum(x[item] for item in np.flatnonzero(row)))
    return sm.Formulation(sum(w * block.met[i] for i, w in enumerate(f.weights.tolist())))


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("kind", [Covered, sm.Coverage])
def test_compact_models_with_integers_of_their_own(solver, kind):
    for seed in range(4):
        rng = np.random.default_rng(seed)
        covers, weights = rng.random((60, 12)) < 0.25, rng.random(60)
        best = max(weights @ covers[:, list(s)].any(axis=1) for s in subsets(12, [4]))
        result = sm.maximize(kind(covers, weights), 4, oracle=sm.MipOracle(solver, "compact"))
        assert (result.status, result.value) == ("optimal", pytest.approx(best))
