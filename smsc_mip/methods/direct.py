"""One model: maximise f subject to g ≥ β·OPT_g, with each OPT_g solved exactly first.

If an OPT_g cannot be proven in its share of the time, the best g seen stands in for it. That only
loosens the constraint, so the bound on f holds, and so does a proof that no set meets the covers.
"""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from smsc_mip.arrays import indices
from smsc_mip.core.state import SolveState
from smsc_mip.errors import InfeasibleError
from smsc_mip.methods.context import SolveContext
from smsc_mip.methods.reporting import MethodOutput, trace_of
from smsc_mip.methods.shares import COVER_TRIES


def direct(context: SolveContext) -> MethodOutput:
    context.require_exact_oracle("the direct method")
    method = DirectMethod(context)
    with context.run.until_stopped():
        method.run(COVER_TRIES)
    return method.output()


class DirectMethod:
    """`bound` is one that is already known on f(S*), at f's present scale."""

    def __init__(self, context: SolveContext, bound: float = math.inf) -> None:
        self.context, costs = context, context.problem.costs[0]
        self._known, self._known_top = bound, costs.top if costs else math.inf
        self._unproven = [index for index, beta in enumerate(context.betas, 1) if beta]
        self._states: list[SolveState] = []  # on f, under ever higher floors

    def run(self, shares: Sequence[float]) -> None:
        """Give the covers each share of the time in turn, and f the rest, until all is proven."""
        for share in shares:
            self._solve_covers(share)
            self._solve_f()
            if not self._unproven or self._meets(self._states[-1], surely=True):
                return
        self.context.run.stop()

    def output(self) -> MethodOutput:
        context, costs = self.context, self.context.problem.costs[0]
        known = costs.translated(self._known, self._known_top) if costs else self._known
        bound = min([known, *map(context.bound_of, self._states)])
        state = self._states[-1] if self._states else None
        if state is None or not self._meets(state):
            return MethodOutput(bound=bound, trace=trace_of(state))
        guarantee = None if context.run.stopped else (1 - context.eps, 1.0)
        return MethodOutput(state.best, bound, guarantee, state.closed(), trace_of(state))

    def _solve_covers(self, share: float) -> None:
        context = self.context
        for index in list(self._unproven) if share else ():
            # Only at β = 1 does the threshold depend on the cover's least cost.
            in_costs = context.betas[index - 1] == 1
            best = context.best_in_costs if in_costs else context.best
            if context.attempt(share, partial(best, index, 0.0)):
                self._unproven.remove(index)
            elif in_costs and context.problem.pool:
                keys, values = context.problem.seen()
                context.resolve_costs(index, indices(keys[values[:, index].argmax()]))

    def _solve_f(self) -> None:
        context = self.context
        # A set may yet turn up that beats the best g seen, and raises a floor.
        while not self._states or not self._meets(self._states[-1]):
            context.latest = None
            try:
                state = context.best_in_costs(0, context.eps, self._floors())
            finally:
                self._states += filter(None, [context.latest])
            if state.best is None:
                context.review()
                raise InfeasibleError("no selection meets all the covers together; lower a beta")

    def _floors(self, surely: bool = False) -> list[float]:
        """The least that each cover's threshold can be or, with `surely`, the most."""
        covers = range(1, 1 + len(self.context.betas))
        return [0.0, *(self.context.floor_range(index)[surely] for index in covers)]

    def _meets(self, state: SolveState, surely: bool = False) -> bool:
        values = None if state.best is None else self.context.problem.evaluate(state.best)
        return values is not None and bool(np.all(values >= self._floors(surely)))
