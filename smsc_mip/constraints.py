"""Side constraints on the selection."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from smsc_mip.arguments import label_list, number, whole
from smsc_mip.data.vectors import read_vector
from smsc_mip.errors import InputError


@dataclass(frozen=True)
class Budget:
    """The chosen items' costs total at most `limit`. Costs are a mapping, a Series or an array."""

    costs: Any
    limit: float

    def __post_init__(self) -> None:
        read_vector(self.costs, "the budget's costs")
        number(self.limit, "the budget's limit")


@dataclass(frozen=True)
class Quota:
    """Between `at_least` and `at_most` of these labels are chosen."""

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
