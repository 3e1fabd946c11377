"""Any function of the user's."""

from collections.abc import Callable, Hashable, Iterable
from typing import Any

from smsc_mip.arrays import Indices
from smsc_mip.errors import InputError
from smsc_mip.objectives.base import Objective


class SetFunction(Objective):
    """An objective made from a Python function of your own.

    The function must be nonnegative, monotone and submodular, which `check` tests. It must always
    give the same value for the same set.

    Args:
        fn: A function that takes a frozenset of labels, which may be empty, and returns its value.
        items: The labels of the items to choose from.

    Raises:
        InputError: `fn` cannot be called, or a label is repeated.

    Examples:
        >>> sizes = {"a": 16, "b": 9, "c": 1}
        >>> f = sm.SetFunction(lambda chosen: sum(sizes[item] for item in chosen) ** 0.5, sizes)
        >>> best = sm.maximize(f, k=2)
        >>> best.selected, best.value
        (('a', 'b'), 5.0)
    """

    def __init__(self, fn: Callable[[frozenset[Any]], float], items: Iterable[Hashable]) -> None:
        if not callable(fn):
            raise InputError(f"fn must be a function of a set of labels, not {type(fn).__name__}")
        super().__init__(items)
        self.fn = fn

    def start(self) -> frozenset[Hashable]:
        """Return the state of the empty set, which is an empty frozenset."""
        return frozenset()

    def extend(self, state: frozenset[Hashable], item: int) -> frozenset[Hashable]:
        """Return the labels in `state`, with that of the item at the position `item` added."""
        return state | {self.items[item]}

    def evaluate(self, state: frozenset[Hashable]) -> float:
        """Return what `fn` gives for the labels in `state`."""
        try:
            return self.fn(state)
        except Exception as error:
            if not state:
                error.add_note("The function was given the empty set, which needs a value too.")
            raise

    def __state__(self, chosen: Indices) -> frozenset[Hashable]:
        return frozenset(self.items[item] for item in chosen.tolist())
