"""The interface of a set function.

Every name but the documented ones belongs to users' subclasses. So what the library needs of an
objective is a function of this module, and what it stores has a name of the __reserved__ kind.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from functools import cached_property, reduce
from numbers import Real
from typing import Any

import numpy as np

from smsc_mip.arguments import number, positive, some
from smsc_mip.arrays import Floats, Indices, indices
from smsc_mip.data.clients import Clients
from smsc_mip.errors import InputError
from smsc_mip.labels import Labels
from smsc_mip.structures import BlackBox, Outer, Structure, Sum, Term
from smsc_mip.structures.canonical import DEFINING
from smsc_mip.structures.curves import cap_curve, curve_for


class Objective(ABC):
    """A nonnegative, monotone, submodular function of sets of `items`.

    Callers use labels: `f(["a", "b"])`. A subclass works on *states*. By default a state is the
    array of chosen positions in `items`, and only `evaluate` is needed. Override `gains` to batch
    the work, and `start` and `extend` to keep a state of your own.
    """

    #: A number of which every value is a whole multiple, or 0 where none is known.
    step: float = 0.0
    __array_ufunc__ = None  # makes `numpy_scalar * f` reach __rmul__

    def __init__(self, items: Iterable[Hashable]) -> None:
        self.items: tuple[Hashable, ...] = Labels(items)

    def __init_subclass__(cls) -> None:
        # Whatever a parent knew of its own values says nothing of redefined ones.
        def rank(*names: str) -> int:
            return next(n for n, kind in enumerate(cls.__mro__) if vars(kind).keys() & set(names))

        stale = [name for name in ("gains", "step") if rank(name) > rank(*DEFINING)]
        for name in stale + ["__state__"] * (rank("__state__") > rank("start", "extend")):
            setattr(cls, name, vars(Objective)[name])

    def start(self) -> Any:
        """The state of the empty set."""
        return indices()

    def extend(self, state: Any, item: int) -> Any:
        """A new state with the item at this position added. `state` must stay as it is."""
        return np.append(state, item)

    @abstractmethod
    def evaluate(self, state: Any) -> float:
        """The value of the set that a state stands for."""

    def gains(self, state: Any, candidates: Indices) -> Floats:
        """What each candidate position, none of them chosen yet, would add on its own."""
        values = [self.evaluate(self.extend(state, item)) for item in candidates.tolist()]
        return np.asarray(np.array(values, dtype=float) - self.evaluate(state))

    def __state__(self, chosen: Indices) -> Any:
        return reduce(self.extend, chosen.tolist(), self.start())

    def __call__(self, labels: Iterable[Hashable]) -> float:
        return structure_of(self).value(labels_of(self).locate(labels, "the set"))

    def __add__(self, other: Objective | float) -> Objective:
        own = (1.0, structure_of(self))
        if isinstance(other, Objective):
            term = structure_of(aligned(other, self, "the two terms of a sum"))
            return Composite(self.items, Sum([own, (1.0, term)]))
        if isinstance(other, Real):
            constant = number(other, "a constant added to an objective")
            return Composite(self.items, Sum([own], constant))
        return NotImplemented

    def __mul__(self, factor: float) -> Objective:
        if not isinstance(factor, Real):
            return NotImplemented
        weight = number(factor, "the multiple of an objective")
        return Composite(self.items, Sum([(weight, structure_of(self))]))

    def __truediv__(self, divisor: float) -> Objective:
        return self * (1 / positive(divisor, "the divisor of an objective"))

    __radd__ = __add__
    __rmul__ = __mul__

    def capped(self, cap: float) -> Objective:
        """The objective min(cap, f)."""
        return Composite(self.items, Outer(structure_of(self), cap_curve(number(cap, "cap"))))

    def concave(self, curve: str | Callable[[Floats], Any]) -> Objective:
        """The objective curve(f), for a curve of `ConcaveOverModular`: a name, or your own."""
        outer = Outer(structure_of(self), curve_for(curve))
        if callable(curve):
            _ = outer.envelope  # building it checks the curve
        return Composite(self.items, outer)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} on {len(self.items):,} items>"


class Structured(Objective):
    """An objective that declares a structure, which gives its values and makes it fast."""

    def __init__(
        self, items: Iterable[Hashable], structure: Structure, clients: Clients | None = None
    ) -> None:
        super().__init__(items)
        self.__structure__, self.__clients__ = structure, clients

    def start(self) -> Any:
        return self.__structure__.start()

    def extend(self, state: Any, item: int) -> Any:
        return self.__structure__.extend(state, item)

    def evaluate(self, state: Any) -> float:
        return self.__structure__.evaluate(state)

    def gains(self, state: Any, candidates: Indices) -> Floats:
        return self.__structure__.gains(state, candidates)

    def __state__(self, chosen: Indices) -> Any:
        return self.__structure__.state(chosen)

    @cached_property
    def step(self) -> float:  # type: ignore[override]
        return self.__structure__.step


class Composite(Structured):
    """A sum, multiple, cap or curve of other objectives."""


def labels_of(objective: Objective) -> Labels:
    return Labels(objective.items)


def describe_clients(objective: Structured, **known: Any) -> None:
    """Add to what an objective keeps of its rows. The keywords are fields of `Clients`."""
    assert objective.__clients__ is not None
    objective.__clients__ = replace(objective.__clients__, **known)


def structure_of(objective: Objective) -> Structure:
    """What an objective declares, unless a subclass has overridden any of it."""
    if isinstance(objective, Composite):
        return objective.__structure__
    kind, own = type(objective), getattr(objective, "__dict__", {})
    if isinstance(objective, Structured):
        declared, methods = objective.__structure__, (*DEFINING, "gains")
        inherited = all(getattr(kind, m) is getattr(Structured, m) for m in (*methods, "step"))
        same_step = "step" not in own or own["step"] == declared.step
        if inherited and same_step and not own.keys() & set(methods):
            return Term(declared, objective)
    return Term(BlackBox(objective, kind.gains is not Objective.gains), objective)


def aligned(objective: Objective, like: Objective, both: str) -> Objective:
    """The objective with its items matched by label to those of `like`."""
    own, wanted = labels_of(objective), labels_of(like)
    if own == wanted:
        return objective
    for one, other, place in ((wanted, own, "second"), (own, wanted, "first")):
        if missing := [label for label in one if label not in other.positions]:
            raise InputError(
                f"{both} must have the same items, but the {place} lacks {some(missing)}; "
                f"it has {some(other)}"
            )
    reordered = structure_of(objective).reordered(indices(map(own.positions.__getitem__, wanted)))
    assert reordered is not None
    return Composite(wanted, reordered)


def require_objective(value: object, name: str) -> Objective:
    if not isinstance(value, Objective):
        raise InputError(
            f"{name} must be an objective, not {type(value).__name__}; "
            + (
                "wrap a plain function as SetFunction(fn, items)"
                if callable(value)
                else "give one objective, such as FacilityLocation(table)"
            )
        )
    if not hasattr(value, "items"):
        raise InputError(f"{type(value).__name__}.__init__ must call super().__init__(items)")
    return value
