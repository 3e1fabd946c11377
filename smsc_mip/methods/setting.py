"""What every method starts from: a problem, an oracle at work on it, and the accuracy asked for."""

from collections.abc import Hashable, Iterable, Sequence

from smsc_mip.arguments import number
from smsc_mip.constraints import Constraint
from smsc_mip.core.goal import Goal
from smsc_mip.core.hunt import Hunt
from smsc_mip.core.problem import Problem
from smsc_mip.core.run import Run
from smsc_mip.core.selection import selection_rules
from smsc_mip.errors import InfeasibleError, InputError
from smsc_mip.objectives.base import Objective, aligned, require_objective
from smsc_mip.oracles import OracleOption, engine_for
from smsc_mip.tolerances import cover_floor


def pose(
    f: Objective,
    covers: Sequence[Objective],
    k: int | None,
    run: Run,
    include: Iterable[Hashable] = (),
    exclude: Iterable[Hashable] = (),
    constraints: Iterable[Constraint] = (),
) -> Problem:
    require_objective(f, "f")
    functions = [f, *(aligned(require_objective(g, "g"), f, "f and g") for g in covers)]
    return Problem(functions, selection_rules(f, k, include, exclude, constraints), run)


def checked_eps(eps: object) -> float:
    if (checked := number(eps, "eps", high=1)) == 1:
        raise InputError("eps must be below 1: at 1, any set would do")
    return checked


class Setting:
    def __init__(
        self,
        f: Objective,
        problem: Problem,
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

    def hunt_for(self, index: int, eps: float, floors: Sequence[float] | None = None) -> Hunt:
        floors = [0.0] * len(self.problem.functions) if floors is None else floors
        return self.engine.hunt(Goal.best("g" if index else "f", index, floors, eps))

    def pursue(self, hunt: Hunt) -> Hunt:
        """One call of the oracle."""
        self.engine.pursue(hunt)
        self.calls += 1
        goal = hunt.goal
        if goal.main is not None and not goal.floors.any():
            if hunt.best is None:
                raise InfeasibleError("no selection meets all the side constraints together")
            if hunt.closed(hunt.tolerance):
                self.solved.add(goal.main)
        return hunt

    def best(self, index: int, eps: float, floors: Sequence[float] | None = None) -> Hunt:
        return self.pursue(self.hunt_for(index, eps, floors))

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
