"""The bisection accepts the first set that will do. This takes up the slack that that leaves."""

import numpy as np

from smsc_mip.arrays import Floats, Indices, indices
from smsc_mip.core.state import SolveState
from smsc_mip.methods.context import SolveContext
from smsc_mip.oracles.heuristics import climb


def polish(context: SolveContext, accepted: SolveState) -> Indices:
    """The best set found by swaps that passes the last accepted test, and so keeps the guarantee.

    Best is one proven to meet the constraint, then one that may, and then the highest f.
    """
    problem, subproblem = context.problem, accepted.subproblem
    problem.evaluate(accepted.chosen)

    def rank(values: Floats) -> Floats:
        misses, meets = context.floor_range(1)
        fails = (subproblem.score(values) < subproblem.accept) | (subproblem.shortfall(values) > 0)
        return np.asarray(4.0 * fails + (values[:, 1] < misses) + (values[:, 1] < meets))

    def leader() -> Indices:
        keys, values = problem.seen()
        return indices(keys[np.lexsort((-values[:, 1], -values[:, 0], rank(values)))[0]])

    def toward_cover(values: Floats) -> tuple[Floats, Floats]:
        floor = context.floor_range(1)[0] or 1.0
        missing = np.maximum(0.0, 1 - values[:, 1] / floor) * (rank(values) > 1)
        return rank(values) + missing, values[:, 0]

    def visit(chosen: Indices) -> bool:
        problem.evaluate(chosen)
        return False

    climb(problem, leader(), toward_cover, visit, [0, 1])
    return leader()
