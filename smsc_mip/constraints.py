"""Side constraints on the selection."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from smsc_mip.arguments import label_list, number, whole
from smsc_mip.data.vectors import read_vector
from smsc_mip.errors import InputError


@dataclass(frozen=True)
class Budget:
    """A side constraint that limits the total cost of the chosen items.

    Args:
        costs: Each item's cost, as a mapping or a Series by label, or as an array in item order.
        limit: The most that the chosen items may cost together.

    Raises:
        InputError: A cost or the limit is negative or not finite.

    Examples:
        >>> f = sm.Modular({"a": 9, "b": 6, "c": 5})
        >>> budget = sm.Budget({"a": 7, "b": 4, "c": 3}, limit=7)
        >>> sm.maximize(f, constraints=[budget]).selected
        ('b', 'c')
    """

    costs: Any
    limit: float

    def __post_init__(self) -> None:
        read_vector(self.costs, "the budget's costs")
        number(self.limit, "the budget's limit")


@dataclass(frozen=True)
class Quota:
    """A side constraint on how many items of a group are chosen.

    Args:
        labels: The labels of the items in the group.
        at_least: The fewest of them that must be chosen.
        at_most: The most of them that may be chosen, or None for no limit.

    Raises:
        InputError: A limit is negative or not whole, or `at_most` is below `at_least`.

    Examples:
        >>> f = sm.Modular({"a": 9, "b": 6, "c": 5})
        >>> sm.maximize(f, k=2, constraints=[sm.Quota(["a", "b"], at_most=1)]).selected
        ('a', 'c')
    """

    labels: Iterable[Hashable]
    at_least: int = 0
    at_most: int | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "labels", tuple(label_list(self.labels, "the quota's labels")))
        whole(self.at_least, "at_least")
        if self.at_most is not None and whole(self.at_most, "at_most") < self.at_least:
            raise InputError(f"at_most = {self.at_most} is below at_least = {self.at_least}")


#: A function takes the Pyomo selection variables by label, and returns linear (in)equalities.
Constraint: TypeAlias = Budget | Quota | Callable[[Mapping[Hashable, Any]], Any]
