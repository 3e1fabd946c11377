"""The optimum for each k: one greedy run serves them all, and each starts from the one before."""

from collections.abc import Hashable, Iterable
from contextlib import suppress
from typing import Any

import numpy as np

from smsc_mip.arguments import bounded_list, whole
from smsc_mip.constraints import Constraint
from smsc_mip.core.feasible_set import any_size
from smsc_mip.core.problem import CanonicalProblem
from smsc_mip.core.progress import ProgressOption
from smsc_mip.core.run import Run
from smsc_mip.errors import InfeasibleError, InputError
from smsc_mip.methods.context import SolveContext, checked_eps
from smsc_mip.methods.reporting import StoppedEmptyError
from smsc_mip.methods.series import SolveSeries
from smsc_mip.objectives.base import Objective, labels_of, require_objective, structure_of
from smsc_mip.oracles import OracleOption
from smsc_mip.oracles.approximate import NoSetFoundError
from smsc_mip.oracles.greedy_curve import GreedyCurve
from smsc_mip.results import ByK, Result


def by_k(
    f: Objective,
    ks: Iterable[int],
    eps: float = 0.0,
    oracle: OracleOption = "auto",
    *,
    time_limit: float | None = None,
    seed: int = 0,
    progress: ProgressOption = False,
    threads: int = 1,
    tee: bool = False,
    include: Iterable[Hashable] = (),
    exclude: Iterable[Hashable] = (),
    constraints: Iterable[Constraint] = (),
) -> ByK:
    """Maximise f for each of several sizes, to see what one more item buys.

    Args:
        f: The objective to maximise.
        ks: The numbers of items to choose, such as `range(1, 11)`.
        eps: The relative gap to accept for each size. 0 asks for the optimum.
        oracle: What does the solving. It is "auto", "search", "highs", "greedy", "gurobi", "scip",
            "cbc", "glpk", a Pyomo solver, a `MipOracle` or your own `Oracle`.
        time_limit: Seconds for all the sizes together. They are solved from the smallest up, and
            those not reached get the best set at hand, with a bound.
        seed: The seed of every random choice.
        progress: True shows a status line. Or give a function, which gets each `Progress`.
        threads: The most threads that the search or the solver may use.
        tee: True prints the log of the search or the solver.
        include: The labels of items that must be chosen.
        exclude: The labels of items that must not be chosen.
        constraints: A list of `Budget`, `Quota` and linear constraints, as for `maximize`.

    Returns:
        A result for each size, in the order asked, with `to_frame()` and `plot()`.

    Raises:
        InputError: `ks` is empty, a size is not from 1 to the number of items, or another argument
            is wrong.
        InfeasibleError: The side constraints allow no set of one of the sizes.
        NotSubmodularError: A function of your own was seen not to be monotone and submodular.
        SolverError: A solver is missing or failed.

    Examples:
        >>> [result.value for result in sm.by_k(sm.Modular([4, 2, 1]), range(1, 4))]
        [4.0, 6.0, 7.0]
    """
    with Run(time_limit, seed, progress, threads, tee) as run:
        items = labels_of(require_objective(f, "f"))
        asked, rules = checked_sizes(ks, len(items)), any_size(items, include, exclude, constraints)
        sizes = {k: rules.of_size(k) for k in sorted(set(asked))}
        problem = CanonicalProblem(items, [structure_of(f)], sizes[min(sizes)], run)
        series = SolveSeries(SolveContext(problem, oracle, checked_eps(eps)))
        problem.restrict(rules)  # reduced for sets of any size, f leads greedy to the same items
        series.context.presolve(dominance=False)
        greedy = GreedyCurve(problem, sizes)
        found = _solved(series, greedy)
        asked, costs = [k for k in asked if k in found], problem.costs[0]
        own = [np.sort(greedy.sets[k]) if k in greedy.finished else None for k in asked]
        return ByK(
            greedy=tuple(None if s is None else problem.declared[0].value(s) for s in own),
            greedy_costs=tuple(
                None if s is None or not costs or costs.rest else costs.loss(s) * costs.unit
                for s in own
            ),
            **series.fields([found[k] for k in asked]),
        )


def checked_sizes(ks: Any, n: int) -> list[int]:
    if isinstance(ks, str | bytes) or not isinstance(ks, Iterable):
        raise InputError(f"ks must be a collection of sizes, such as range(1, 11), not {ks!r}")
    listed = [whole(k, "each k in ks", 1) for k in bounded_list(ks, "ks", "sizes")]
    if not listed:
        raise InputError("ks is empty; give at least one size")
    if max(listed) > n:
        raise InputError(f"ks holds k = {max(listed)}, which is more than the {n} items")
    return sorted(listed) if isinstance(ks, set | frozenset) else listed


def _solved(series: SolveSeries, greedy: GreedyCurve) -> dict[int, Result]:
    found: dict[int, Result] = {}
    posed = None
    with series.run.until_stopped():
        greedy.run()
        for k in greedy.sizes:
            posed = _pose(series, greedy, k, found)
            try:
                found[k] = series.solve()
            except (InfeasibleError, NoSetFoundError) as error:
                raise type(error)(f"for k = {k}, {error}") from None
    for k in [k for k in greedy.sizes if k not in found]:
        if k != posed:
            _pose(series, greedy, k, found)
        with suppress(StoppedEmptyError):
            found[k] = series.result()
    return found


def _pose(series: SolveSeries, greedy: GreedyCurve, k: int, found: dict[int, Result]) -> int:
    """Start from greedy's set, and from the last answer filled up with greedy's items."""
    problem, costs = series.problem, series.problem.costs[0]
    series.pose(greedy.sizes[k])
    if (chosen := greedy.sets.get(k)) is not None:
        problem.greedy[0], bound = chosen, greedy.bounds[k]
        problem.limit(0, costs.translated(bound, costs.full_top) if costs else bound)
        with series.run.patiently():
            problem.evaluate(chosen)
            if found:
                last = problem.items.locate(next(reversed(found.values())).selected, "the last set")
                problem.evaluate(np.append(last, chosen[~np.isin(chosen, last)])[:k])
    return k
