"""What methods need of an oracle."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

from smsc_mip.core.goal import Goal
from smsc_mip.core.hunt import Hunt
from smsc_mip.core.problem import Problem
from smsc_mip.tolerances import SEARCH


class Engine(ABC):
    """An oracle at work on one problem. It keeps what it learns from goal to goal."""

    name: str
    #: The relative gap to which it closes a goal whose eps is 0.
    tolerance = SEARCH
    #: The ε of an oracle that only solves SFM, to that fixed ratio. None if it takes any goal.
    fixed_eps: float | None = None
    #: Does it reach its ratio on this problem?
    guaranteed = True

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    def hunt(self, goal: Goal) -> Hunt:
        return Hunt(self.problem, goal, self.tolerance)

    def pursue(self, hunt: Hunt) -> Hunt:
        """Work on a hunt to its end."""
        self.problem.prepare()
        try:
            for _ in self.work(hunt):
                self.problem.run.check()
        finally:
            if self.fixed_eps is None:
                hunt.recall()
        hunt.note("end")
        return hunt

    def review(self) -> None:  # noqa: B027 - most oracles rest on nothing of the user's but f
        """Raise if something that the bounds rest on has been seen to be false."""

    @abstractmethod
    def work(self, hunt: Hunt) -> Iterator[float]:
        """Work in slices, yielding the cost of each in nominal seconds.

        Nominal seconds count operations, not time, so decisions based on them can be repeated.
        """
