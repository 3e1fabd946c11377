"""Minimum-cost submodular cover: the fewest or cheapest items on which f reaches a target."""

import math
from collections.abc import Hashable, Iterable
from typing import Any

from smsc_mip.arrays import Floats, Indices
from smsc_mip.constraints import Constraint
from smsc_mip.core.cheapest import Cheapest, CheapestState
from smsc_mip.core.feasible_set import any_size
from smsc_mip.core.problem import CanonicalProblem
from smsc_mip.core.progress import ProgressOption
from smsc_mip.core.run import Run
from smsc_mip.core.start import StartOption, checked_start
from smsc_mip.errors import SolverError
from smsc_mip.methods.certificate import Certificate, cost_fields
from smsc_mip.methods.context import SolveContext, checked_eps
from smsc_mip.methods.cover_target import ALL, CoverTarget, checked_prices, checked_share
from smsc_mip.methods.reporting import status_of, trace_of, work_fields
from smsc_mip.methods.series import require_own_oracle
from smsc_mip.objectives.base import Objective, labels_of, require_objective, structure_of
from smsc_mip.oracles import OracleOption
from smsc_mip.oracles.approximate import NO_SET_FOUND, NoSetFoundError
from smsc_mip.oracles.wolsey import Wolsey, pruned, repair
from smsc_mip.results import MinCoverResult
from smsc_mip.tolerances import OPTIMAL, usable_step


def min_cover(
    f: Objective,
    share: float | None = ALL,
    target: float | None = None,
    costs: Any = None,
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
) -> MinCoverResult:
    """Choose the fewest items, or the cheapest, on which f reaches a target.

    A set's price is the number of its items or, with `costs`, the total of their costs.

    Args:
        f: The objective that must reach the target.
        share: The target as a share, from 0 to 1, of f on all the items that are not excluded. The
            default is 1.
        target: The target as a value of f. Give this or `share`, but not both.
        costs: Each item's cost, as a mapping, a Series or an array. By default each costs 1.
        eps: The price may be up to 1 + eps times the least. The target is always met.
        oracle: What does the solving, as for `maximize`, but not an `Oracle` of your own.
            "greedy" is Wolsey's algorithm, which reports its ratio as `guarantee`.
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
        The set, its `value` and `price`, and `price_bound`, a proven lower bound on any price.

    Raises:
        InputError: `share` comes with `target`, a cost is negative, or another argument is wrong.
        InfeasibleError: No allowed set reaches the target. The message says how much is in reach.
        NotSubmodularError: A function of your own was seen not to be monotone and submodular.
        SolverError: A solver is missing or failed, or the run stopped before it had any set.

    Examples:
        >>> f = sm.Modular({"a": 5, "b": 3, "c": 2})
        >>> cheapest = sm.min_cover(f, target=5, costs={"a": 9, "b": 4, "c": 4})
        >>> cheapest.selected, cheapest.price
        (('b', 'c'), 8.0)
    """
    share, target = checked_share(share, target)
    with Run(time_limit, seed, progress, threads, tee) as run:
        items = labels_of(require_objective(f, "f"))
        prices, rules = checked_prices(costs, items), any_size(items, include, exclude, constraints)
        if len(rules.include) or (rules.limits < 0).any():  # else the empty set may be the answer
            rules = rules.of_size(None)
        problem = CanonicalProblem(items, [structure_of(f)], rules, run)
        if len(getattr(start, "selected", (0,))):
            problem.start = checked_start(start, items, rules)
        context = SolveContext(problem, oracle, checked_eps(eps))
        require_own_oracle(context, "min_cover", has_eps=False)
        with run.patiently():
            goal = CoverTarget(problem, share, target)
        context.presolve(dominance=False)  # which knows nothing of the prices
        return _Cover(context, goal, prices).solve()


class _Cover:
    def __init__(self, context: SolveContext, goal: CoverTarget, prices: Floats) -> None:
        self.context, self.problem, self.goal, self.prices = context, context.problem, goal, prices
        self.exact = context.engine.fixed_eps is None
        self.state = self._new_state(math.fsum(prices[goal.everything].tolist()))
        self.greedy = Wolsey(self.state)

    def solve(self) -> MinCoverResult:
        run, problem = self.context.run, self.problem
        if self.goal.met_by_include:
            self.state.best, self.state.value = problem.feasible.include, self.state.bound
            self.greedy.ratio = 1.0
            return self._result(self.state.best)
        with run.until_stopped():
            self._start()
            while self.exact and not self.state.closed(0.0) and self.state.bound > -math.inf:
                self._rescale()
                if not self.context.solve(self.state).accepted:
                    break
        if self.state.best is None and run.stopped:
            self.state.recall()
            self.state.offer(self.greedy.completed())
        if run.stopped:
            self.state.tighten(max(self.state.value, -self.greedy.bound))
        if self.state.best is None:
            raise self._failure()
        chosen = self.state.best
        return self._result(
            pruned(self.state, chosen, 0.0) if self.exact and not run.stopped else chosen
        )

    def _start(self) -> None:
        problem, state, greedy = self.problem, self.state, self.greedy
        problem.prepare()
        state.recall()
        if state.done:
            return
        if not greedy.run() and not self.goal.in_reach():
            state.tighten(-math.inf)
            return
        problem.greedy[0] = greedy.chosen  # which spares the oracles a run that fills every set
        if not state.offer(greedy.chosen) and state.best is None:
            state.offer(self.goal.everything)
        state.tighten(-greedy.bound)
        if problem.start is not None:
            repair(state, problem.start)
        state.note("greedy")

    def _new_state(self, scale: float) -> CheapestState:
        subproblem = Cheapest.of(self.prices, self.goal.floor, self.context.eps, scale)
        return CheapestState(self.problem, subproblem, self.context.engine.tolerance)

    def _rescale(self) -> None:
        """Go on with all that is known, on the scale of the best price so far."""
        if (old := self.state).best is not None:
            state = self._new_state(-old.value)
            state.offer(old.best)
            state.tighten(old.bound)
            state.trace, self.state = old.trace, state

    def _failure(self) -> Exception:
        self.context.review()
        if self.state.bound == -math.inf:
            return self.goal.out_of_reach(self.context.oracle if self.exact else "auto")
        if stopped := self.context.run.stopped:
            return SolverError(
                f"the run was stopped ({stopped}) before it found a set that reaches the target "
                "and meets the side constraints"
            )
        return NoSetFoundError(NO_SET_FOUND)

    def _result(self, chosen: Indices) -> MinCoverResult:
        context, state, costs = self.context, self.state, self.problem.costs[0]
        with context.run.patiently():
            value, loss = (
                self.problem.declared[0].value(chosen),
                costs.loss(chosen) if costs else 0.0,
            )
        context.review()
        price, optimal = state.subproblem.price(chosen), state.closed()
        bound = (
            price if optimal and usable_step(state.step, price) else min(price, 0.0 - state.bound)
        )
        about_costs = cost_fields(self.problem, chosen, Certificate(value, value, loss))
        about_costs.pop("cost_bound", None)
        return MinCoverResult(
            **work_fields(context, chosen) | about_costs,
            value=value,
            status=status_of(context, optimal, price <= bound * (1 + max(context.eps, OPTIMAL))),
            trace=trace_of(state),
            price=price,
            price_bound=bound,
            target=self.goal.target,
            share=self.goal.share,
            guarantee=None if self.exact else self.greedy.ratio,
        )
