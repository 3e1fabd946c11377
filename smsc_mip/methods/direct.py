"""One model: maximise f subject to g ≥ β·OPT_g, with each OPT_g solved exactly first."""

from smsc_mip.errors import InfeasibleError
from smsc_mip.methods.context import SolveContext
from smsc_mip.methods.reporting import MethodOutput, trace_of


def direct(context: SolveContext) -> MethodOutput:
    context.require_exact_oracle("the direct method")
    state, covers = None, range(1, 1 + len(context.betas))
    with context.run.until_stopped():
        for index, beta in zip(covers, context.betas, strict=True):
            if beta:  # only at β = 1 does the threshold depend on the cover's least cost
                (context.best_in_costs if beta == 1 else context.best)(index, 0.0)
        # A set may yet turn up that beats OPT_g within the oracle's tolerance, and raises a floor.
        while state is None or (state.values < _floors(context, covers)).any():
            state = context.best_in_costs(0, context.eps, _floors(context, covers))
            if state.best is None:
                context.review()
                raise InfeasibleError("no selection meets all the covers together; lower a beta")
    if (state := context.latest) is None or state.subproblem.main != 0:
        return MethodOutput(trace=trace_of(None))
    guarantee = None if context.run.stopped else (1 - context.eps, 1.0)
    bound = context.bound_of(state)
    return MethodOutput(state.best, bound, guarantee, state.closed(), trace_of(state))


def _floors(context: SolveContext, covers: range) -> list[float]:
    return [0.0, *(context.floor_range(index)[0] for index in covers)]
