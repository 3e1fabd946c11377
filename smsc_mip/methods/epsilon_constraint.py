"""The frontier: maximise f, demand more g than that set has, and repeat on the same model."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from smsc_mip.arrays import Indices
from smsc_mip.core.state import SolveState
from smsc_mip.methods.context import SolveContext
from smsc_mip.methods.reporting import MethodOutput, describe, trace_of
from smsc_mip.methods.shares import COVER_TRIES, PROVEN_POINTS
from smsc_mip.methods.unproven import UnprovenPoints
from smsc_mip.results import CoverResult, Frontier, Status
from smsc_mip.tolerances import ROUNDING, just_over, just_under

_DISTINCT = 100 * ROUNDING  # values of g closer than this are one value


def epsilon_constraint(context: SolveContext, betas: tuple[float, ...] | None) -> Frontier:
    context.require_exact_oracle("the frontier")
    problem, run, optimum = context.problem, context.run, None
    found: list[tuple[Indices, CoverResult]] = []
    rest = UnprovenPoints(context, betas)
    with run.until_stopped():
        for share in COVER_TRIES:
            if best_g := context.attempt(share, partial(context.best_in_costs, 1, 0.0)):
                optimum = problem.declared[1].value(best_g.chosen)
                break
            rest.search(None)
        else:
            run.stop()
        if not context.attempt(PROVEN_POINTS, partial(_prove, context, best_g, betas, found)):
            rest.search(found[-1][0] if found else None)
            run.stop()
    unproven = rest.points(found[-1][0] if found else None) if run.stopped else ()
    context.review()
    statuses = {point.status for _, point in found}
    finished = Status.WITHIN_GAP if context.eps or statuses - {Status.OPTIMAL} else Status.OPTIMAL
    return Frontier(
        points=tuple(point for _, point in found),
        unproven=unproven,
        status=run.stopped or (Status.HEURISTIC if Status.HEURISTIC in statuses else finished),
        oracle=context.engine.name,
        eps=context.eps,
        betas=betas,
        cover_optimum=optimum,
        cover_step=problem.declared[1].step,
        solver_runs=run.solver_runs,
        evaluations=run.evaluations,
        seconds=run.seconds,
    )


def _prove(
    context: SolveContext,
    best_g: SolveState,
    betas: tuple[float, ...] | None,
    found: list[tuple[Indices, CoverResult]],
) -> bool:
    """Add each point to `found` as it is proven, and say when there are no more."""
    optimum = context.problem.declared[1].value(best_g.chosen)
    for best_f, chosen in _sets(context, best_g.chosen, betas):
        with context.run.patiently():
            # Within its tolerance, an oracle may miss a set as good in f and better in g.
            while found and _as_good_in_f(context, chosen, found[-1][0]):
                found.pop()
            found.append((chosen, _point(context, best_f, chosen, optimum)))
    return True


def _sets(
    context: SolveContext, best_g: Indices, betas: tuple[float, ...] | None
) -> Iterator[tuple[SolveState, Indices]]:
    """Each point's proof on f and its set, once no set as good in f is known to be better in g."""
    best_f = _next(context, None, best_g, betas)
    while best_f:
        chosen, following = best_f.chosen, None
        if betas is None and not context.eps:
            # The next solve is needed anyway, and most often shows that f must fall.
            following = _next(context, chosen, best_g, betas)
            settled = not (following and _as_good_in_f(context, following.chosen, chosen))
        else:
            settled = False
        if not settled:
            chosen = context.best_in_costs(1, 0.0, [_least_f(context, best_f), 0.0]).chosen
        yield best_f, chosen
        best_f = following if settled else _next(context, chosen, best_g, betas)


def _next(
    context: SolveContext, last: Indices | None, best_g: Indices, betas: tuple[float, ...] | None
) -> SolveState | None:
    """The best f for the next threshold on g that the last point misses, if there is one."""

    def g(chosen: Indices) -> float:
        return context.problem.functions[1].value(chosen)

    floor = 0.0
    if betas is not None:
        for beta in betas:
            context.resolve_costs(1, best_g if beta == 1 else None)
            floor = context.floor(1, beta, g(best_g))
            if last is None or floor > g(last):
                break
        else:
            return None
    elif last is not None:
        context.resolve_costs(1, last)
        floor = just_over(g(last), context.problem.functions[1].step, _DISTINCT)
    return context.best_in_costs(0, context.eps / 4, [0.0, floor]) if floor <= g(best_g) else None


def _least_f(context: SolveContext, best_f: SolveState) -> float:
    """The least f that is as good as the best, or within eps of the bound in value and in cost."""
    context.resolve_costs(0, best_f.chosen)
    f, costs, eps = context.problem.functions[0], context.problem.costs[0], context.eps
    tied, bound = just_under(f.value(best_f.chosen), f.step), context.bound_of(best_f)
    in_cost = bound - eps * (costs.top - bound) if costs else 0.0
    return min(tied, max((1 - eps) * bound, in_cost)) if eps else tied


def _as_good_in_f(context: SolveContext, chosen: Indices, other: Indices) -> bool:
    f, costs = context.problem.functions[0], context.problem.costs[0]
    if costs:
        return costs.loss(chosen) <= costs.loss(other) * (1 + ROUNDING)
    return f.value(chosen) >= just_under(f.value(other), f.step)


def _point(
    context: SolveContext, best_f: SolveState, chosen: Indices, optimum: float
) -> CoverResult:
    context.betas = [0.0]  # the point sets its own threshold, and meets it
    context.resolve_costs(0, chosen)
    proven, bound = best_f.closed() and not context.eps, context.bound_of(best_f)
    output = MethodOutput(chosen, bound, (1 - context.eps, 1.0), proven, trace_of(best_f))
    point = describe(context, output, "direct", several=False)
    assert isinstance(point.cover_value, float)
    return replace(point, beta=point.cover_value / optimum if point.cover_value < optimum else 1.0)
