"""What every method starts from: a problem, an oracle at work on it, and the accuracy asked for."""

import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

from smsc_mip.arguments import number
from smsc_mip.arrays import Indices
from smsc_mip.constraints import Constraint
from smsc_mip.core.feasible_set import feasible_set
from smsc_mip.core.problem import CanonicalProblem
from smsc_mip.core.run import Run
from smsc_mip.core.start import StartOption, checked_start
from smsc_mip.core.state import SolveState
from smsc_mip.core.subproblem import Subproblem
from smsc_mip.errors import InfeasibleError, InputError
from smsc_mip.objectives.base import Objective, aligned, labels_of, require_objective, structure_of
from smsc_mip.oracles import OracleOption, engine_for
from smsc_mip.oracles.heuristics import start_greedily
from smsc_mip.presolve import presolve
from smsc_mip.tolerances import cover_floor

T = TypeVar("T")


def canonical_problem(
    f: Objective,
    covers: Sequence[Objective],
    k: int | None,
    run: Run,
    include: Iterable[Hashable] = (),
    exclude: Iterable[Hashable] = (),
    constraints: Iterable[Constraint] = (),
    start: StartOption = None,
) -> CanonicalProblem:
    require_objective(f, "f")
    functions, items = (
        [f, *(aligned(require_objective(g, "g"), f, "f and g") for g in covers)],
        labels_of(f),
    )
    feasible = feasible_set(items, k, include, exclude, constraints)
    first = checked_start(start, items, feasible)
    problem = CanonicalProblem(items, list(map(structure_of, functions)), feasible, run)
    problem.start = first
    return problem


def checked_eps(eps: object) -> float:
    if (checked := number(eps, "eps", high=1)) == 1:
        raise InputError("eps must be below 1: at 1, any set would do")
    return checked


class SolveContext:
    def __init__(
        self,
        problem: CanonicalProblem,
        oracle: OracleOption,
        eps: float,
        betas: Sequence[float] = (),
    ) -> None:
        self.problem, self.run = problem, problem.run
        self.oracle, self.engine = oracle, engine_for(oracle, problem)
        self.eps = eps if self.engine.fixed_eps is None else self.engine.fixed_eps
        self.betas = list(betas)
        #: The functions whose optimum is known, to the oracle's tolerance.
        self.solved: set[int] = set()
        self.calls = 0
        #: The last subproblem of `best_in_costs`, which is what a stopped run has to show.
        self.latest: SolveState | None = None

    def presolve(self, *, dominance: bool = True) -> None:
        """Make the problem smaller before the first subproblem, if the oracle is one that gains.

        Turn `dominance` off if sets other than the best are wanted, or the rules will change.
        """
        if self.engine.wants_presolve:
            presolve(self.problem, start_greedily, dominance=dominance)
            self.engine.forget()

    def require_exact_oracle(self, user: str) -> None:
        if self.engine.fixed_eps is not None:
            raise InputError(
                f"{user} needs an oracle that can honour a bound on g, which {self.engine.name} "
                'cannot; use oracle="auto", or the bisection'
            )

    def solve(self, state: SolveState) -> SolveState:
        """One call of the oracle."""
        self.engine.solve(state)
        self.calls += 1
        subproblem = state.subproblem
        if subproblem.main is not None and not subproblem.floors.any():
            if state.best is None:
                raise InfeasibleError("no selection meets all the side constraints together")
            if state.closed(state.tolerance) and not state.accepted:
                self.solved.add(subproblem.main)
        return state

    def attempt(self, share: float, work: Callable[[], T]) -> T | None:
        """What the work gives, or None if it takes more than this share of the time that is left.

        Either way, the sets that it found and the ceilings that it proved are kept.
        """
        with self.run.for_share(share):
            return work()
        self.run.check()
        self.pool_greedy_sets()
        with self.run.patiently():
            self.engine.review()
        self.engine.forget()  # it was stopped at any point, perhaps halfway through a change
        return None

    def pool_greedy_sets(self) -> None:
        """Evaluate greedy's sets, since one that was cut short has not been."""
        with self.run.patiently():
            for chosen in self.problem.greedy.values():
                self.problem.evaluate(chosen)

    def best(self, index: int, eps: float, floors: Sequence[float] | None = None) -> SolveState:
        """Maximise one function, to within eps of its value."""
        return self.solve(self.engine.new_state(self._subproblem(index, eps, floors)))

    def best_in_costs(
        self, index: int, eps: float, floors: Sequence[float] | None = None
    ) -> SolveState:
        """As `best`, and to within eps of its cost as well, if it has one.

        This may change the function's scale. So take floors on it afresh afterwards.
        """
        subproblem, costs = self._subproblem(index, eps, floors), self.problem.costs[index]
        if costs is None or self.engine.fixed_eps is not None:
            self.latest = self.engine.new_state(subproblem)
            return self.solve(self.latest)
        self.problem.prepare()
        incumbent = self.problem.best_seen(subproblem)
        while True:
            self.resolve_costs(index, incumbent)
            free = incumbent is not None and not costs.loss(incumbent)
            accept = math.inf if free else costs.too_coarse_from
            self.latest = self.engine.new_state(replace(subproblem, top=costs.top, accept=accept))
            if not self.solve(self.latest).accepted:
                return self.latest
            incumbent, self.calls = self.latest.best, self.calls - 1

    def resolve_costs(self, index: int, chosen: Indices | None) -> None:
        """Truncate a function's costs to tell sets as good as this one apart; None undoes that."""
        costs = self.problem.costs[index]
        if costs and (limit := costs.limit_for(chosen)) != costs.limit:
            with self.run.patiently():
                self.engine.review()
            self.problem.truncate(index, limit)
            self.engine.forget()

    def bound_of(self, state: SolveState) -> float:
        """The bound that a subproblem proved on f, at f's present scale."""
        costs, top = self.problem.costs[0], state.subproblem.top
        return costs.translated(state.bound, top) if costs and top < math.inf else state.bound

    def _subproblem(self, index: int, eps: float, floors: Sequence[float] | None) -> Subproblem:
        floors = [0.0] * len(self.problem.functions) if floors is None else floors
        return Subproblem.best("g" if index else "f", index, floors, eps)

    def optimum_range(self, index: int) -> tuple[float, float]:
        """What is known of a function's optimum: the best value seen, and a bound."""
        seen = float(self.problem.seen()[1][:, index].max(initial=0.0))
        return seen, max(seen, float(self.problem.ceilings[index]))

    def floor(self, index: int, beta: float, optimum: float) -> float:
        return cover_floor(beta, optimum, self.problem.functions[index].step)

    def floor_range(self, index: int) -> tuple[float, float]:
        """A cover under the first figure misses its constraint; at the second it meets it."""
        low, high = (self.floor(index, self.betas[index - 1], o) for o in self.optimum_range(index))
        return low, low if index in self.solved else high

    def review(self) -> None:
        """The last look, before any claim is made, at all that the claims rest on."""
        self.problem.review()
        self.engine.review()
