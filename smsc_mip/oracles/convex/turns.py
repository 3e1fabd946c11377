"""Sharing the work between the plain search and the convex one."""

from collections.abc import Iterator

from smsc_mip.core.state import SolveState
from smsc_mip.oracles.convex.parameters import PARAMETERS
from smsc_mip.structures import LogDet

_SLICE = 0.01  # work units between reports
_FACTOR_WORK = 1e-11  # of factoring a kernel of full rank, for each item cubed


def with_convex_search(state: SolveState, plain: Iterator[float]) -> Iterator[float]:
    """The slices of the plain search and, if there is a log-determinant, of the convex one too."""
    return _in_turns(state, plain) if _holds_log_det(state) else plain


def _holds_log_det(state: SolveState) -> bool:
    functions = [state.problem.functions[index] for index in state.subproblem.involved]
    return any(isinstance(leaf, LogDet) for f in functions for leaf in f.leaves())


def _in_turns(state: SolveState, plain: Iterator[float]) -> Iterator[float]:
    own, run, convex = PARAMETERS, state.problem.run, _slices(state)
    # A factorisation cannot be interrupted, so a large one waits until it is worth its time.
    factoring = _FACTOR_WORK * len(state.problem.feasible.free) ** 3
    searched, relaxed = -own.head_start - factoring, 0.0
    while not state.done:
        odds = min(own.least_odds * 2.0 ** min(state.first_branches, 30), own.most_odds)
        if relaxed <= odds * searched and run.remaining > factoring:
            relaxed += (work := next(convex, 0.0))
        else:
            searched += (work := next(plain, 0.0))
        yield work


def _slices(state: SolveState) -> Iterator[float]:
    from smsc_mip.core.blas import blas_threads  # these two are slow to import
    from smsc_mip.oracles.convex.tree import ConvexSearch

    search = ConvexSearch(state, PARAMETERS)
    while not state.done:
        with blas_threads(1):
            spent = search.advance(_SLICE)
        yield spent
