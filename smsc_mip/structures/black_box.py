"""A user's objective, of which only values and gains are known."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

from smsc_mip.arguments import number
from smsc_mip.arrays import Floats, Indices
from smsc_mip.structures.base import Structure

if TYPE_CHECKING:
    from smsc_mip.objectives.base import Objective


class BlackBox(Structure):
    """`batched` says that the objective has gains of its own, rather than one value for each."""

    proven = False

    def __init__(self, objective: "Objective", batched: bool) -> None:
        self.n, self.objective, self.batched = len(objective.items), objective, batched

    def start(self) -> Any:
        return self.objective.start()

    def extend(self, state: Any, item: int) -> Any:
        return self.objective.extend(state, item)

    def state(self, chosen: Indices) -> Any:
        return self.objective.__state__(chosen)

    def evaluate(self, state: Any) -> float:
        return self.objective.evaluate(state)

    def gains(self, state: Any, candidates: Indices) -> Floats:
        return self.objective.gains(state, candidates)

    @cached_property
    def step(self) -> float:
        return number(self.objective.step or 0.0, f"{type(self.objective).__name__}.step")
