"""Algorithms 2 and 3 of the paper."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from smsc_mip.core.state import SolveState
from smsc_mip.core.subproblem import Subproblem
from smsc_mip.errors import InputError
from smsc_mip.methods.context import SolveContext
from smsc_mip.methods.direct import DirectMethod
from smsc_mip.methods.polish import polish
from smsc_mip.methods.reporting import MethodOutput
from smsc_mip.methods.shares import BISECTION_CALL, COVER_TRIES
from smsc_mip.oracles.heuristics import start_greedily
from smsc_mip.tolerances import ROUNDING, snapped

_LEAST_WIDTH = 1e-9
_COLUMNS = ["step", "alpha", "accepted", "alpha_min", "alpha_max"]
_COLUMNS += ["value", "cover_value", "solver_runs", "seconds"]


def bisection(context: SolveContext) -> MethodOutput:
    if context.eps >= 0.5:
        raise InputError(
            f"the bisection's guarantee is void at eps = {context.eps:g}; it needs eps below 0.5"
        )
    search = _Bisection(context, max(context.eps, context.engine.tolerance))
    output, fallback = MethodOutput(), None
    with context.run.until_stopped():
        try:
            accepted = search.run()
        except _CallTooLongError:
            fallback = DirectMethod(context, search.bound)
            # g has had its first try, unless the bisection never got that far.
            fallback.run((0.0, *COVER_TRIES[1:]) if search.opt_f < math.inf else COVER_TRIES)
        else:
            output.chosen, output.guarantee = accepted.best, search.guarantee
            if context.engine.fixed_eps is None:
                output.chosen = polish(context, accepted)
    output = fallback.output() if fallback else replace(output, bound=search.bound)
    return replace(output, trace=pd.DataFrame(search.rows, columns=_COLUMNS))


class _CallTooLongError(Exception):
    """An oracle call has used up its share of the time, so the direct method gets the rest."""


@dataclass
class _Bisection:
    context: SolveContext
    eps: float
    opt_f: float = math.inf  # the oracle's values, OPT'_f and OPT'_g
    opt_g: float = math.inf
    alpha_min: float = 0.0
    alpha_max: float = 1.0
    rows: list[tuple[Any, ...]] = field(default_factory=list)

    @property
    def width(self) -> float:
        return max(self.eps**4, _LEAST_WIDTH)

    def run(self) -> SolveState:
        """Algorithm 3."""
        self.opt_f = self._call(self.context.best, 0, self.context.eps).value
        best_g = self._call(self.context.best, 1, self.context.eps)
        self.opt_g = best_g.value
        kept = self._decision(alpha=0.0)
        kept.offer(best_g.chosen)  # at α = 0, g's own best set passes with no call
        while (1 - self.width) * self.alpha_max > self.alpha_min and not self._nothing_left():
            alpha = (self.alpha_min + self.alpha_max) / 2
            if found := self.decide(alpha):
                self.alpha_min, kept = alpha, found
            else:
                self.alpha_max = alpha
            self._record(alpha, found)
        return kept

    def decide(self, alpha: float) -> SolveState | None:
        """Algorithm 2: maximise Eq. 2, and accept a set worth at least 2(1 − ε)."""
        state = self._call(self.context.solve, self._decision(alpha))
        return state if state.accepted else None

    @property
    def guarantee(self) -> tuple[float, float] | None:
        """Theorem 6."""
        rho = (1 - self.eps) * (1 - 2 * self.eps)
        return (rho * (1 - self.width), rho) if self.context.engine.guaranteed else None

    @property
    def bound(self) -> float:
        """After "not found", no set that meets the constraint has f ≥ α·OPT'_f."""
        problem = self.context.problem
        if self.alpha_max == 1 or not self.context.engine.guaranteed:
            return math.inf
        if (limit := self.alpha_max * self.opt_f) <= problem.least[0]:
            return 0.0
        return snapped(limit * (1 - ROUNDING / 10), problem.functions[0].step, strictly=True)

    def _call(self, oracle: Callable[..., SolveState], *arguments: Any) -> SolveState:
        if self.context.engine.fixed_eps is not None:  # it has no set to show before its end
            return oracle(*arguments)
        if (state := self.context.attempt(BISECTION_CALL, partial(oracle, *arguments))) is None:
            raise _CallTooLongError
        return state

    def _decision(self, alpha: float) -> SolveState:
        context, (beta,) = self.context, self.context.betas
        targets = [alpha * self.opt_f, beta * self.opt_g]
        subproblem = Subproblem.decision(f"step {len(self.rows) + 1}", targets, self.eps)
        if context.eps == 0 and context.engine.fixed_eps is None:
            # The oracle's tolerance stands in for ε, but is no reason to miss the constraint.
            subproblem = replace(
                subproblem, floors=np.array([0.0, context.floor(1, beta, self.opt_g)])
            )
        return context.engine.new_state(subproblem)

    def _nothing_left(self) -> bool:
        """Is f(S*) = 0? Then α_min would stay 0 for ever."""
        if self.alpha_min > 0 or self.alpha_max == 1:
            return False
        if self.alpha_max < 1e-3:
            start_greedily(self.context.problem, 0)  # its first gains give the least positive f
        return bool(self.alpha_max * self.opt_f <= max(self.context.problem.least[0], 1e-290))

    def _record(self, alpha: float, found: SolveState | None) -> None:
        run, values = self.context.run, found.values.tolist() if found else (math.nan, math.nan)
        step = (len(self.rows) + 1, alpha, found is not None, self.alpha_min, self.alpha_max)
        self.rows.append((*step, *values, run.solver_runs, run.seconds))
