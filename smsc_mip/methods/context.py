"""What every method starts from: a problem, an oracle at work on it, and the accuracy asked for."""

from collections.abc import Hashable, Iterable, Sequence

from smsc_mip.arguments import number
from smsc_mip.constraints import Constraint
from smsc_mip.core.feasible_set import feasible_set
from smsc_mip.core.problem import CanonicalProblem
from smsc_mip.core.run import Run
from smsc_mip.core.state import SolveState
from smsc_mip.core.subproblem import Subproblem
from smsc_mip.errors import InfeasibleError, InputError
from smsc_mip.objectives.base import Objective, aligned, require_objective
from smsc_mip.oracles import OracleOption, engine_for
from smsc_mip.tolerances import cover_floor


def canonical_problem(
    f: Objective,
    covers: Sequence[Objective],
    k: int | None,
    run: Run,
    include: Iterable[Hashable] = (),
    exclude: Iterable[Hashable] = (),
    constraints: Iterable[Constraint] = (),
) -> CanonicalProblem:
    require_objective(f, "f")
    functions = [f, *(aligned(require_objective(g, "g"), f, "f and g") for g in covers)]
    return CanonicalProblem(functions, feasible_set(f, k, include, exclude, constraints), run)


def checked_eps(eps: object) -> float:
    if (checked := number(eps, "eps", high=1)) == 1:
        raise InputError("eps must be below 1: at 1, any set would do")
    return checked


class SolveContext:
    def __init__(
        self,
        f: Objective,
        problem: CanonicalProblem,
        oracle: OracleOption,
        eps: float,
        betas: Sequence[float] = (),
    ) -> None:
        self.f, self.problem, self.run = f, problem, problem.run
        self.oracle, self.engine = oracle, engine_for(oracle, problem)
        self.eps = eps if self.engine.fixed_eps is None else self.engine.fixed_eps
        self.betas = list(betas)
        #: The functions whose optimum is known, to the oracle's tolerance.
        self.solved: set[int] = set()
        self.calls = 0

    def require_exact_oracle(self, user: str) -> None:
        if self.engine.fixed_eps is not None:
            raise InputError(
                f"{user} needs an oracle that can honour a bound on g, which {self.engine.name} "
                'cannot; use oracle="auto", or the bisection'
            )

    def state_for(
        self, index: int, eps: float, floors: Sequence[float] | None = None
    ) -> SolveState:
        floors = [0.0] * len(self.problem.functions) if floors is None else floors
        return self.engine.new_state(Subproblem.best("g" if index else "f", index, floors, eps))

    def solve(self, state: SolveState) -> SolveState:
        """One call of the oracle."""
        self.engine.solve(state)
        self.calls += 1
        subproblem = state.subproblem
        if subproblem.main is not None and not subproblem.floors.any():
            if state.best is None:
                raise InfeasibleError("no selection meets all the side constraints together")
            if state.closed(state.tolerance):
                self.solved.add(subproblem.main)
        return state

    def best(self, index: int, eps: float, floors: Sequence[float] | None = None) -> SolveState:
        return self.solve(self.state_for(index, eps, floors))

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
