"""Cuts never cut off a set's true value, and they pin it down at the set that they came from."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy import sparse

from smsc_mip.arrays import indicator, indices
from smsc_mip.backends.base import Request
from smsc_mip.backends.highs import Highs
from smsc_mip.core.program import Program, Rows
from smsc_mip.core.run import Run
from smsc_mip.core.subproblem import Subproblem
from smsc_mip.formulations.master import Master
from smsc_mip.methods.context import canonical_problem
from smsc_mip.oracles.mip.zero_half import ZeroHalf
from tests.truth import KINDS, draw, subsets

N, K = 6, 3


def most_allowed(master, cuts, chosen):
    """The largest value that the model and the cuts allow with x fixed at a set."""
    encoding = master.encode(Subproblem.best("f", 0, [0.0], 0.0))
    lower, upper = encoding.program.lower.copy(), encoding.program.upper.copy()
    lower[:N] = upper[:N] = indicator(indices(chosen), N)
    rows = Rows.stack([encoding.program.rows, *cuts], len(lower))
    program = replace(encoding.program, lower=lower, upper=upper, rows=rows).relaxed()
    return encoding.score(Highs({}).solve(program, Request(Run())).bound)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("style", ["decomposed", "textbook", "compact"])
@pytest.mark.parametrize(("seed", "scale"), [(0, 1e-8), (1, 1.0), (2, 1e12)])
def test_cuts_are_valid_and_tight(kind, style, seed, scale):
    rng = np.random.default_rng([seed, KINDS.index(kind)])
    f, value = draw(rng, N, kind, scale)
    master, sets = Master(canonical_problem(f, [], K, Run()), style), subsets(N, [K])
    own = {s: master.cuts_at(indices(s), [0]) for s in sets}
    cuts = list(own.values())
    for _ in range(10):
        z = master.matrix.program.upper.copy()
        z[:N] = rng.random(N) * (rng.random(N) < 0.7)
        cuts.append(master.violated(z, [0], 0.0))
    slack = 1e-7 * value(tuple(range(N)))
    for s in sets:
        assert most_allowed(master, cuts, s) >= value(s) - slack
    for s in sets[::4]:
        assert most_allowed(master, [own[s]], s) <= value(s) + slack


def test_zero_half_cuts_keep_every_binary_solution():
    points, found = np.array(list(product((0.0, 1.0), repeat=12))), 0
    for seed in range(40):
        rng = np.random.default_rng(seed)
        matrix = np.hstack([np.zeros((6, 6)), np.eye(6)])
        for row in matrix:
            row[rng.choice(6, 2, replace=False)] = -1
        rows = Rows.at_most(sparse.csr_array(matrix), np.zeros(6))
        cost = np.append(-rng.uniform(0.9, 1.1, 6), rng.uniform(1, 1.3, 6))
        program = Program(cost, np.zeros(12), np.ones(12), np.ones(12, dtype=bool), rows)
        z = Highs({}).solve(program.relaxed(), Request(Run())).points[-1]
        cuts = ZeroHalf(program, 6).cuts(rows, z)
        solutions = points[(points @ matrix.T <= 0).all(axis=1)]
        assert (cuts.matrix @ solutions.T <= cuts.upper[:, None]).all()
        assert (cuts.matrix @ z > cuts.upper).all()
        found += len(cuts)
    assert found
