"""Robust maximisation: the k items whose worst function is best."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from smsc_mip.arguments import bounded_list
from smsc_mip.constraints import Constraint
from smsc_mip.core.problem import CanonicalProblem
from smsc_mip.core.progress import ProgressOption
from smsc_mip.core.run import Run
from smsc_mip.core.start import StartOption
from smsc_mip.core.worst_off import WorstOff, WorstOffState
from smsc_mip.errors import InfeasibleError, InputError
from smsc_mip.methods.context import SolveContext, canonical_problem, checked_eps
from smsc_mip.methods.reporting import best_seen, status_of, trace_of, work_fields
from smsc_mip.methods.series import require_own_oracle
from smsc_mip.methods.worst_cost import WorstCost
from smsc_mip.objectives.base import Objective, aligned, require_objective
from smsc_mip.oracles import OracleOption
from smsc_mip.oracles.approximate import NO_SET_FOUND, NoSetFoundError
from smsc_mip.oracles.heuristics import improve
from smsc_mip.oracles.saturate import saturate
from smsc_mip.results import MaximinResult
from smsc_mip.tolerances import closes

_GREEDY_LEVELS, _START_LEVELS = 20, 6  # of Saturate's bisection: as the oracle, and as a start


def maximin(
    functions: Sequence[Objective],
    k: int | None = None,
    eps: float = 0.0,
    oracle: OracleOption = "auto",
    *,
    time_limit: float | None = None,
    seed: int = 0,
    progress: ProgressOption = False,
    threads: int = 1,
    tee: bool = False,
    start: StartOption = None,
    include: Iterable[Hashable] = (),
    exclude: Iterable[Hashable] = (),
    constraints: Iterable[Constraint] = (),
) -> MaximinResult:
    """Choose the k items on which the least of several functions is largest.

    With one function for each group of people, this is the best choice for the worst-off group.

    Args:
        functions: Objectives on the same items. They are compared as they are, so divide each by
            its group's size to compare shares.
        k: How many items to choose. It may be None where `constraints` limit the size.
        eps: The relative gap to accept. 0 asks for the optimum.
        oracle: What does the solving, as for `maximize`, but not an `Oracle` of your own.
            "greedy" promises no share of the optimum here, though its bound holds.
        time_limit: Seconds for the whole call, after which the best answer so far is returned.
        seed: The seed of every random choice.
        progress: True shows a status line. Or give a function, which gets each `Progress`.
        threads: The most threads that the search or the solver may use.
        tee: True prints the log of the search or the solver.
        start: An allowed set to start from, as labels or as an earlier result.
        include: The labels of items that must be chosen.
        exclude: The labels of items that must not be chosen.
        constraints: A list of `Budget`, `Quota` and linear constraints, as for `maximize`.

    Returns:
        A result like that of `maximize`, with each function's value in `values`.

    Raises:
        InputError: The list is empty, its functions differ in their items, or another argument is
            wrong.
        InfeasibleError: No set meets the side constraints.
        NotSubmodularError: A function of your own was seen not to be monotone and submodular.
        SolverError: A solver is missing or failed, or the run stopped before it had any set.

    Examples:
        >>> north = sm.Modular({"a": 9, "b": 0, "c": 4})
        >>> south = sm.Modular({"a": 0, "b": 9, "c": 3})
        >>> sm.maximin([north, south], k=1).selected
        ('c',)
    """
    listed = checked_functions(functions)
    with Run(time_limit, seed, progress, threads, tee) as run:
        written = canonical_problem(
            listed[0], listed[1:], k, run, include, exclude, constraints, start
        )
        scale = WorstCost(written)
        context = SolveContext(scale.problem, oracle, checked_eps(eps))
        require_own_oracle(context, "maximin", has_eps=False)
        context.presolve()
        with run.until_stopped():
            _solve(context, scale)
        return _result(context, scale, written)


def checked_functions(functions: Any) -> list[Objective]:
    """A list of objectives, with their items in one order."""
    if isinstance(functions, str | bytes | Mapping) or not isinstance(functions, Iterable):
        kind = type(functions).__name__
        raise InputError(f"functions must be a list of objectives, such as [f1, f2], not {kind}")
    listed = bounded_list(functions, "functions", "objectives")
    if not listed:
        raise InputError("functions is an empty list; give an objective for each group")
    listed = [require_objective(f, f"functions[{place}]") for place, f in enumerate(listed)]
    return [aligned(f, listed[0], f"functions[0] and functions[{n}]") for n, f in enumerate(listed)]


def _solve(context: SolveContext, scale: WorstCost) -> None:
    problem, engine, exact = context.problem, context.engine, context.engine.fixed_eps is None
    plain = WorstOff.of(len(problem.functions), context.eps)
    state = context.latest = WorstOffState(problem, scale.posed(plain, None), engine.tolerance)
    context.presolve()
    problem.prepare()
    saturate(state, _START_LEVELS if exact else _GREEDY_LEVELS)
    if not exact:
        if state.best is None:
            improve(state, problem.greedy[0])
        if state.best is None:
            raise NoSetFoundError(NO_SET_FOUND)
        return
    while not scale.is_ideal(state.best):
        if scale.resolve(state.best):
            engine.forget()
        before = state
        state = WorstOffState(problem, scale.posed(plain, before.best), engine.tolerance)
        if state.subproblem.top == before.subproblem.top:
            state.bound, state.trace = before.bound, before.trace
        state.recall()
        context.latest = state
        if not context.solve(state).accepted:
            break
    if state.best is None:
        raise InfeasibleError("no selection meets all the side constraints together")


def _result(context: SolveContext, scale: WorstCost, written: CanonicalProblem) -> MaximinResult:
    problem, state = context.problem, context.latest
    assert isinstance(state, WorstOffState)
    if state.best is None:
        problem.evaluate(best_seen(context))
    state.recall()
    chosen = state.chosen
    if problem.start is not None:
        chosen = max(chosen, problem.start, key=scale.merit)
    values = tuple(f.value(chosen) for f in written.declared)
    context.review()
    proof = scale.certificate(state, chosen, min(values))
    optimal = closes(proof.value, proof.bound, 0.0) and proof.loss_within(0.0)
    return MaximinResult(
        **work_fields(context, chosen) | scale.cost_fields(proof),
        value=proof.value,
        values=values,
        bound=proof.bound,
        k=problem.feasible.k,
        status=status_of(context, optimal, proof.loss_within(context.eps)),
        trace=trace_of(state),
    )
