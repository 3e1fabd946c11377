"""Tiny tables of 0, 1 and 2, in which nearly every item ties with or dominates another."""

import numpy as np
from scipy import sparse

import smsc_mip as sm
from smsc_mip.core.run import Run
from smsc_mip.methods.context import canonical_problem
from smsc_mip.presolve.dominance import undominated
from tests.differential.trial import side_constraints
from tests.truth import subsets


def draw(rng, n, kind):
    """An objective, and its value on each row of a matrix of 0 and 1."""
    table = rng.integers(0, 3, (rng.integers(1, 3), n)) * 1.0
    given = sparse.csr_array(table) if rng.random() < 0.5 else table
    if kind == 0:
        return sm.FacilityLocation(given), lambda x: (x[:, None] * table).max(axis=2).sum(axis=1)
    if kind == 1:
        f = sm.FacilityLocation.from_costs(2 - table, unserved=2)
        return f, lambda x: (x[:, None] * table).max(axis=2).sum(axis=1)
    if kind == 2:
        return sm.ConcaveOverModular(given, "sqrt"), lambda x: np.sqrt(x @ table.T).sum(axis=1)
    return sm.Modular(table[0]), lambda x: x @ table[0]


def dropped_soundly(seed):
    rng = np.random.default_rng(seed)
    n, k = int(rng.integers(4, 9)), int(rng.integers(1, 5))
    drawn = [draw(rng, n, rng.integers(kinds)) for kinds in (3, 4)[: rng.integers(1, 3)]]
    options, rules = side_constraints(rng, n, k) if rng.random() < 0.6 else ({}, [])
    sizes = [k] if options.setdefault("k", k) else range(1, n + 1)
    if not (sets := [s for s in subsets(n, sizes) if all(rule(s) for rule in rules)]):
        return 0
    f, *covers = (f for f, _ in drawn)
    problem = canonical_problem(f, covers, run=Run(), **options)
    dropped = np.setdiff1d(problem.feasible.free, undominated(problem))

    x = np.array([[j in s for j in range(n)] for s in sets])
    values = np.column_stack([value(x) for _, value in drawn])
    kept = values[~x[:, dropped].any(axis=1)]
    assert (kept[None] >= values[:, None] - 1e-12).all(axis=2).any(axis=1).all(), seed
    return len(dropped)


def test_every_allowed_set_is_matched_by_one_without_the_dropped_items():
    assert sum(map(dropped_soundly, range(600))) > 300
