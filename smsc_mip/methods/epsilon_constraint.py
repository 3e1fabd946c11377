"""The frontier: maximise f, demand more g than that set has, and repeat on the same model."""

from collections.abc import Iterator
from dataclasses import replace

from smsc_mip.core.state import SolveState
from smsc_mip.methods.context import SolveContext
from smsc_mip.methods.reporting import MethodOutput, describe, trace_of
from smsc_mip.results import CoverResult, Frontier, Status
from smsc_mip.tolerances import ROUNDING, just_over, just_under

_DISTINCT = 100 * ROUNDING  # values of g closer than this are one value


def epsilon_constraint(context: SolveContext, betas: tuple[float, ...] | None) -> Frontier:
    context.require_exact_oracle("the frontier")
    run, points, optimum = context.run, [], None
    with run.until_stopped():
        optimum = context.best(1, 0.0).value
        for point in _points(context, optimum, betas):
            points.append(point)
    context.review()
    exact = all(point.status is Status.OPTIMAL for point in points) and not context.eps
    return Frontier(
        points=tuple(points),
        status=run.stopped or (Status.OPTIMAL if exact else Status.WITHIN_GAP),
        oracle=context.engine.name,
        eps=context.eps,
        betas=betas,
        cover_optimum=optimum,
        cover_step=context.problem.functions[1].step,
        solver_runs=run.solver_runs,
        evaluations=run.evaluations,
        seconds=run.seconds,
    )


def _points(
    context: SolveContext, optimum: float, betas: tuple[float, ...] | None
) -> Iterator[CoverResult]:
    """Each point, once it is known that no set as good in f is better in g."""
    f, g = context.problem.functions
    floors = None if betas is None else [context.floor(1, beta, optimum) for beta in betas]
    best_f = context.best(0, context.eps / 4, [0.0, floors[0] if floors else 0.0])
    while True:
        reached, following = best_f, None
        least_f = just_under(best_f.value, f.step)
        if floors is None and not context.eps:
            # The next solve is needed anyway, and most often shows that f must fall.
            following = _next(context, just_over(reached.values[1], g.step, _DISTINCT), optimum)
            if following and following.value >= least_f:
                following, reached = None, context.best(1, 0.0, [least_f, 0.0])
        else:
            least_f = min(least_f, (1 - context.eps) * best_f.bound) if context.eps else least_f
            reached = context.best(1, 0.0, [least_f, 0.0])
        yield _point(context, best_f, reached, optimum)

        cover = float(reached.values[1])
        ahead = [just_over(cover, g.step, _DISTINCT)] if floors is None else floors
        floor = next((floor for floor in ahead if floor > cover), None)
        if floor is None or not (following := following or _next(context, floor, optimum)):
            return
        best_f = following


def _next(context: SolveContext, floor: float, optimum: float) -> SolveState | None:
    return context.best(0, context.eps / 4, [0.0, floor]) if floor <= optimum else None


def _point(
    context: SolveContext, best_f: SolveState, reached: SolveState, optimum: float
) -> CoverResult:
    context.betas = [0.0]  # the point sets its own threshold, and meets it
    proven = best_f.closed() and not context.eps
    output = MethodOutput(
        reached.best, best_f.bound, (1 - context.eps, 1.0), proven, trace_of(best_f)
    )
    point = describe(context, output, "direct", several=False)
    return replace(point, beta=min(1.0, float(reached.values[1]) / optimum) if optimum else 1.0)
