"""What presolve leaves of a problem, against every set of the problem as it was written."""

from collections import Counter
from contextlib import ExitStack
from functools import partial
from unittest import mock

import numpy as np
import pytest

import smsc_mip as sm
import smsc_mip.presolve
from smsc_mip.arrays import indices, parts_of
from smsc_mip.core.run import Run
from smsc_mip.methods.context import SolveContext, canonical_problem
from smsc_mip.presolve import rows
from tests.differential.reducible import EAGER, KINDS
from tests.differential.trial import new_case

SAME = 1e-13
#: Has presolve take a sample first, work in blocks, and run out of comparisons.
AS_IF_LARGE = {
    "smsc_mip.presolve.parameters.SAMPLE": 3,
    "smsc_mip.presolve.parameters.COMPARISONS_PER_ENTRY": 3,
    "smsc_mip.presolve.table.SAMPLE": 0,
    "smsc_mip.presolve.dominance._SUBSTITUTES": 1,
    "smsc_mip.presolve.dominance.parts_of": partial(parts_of, cells=16),
    "smsc_mip.presolve.table.parts_of": partial(parts_of, cells=16),
}


def watch(stack, module, name, found):
    """Have `found` called with the arguments and the answer of one of presolve's steps."""
    step = getattr(module, name)

    def watched(*arguments):
        found(*arguments, answer := step(*arguments))
        return answer

    stack.enter_context(mock.patch.object(module, name, watched))


def presolved(functions, options, dominance=True, patches=EAGER):
    """The problem, and how many rows or items each reduction took from it."""
    taken = Counter()

    def merged(table, *rest):
        taken["equal rows"] += int((rest[-1] != np.arange(table.rows)).sum())

    def constant(table, feasible, answer):
        taken["idle rows"] += int((answer[0] & (answer[1] == 0)).sum())
        taken["served rows"] += int((answer[0] & (answer[1] > 0)).sum())

    def dominated(problem, free):
        taken["dominated"] += len(problem.feasible.free) - len(free)

    def fixed(problem, feasible):
        taken["fixed in"] += (forced := len(feasible.include) - len(problem.feasible.include))
        taken["fixed out"] += len(problem.feasible.free) - len(feasible.free) - forced

    with ExitStack() as stack:
        for target, value in patches.items():
            stack.enter_context(mock.patch(target, value))
        watch(stack, rows, "representatives", merged)
        watch(stack, rows, "_constant_rows", constant)
        watch(stack, smsc_mip.presolve, "undominated", dominated)
        watch(stack, smsc_mip.presolve, "fixed_by_bounds", fixed)
        problem = canonical_problem(functions[0], functions[1:], run=Run(), **options)
        SolveContext(problem, "search", 0.0).presolve(dominance=dominance)
    return problem, +taken


def check(seed, dominance):
    rng = np.random.default_rng(seed)
    case = new_case(rng, int(rng.integers(2, 10)), None, sides=True, kinds=KINDS)
    if not case.values:
        return Counter()
    count, sets = int(rng.choice([1, 1, 2, 3])), list(case.values)
    if rng.random() < 0.2:
        case.options["start"] = sets[rng.integers(len(sets))]
    patches = EAGER | (AS_IF_LARGE if rng.random() < 0.3 else {})
    problem, taken = presolved(case.functions[:count], case.options, dominance, patches)

    left = [s for s in sets if problem.feasible.allows(indices(s))]
    true, kept = (np.array([case.values[s][:count] for s in own]) for own in (sets, left))
    slack = SAME * true.max(axis=0)
    found = np.array([problem.values_of(indices(s)) for s in left])
    assert (np.abs(found - kept) <= slack).all(), seed
    assert (kept[None] >= true[:, None] - slack).all(axis=2).any(axis=1).all(), seed
    assert (problem.ceilings >= true.max(axis=0) - slack).all(), seed
    for step, values in zip((f.step for f in problem.functions), kept.T, strict=True):
        assert not step or values / step == pytest.approx(np.rint(values / step), rel=SAME), seed
    assert case.options.get("start", left[0]) in left, seed
    assert set(problem.pool) <= set(left), seed
    assert dominance or left == sets, seed
    return taken


def test_each_reduction_occurs_and_keeps_a_set_as_good_as_any():
    taken = sum((check(seed, dominance=True) for seed in range(150)), Counter())
    expected = {"equal rows", "idle rows", "served rows", "dominated", "fixed in", "fixed out"}
    assert set(taken) == expected


def test_without_dominance_every_set_stays():
    taken = sum((check(seed, dominance=False) for seed in range(30)), Counter())
    assert set(taken) == {"equal rows", "idle rows", "served rows"}


NESTED = np.array([[1, 1, 0, 0], [1, 0, 0, 0], [0, 0, 1, 0], [0, 0, 1, 1], [0, 0, 0, 1]] * 2)


@pytest.mark.parametrize(
    ("cover", "options", "stays"),
    [
        (None, {}, False),
        (sm.Modular([1, 2, 1, 1]), {}, True),
        (sm.SetFunction(len, range(4)), {}, True),
        (None, {"exclude": [0]}, True),
        (None, {"start": [1, 2]}, True),
        (None, {"constraints": [sm.Budget([3, 1, 2, 2], 4)]}, True),
        (None, {"constraints": [sm.Quota([1], at_least=1)]}, True),
        (None, {"constraints": [sm.Quota([0, 2], at_most=1)]}, True),
    ],
)
def test_a_lesser_item_stays_where_something_else_speaks_for_it(cover, options, stays):
    functions = [sm.Coverage(NESTED), *filter(None, [cover])]
    with mock.patch("smsc_mip.presolve._suits_bounds", return_value=False):
        problem, _ = presolved(functions, {"k": 2, **options})
    assert problem.feasible.is_free[1] == stays


def test_rows_that_differ_by_a_little_stay_apart():
    benefits = np.array([[1, 2, 3], [2, 4, 6], [1, 2 + 1e-13, 3]])
    problem, _ = presolved([sm.FacilityLocation(benefits)], {"k": 1}, dominance=False)
    assert problem.functions[0].leaves()[0].rows == 2
