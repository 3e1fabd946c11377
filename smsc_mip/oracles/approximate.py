"""Oracles that solve SFM alone, to a fixed ratio: greedy, and the user's own."""

from collections.abc import Hashable, Iterable, Iterator
from typing import Protocol

from smsc_mip.arguments import label_list, number
from smsc_mip.core.problem import CanonicalProblem
from smsc_mip.core.state import SolveState
from smsc_mip.errors import InputError, SolverError
from smsc_mip.objectives.base import Objective, Structured
from smsc_mip.oracles.engine import Engine
from smsc_mip.oracles.greedy import GREEDY_EPS, Greedy
from smsc_mip.oracles.heuristics import improve

NO_SET_FOUND = (
    "the greedy oracle found no set that meets the side constraints; "
    'oracle="auto" finds one or proves that there is none'
)


class NoSetFoundError(InputError):
    """Greedy found no allowed set, which does not show that there is none."""


class Oracle(Protocol):
    """What an algorithm of your own must offer, to be passed as `oracle`.

    Any object with `eps` and `maximize` will do, and it need not inherit from this class. It serves
    `maximize`, `by_k`, the bisection and the Lagrangian search, but takes no side constraints. Its
    promise is trusted until a set is seen that refutes it, which raises `SolverError`.

    Examples:
        >>> from itertools import combinations
        >>> class Enumerate:
        ...     eps = 0.0
        ...
        ...     def maximize(self, f, k):
        ...         return max(combinations(f.items, k), key=f)
        >>> sm.maximize(sm.Modular({"a": 3, "b": 5, "c": 4}), k=2, oracle=Enumerate()).selected
        ('b', 'c')
    """

    @property
    def eps(self) -> float:
        """The relative gap that the oracle promises. It replaces the `eps` of the call."""

    def maximize(self, f: Objective, k: int) -> Iterable[Hashable]:
        """Choose k items that are worth at least 1 − eps times the best k.

        Args:
            f: The objective. Its labels are `f.items`, and `f(labels)` is the value of a set.
            k: How many items to choose.

        Returns:
            Exactly k different labels.
        """


class GreedyEngine(Engine):
    """Greedy, with no short cuts. Budgets, quotas and other rows void its ratio."""

    name = "greedy"
    fixed_eps = GREEDY_EPS
    wants_presolve = False

    def __init__(self, problem: CanonicalProblem) -> None:
        super().__init__(problem)
        self.guaranteed = not problem.feasible.constrained

    def work(self, state: SolveState) -> Iterator[float]:
        problem, main = self.problem, state.subproblem.main
        objective = state.subproblem.objective(problem.functions)
        for per_cost in (False, True)[: 1 + (problem.feasible.k is None)]:
            greedy = Greedy(objective, problem.feasible, per_cost)
            try:
                greedy.run()
            finally:
                if main is not None:
                    greedy.record(problem, main)
            state.offer(greedy.chosen)
            state.tighten(min(greedy.bound, float(state.subproblem.score(problem.ceilings))))
            yield 0.0
        if problem.start is not None:
            state.offer(problem.start)
        if state.best is None:
            improve(state, greedy.chosen)
        if state.best is None:
            raise NoSetFoundError(NO_SET_FOUND)


class UserEngine(Engine):
    """A user's oracle, taken at its word until a set is seen that refutes it."""

    wants_presolve = False

    def __init__(self, problem: CanonicalProblem, oracle: Oracle) -> None:
        super().__init__(problem)
        self.oracle, self.name = oracle, type(oracle).__name__
        self.fixed_eps: float = number(getattr(oracle, "eps", None), f"{self.name}.eps", high=0.999)
        if problem.feasible.constrained or len(problem.feasible.free) < problem.feasible.n:
            raise InputError(f'{self.name} cannot be given side constraints; oracle="auto" can')

    def work(self, state: SolveState) -> Iterator[float]:
        problem, k = self.problem, self.problem.feasible.most
        objective = Structured(problem.items, state.subproblem.objective(problem.functions))
        answer = problem.run.call(self.oracle.maximize, objective, k)
        problem.run.solver_runs += 1
        name = f"the answer of {self.name}"
        labels = label_list(getattr(answer, "selected", answer), name)
        chosen = problem.items.locate(labels, name)
        if not len(labels) == len(chosen) == k:
            raise SolverError(f"{name} must be {k} different labels, not {labels!r}")
        with problem.run.patiently():
            state.offer(chosen)
        bound = state.value / (1 - self.fixed_eps)
        values = problem.seen()[1]
        refuted = state.subproblem.score(values).max() > bound * (1 + 1e-6)
        if refuted or (values > problem.ceilings * (1 + 1e-6)).any():
            problem.review()
            raise SolverError(
                f"{self.name} declares eps = {self.fixed_eps:g}, but a set was seen that beats "
                "one of its answers by more than that"
            )
        state.tighten(min(bound, float(state.subproblem.score(problem.ceilings))))
        yield 0.0
