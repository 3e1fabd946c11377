"""Reductions that make a problem smaller before an oracle sees it.

No item changes its position, so answers need no translating. A dropped item is only no longer
free, and a reduced function has the value of the original on every set that is still allowed.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from smsc_mip.core.feasible_set import FeasibleSet
from smsc_mip.core.problem import CanonicalProblem
from smsc_mip.core.run import Stopped
from smsc_mip.presolve import parameters
from smsc_mip.presolve.bounds import fixed_by_bounds, narrowed
from smsc_mip.presolve.dominance import undominated
from smsc_mip.presolve.rows import with_fewer_rows
from smsc_mip.presolve.table import entries_in
from smsc_mip.structures import Structure

__all__ = ["presolve"]

#: Runs greedy on the function at an index, and records its set and its bound.
Heuristic = Callable[[CanonicalProblem, int], None]


def presolve(problem: CanonicalProblem, greedy: Heuristic, *, dominance: bool) -> None:
    """Reduce a problem on which no oracle has yet worked. A run that is over keeps what it has.

    `dominance` lets items be dropped and fixed. That keeps, for each allowed set, only one that is
    as good in every function, so afterwards the feasible set may not change. Without it, every set
    but the empty one keeps its values, as long as it respects `include` and `exclude`.
    """
    factor = parameters.DENSE_FACTOR if _is_dense(problem) else 1
    if _entries(problem) < factor * parameters.LEAST_ENTRIES:
        return

    def reduce(function: Structure) -> Structure:
        feasible = problem.feasible if dominance else replace(problem.feasible, k=None)
        with suppress(Stopped):
            return with_fewer_rows(function, feasible, problem.run)
        return function

    def narrow_to(feasible: FeasibleSet) -> bool:
        """Without some items more rows are equal. Says whether enough went to look for those."""
        before, problem.feasible = len(problem.feasible.free), feasible
        if worthwhile := len(feasible.free) < (1 - parameters.LEAST_SHARE) * before:
            problem.reduce_with(reduce)
        return worthwhile

    problem.reduce_with(reduce)
    if not dominance:
        return
    with suppress(Stopped):
        if _suits_bounds(problem):
            problem.prepare()
            for index in range(len(problem.functions)):
                greedy(problem, index)
            narrow_to(fixed_by_bounds(problem))
        for _ in range(parameters.ROUNDS):
            if not narrow_to(narrowed(problem.feasible, undominated(problem))):
                break


def _entries(problem: CanonicalProblem) -> int:
    return sum(entries_in(function.inner) for function in problem.functions)


def _leaves(problem: CanonicalProblem) -> list[Structure]:
    return [leaf for function in problem.functions for leaf in function.leaves()]


def _is_dense(problem: CanonicalProblem) -> bool:
    cells = sum(leaf.rows for leaf in _leaves(problem)) * problem.feasible.n
    return _entries(problem) > parameters.DENSE * cells


def _suits_bounds(problem: CanonicalProblem) -> bool:
    """A user's function is not asked for more gains, since each may be dear."""
    return all(leaf.proven for leaf in _leaves(problem)) and not _is_dense(problem)
