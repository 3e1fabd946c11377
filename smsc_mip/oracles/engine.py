"""What methods need of an oracle."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

from smsc_mip.core.problem import CanonicalProblem
from smsc_mip.core.state import SolveState
from smsc_mip.core.subproblem import Subproblem
from smsc_mip.tolerances import SEARCH


class Engine(ABC):
    """An oracle at work on one problem. It keeps what it learns from subproblem to subproblem."""

    name: str
    #: The relative gap to which it closes a subproblem whose eps is 0.
    tolerance = SEARCH
    #: The ε of an oracle that only solves SFM, to that fixed ratio. None for an exact oracle.
    fixed_eps: float | None = None
    #: Does it reach its ratio on this problem?
    guaranteed = True
    #: Not so for greedy, a user's oracle or a textbook model, which get the problem as written.
    wants_presolve = True

    def __init__(self, problem: CanonicalProblem) -> None:
        self.problem = problem

    def new_state(self, subproblem: Subproblem) -> SolveState:
        return SolveState(self.problem, subproblem, self.tolerance)

    def solve(self, state: SolveState) -> SolveState:
        """Work on a subproblem to its end."""
        self.problem.prepare()
        try:
            for _ in self.work(state):
                self.problem.run.check()
        finally:
            self.problem.run.nodes += state.nodes
            if self.fixed_eps is None:
                state.recall()
        state.note("end")
        return state

    def forget(self) -> None:  # noqa: B027 - most oracles keep nothing
        """Drop whatever was built from the problem's functions, since one has been replaced."""

    def review(self) -> None:  # noqa: B027 - most oracles rest on nothing of the user's but f
        """Raise if something that the bounds rest on has been seen to be false."""

    @abstractmethod
    def work(self, state: SolveState) -> Iterator[float]:
        """Work in slices, yielding the cost of each in work units.

        They count operations, so that decisions can be repeated. One takes a second or two.
        """
