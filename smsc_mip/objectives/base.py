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
from typing import Any, NoReturn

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
    """The base class of all objectives, which are functions that give each set of items a value.

    An objective must be nonnegative. It must be monotone, so that adding an item never lowers the
    value. It must also be submodular, so that an item adds no more to a set than to any subset of
    it.

    Call an objective with labels to get their value, as in `f(["a", "b"])`. The sum `f + g`, the
    multiple `2 * f`, the quotient `f / 2` and `f + 1` are objectives too.

    To write your own, define `evaluate` in a subclass. It works on a *state*, which by default is
    the array of the chosen positions in `items`. Override `gains` to work out many gains at once,
    and `start` and `extend` to keep a state of your own. `check` tests the result.

    Args:
        items: The labels of the items to choose from, such as names or numbers.

    Attributes:
        items: The labels, as a tuple.
        step: A number of which every value is a whole multiple, or 0 where none is known. It lets
            proofs end sooner.

    Raises:
        InputError: A label is repeated, missing or not hashable.

    Examples:
        >>> class RootOfCount(sm.Objective):
        ...     def evaluate(self, state):
        ...         return len(state) ** 0.5
        >>> f = RootOfCount(["a", "b", "c", "d"])
        >>> f(["a"]), f(f.items), (2 * f + 1)(f.items)
        (1.0, 2.0, 5.0)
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
        """Return the state of the empty set, which by default is an empty array of positions."""
        return indices()

    def extend(self, state: Any, item: int) -> Any:
        """Add one item to a state.

        Args:
            state: The state of a set. It must be left as it is.
            item: The position in `items` of an item that the set lacks.

        Returns:
            A new state, for the set with the item added.
        """
        return np.append(state, item)

    @abstractmethod
    def evaluate(self, state: Any) -> float:
        """Work out the value of a set from its state. Every subclass must define this.

        Args:
            state: The state of the set, as `start` and `extend` built it.

        Returns:
            The set's value, which must be finite and nonnegative.
        """

    def gains(self, state: Any, candidates: Indices) -> Floats:
        """Work out what each of several items would add to a set on its own.

        By default this calls `evaluate` once for each item.

        Args:
            state: The state of the set.
            candidates: An array of positions in `items`, none of which is in the set.

        Returns:
            An array with the gain of each candidate.

        Examples:
            >>> import numpy as np
            >>> f = sm.Coverage({"mill": [1, 2, 3], "park": [3, 4], "farm": [4, 5]})
            >>> with_mill = f.extend(f.start(), 0)
            >>> f.evaluate(with_mill), f.gains(with_mill, np.array([1, 2])).tolist()
            (3.0, [1.0, 2.0])
        """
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

    def __sub__(self, other: object) -> NoReturn:
        raise TypeError(
            "nothing can be subtracted from an objective, since the difference need not be "
            "monotone, submodular or positive; put prices in a Budget, or in sm.pyomo_model"
        )

    def __truediv__(self, divisor: float) -> Objective:
        return self * (1 / positive(divisor, "the divisor of an objective"))

    __radd__ = __add__
    __rmul__ = __mul__

    def capped(self, cap: float) -> Objective:
        """Make an objective that equals this one up to a cap, and rises no further.

        Args:
            cap: The largest value that counts.

        Returns:
            The objective min(cap, f).

        Raises:
            InputError: The cap is negative or not finite.

        Examples:
            >>> f = sm.Modular({"a": 3, "b": 5}).capped(6)
            >>> f(["b"]), f(["a", "b"])
            (5.0, 6.0)
        """
        return Composite(self.items, Outer(structure_of(self), cap_curve(number(cap, "cap"))))

    def concave(self, curve: str | Callable[[Floats], Any]) -> Objective:
        """Make an objective that applies a curve with diminishing returns to this one's value.

        Args:
            curve: "sqrt", "log1p", "exp", "min", "share" or your own rising concave function of a
                NumPy array. `ConcaveOverModular` defines the names.

        Returns:
            The objective curve(f).

        Raises:
            InputError: The name is unknown.
            NotSubmodularError: Your curve falls or bends upward.

        Examples:
            >>> sm.Modular({"a": 9, "b": 16}).concave("sqrt")(["a", "b"])
            5.0
        """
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
        """Return the state of the empty set."""
        return self.__structure__.start()

    def extend(self, state: Any, item: int) -> Any:
        """Return a new `state` with the item at the position `item` added."""
        return self.__structure__.extend(state, item)

    def evaluate(self, state: Any) -> float:
        """Return the value of the set that `state` stands for."""
        return self.__structure__.evaluate(state)

    def gains(self, state: Any, candidates: Indices) -> Floats:
        """Return what each of the positions in `candidates` would add to `state` on its own."""
        return self.__structure__.gains(state, candidates)

    def __state__(self, chosen: Indices) -> Any:
        return self.__structure__.state(chosen)

    @cached_property
    def step(self) -> float:  # type: ignore[override]
        """A number of which every value is a whole multiple, or 0 where none is known."""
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
