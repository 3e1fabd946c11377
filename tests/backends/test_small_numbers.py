"""Programs on which a solver's default presolve loses the optimum. Each is solved here by hand."""

import numpy as np
import pytest
from scipy import sparse

from smsc_mip.backends import backend_for
from smsc_mip.backends.base import Request
from smsc_mip.core.program import Program, Rows
from smsc_mip.core.run import Run


def program(rows, limits, binary=0, size=None):
    """Maximise the last variable. All lie in [0, 1], and the first row may have to equal `size`."""
    n, lower = len(rows[0]), np.full(len(rows), -np.inf)
    lower[0] = size or -np.inf
    rows = Rows(sparse.csr_array(np.array(rows, dtype=float)), lower, np.array(limits, dtype=float))
    return Program(1024 * np.eye(n)[-1], np.zeros(n), np.ones(n), np.arange(n) < binary, rows)


CASES = {
    "a limit at the tolerance": (
        program(
            [
                [1, 1, 1, 0, 0, 0],
                [0, 0, 1, 0, 0, 0],
                [0, 1, 0, 0, 0, 0],
                [0, 0, 0, -0.2, -0.2, 1],
                [0, -0.03125, 0, 1, 0, 0],
                [-0.2, 0, 0, 0, 1, 0],
            ],
            [1, 2, 1e-6, 0, 0.71875, 0],
            size=1,
        ),
        0.2 * (0.71875 + 0.2),  # with the first item
    ),
    "a tiny coefficient in an LP": (
        program(
            [[1, 1, 1, 1, 0, 0], [0, 0, -0.06, -0.004, -0.1, 1], [-1e-7, 0, 0, 0, 130, 0]],
            [2, 0, 127.999999872],
            size=2,
        ),
        0.06 + 0.004 + 0.1 * 128 / 130,  # with the last two items
    ),
    "a tiny coefficient in a MIP": (
        program(
            [
                [0.2, 0.2, 0, 0, 0, 0],
                [0, 0, 0, 0, -0.01, 1],
                [-1e-6, -0.01, 1, 0, 0, 0],
                [0, 0, -0.2, 1, 0, 0],
                [-1023.9999998656128, 0, 0, 0, 1024, 0],
                [-2e-7, 0, 0, 0, 1024, 0],
            ],
            [0.3, 0.02, 0, 0, 1e-15, 1023.9999997803886],
            binary=2,
        ),
        0.02 + 0.01,  # with the first item
    ),
}


@pytest.mark.parametrize("solver", ["highs", "gurobi", "scip"])
@pytest.mark.parametrize("case", CASES)
def test_the_bound_is_the_optimum(case, solver):
    given, optimum = CASES[case]
    with Run() as run:
        outcome = backend_for(solver, {}).solve(given, Request(run))
    assert outcome.bound == pytest.approx(1024 * optimum, rel=1e-5)
