"""Any function of the user's."""

from collections.abc import Callable, Hashable, Iterable
from typing import Any

from smsc_mip.arrays import Indices
from smsc_mip.errors import InputError
from smsc_mip.objectives.base import Objective


class SetFunction(Objective):
    """`fn(frozenset_of_labels)`, which must be nonnegative, monotone and submodular."""

    def __init__(self, fn: Callable[[frozenset[Any]], float], items: Iterable[Hashable]) -> None:
        if not callable(fn):
            raise InputError(f"fn must be a function of a set of labels, not {type(fn).__name__}")
        super().__init__(items)
        self.fn = fn

    def start(self) -> frozenset[Hashable]:
        return frozenset()

    def extend(self, state: frozenset[Hashable], item: int) -> frozenset[Hashable]:
        return state | {self.items[item]}

    def evaluate(self, state: frozenset[Hashable]) -> float:
        return self.fn(state)

    def __state__(self, chosen: Indices) -> frozenset[Hashable]:
        return frozenset(self.items[item] for item in chosen.tolist())
