"""The interface of a set function, and the algebra that combines them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import cached_property, reduce
from numbers import Real
from typing import Any, ClassVar, TypeVar

import numpy as np

from smsc_mip.arguments import distinct_labels, label_list, number, positive, some
from smsc_mip.arrays import Floats, Indices, indices, others
from smsc_mip.errors import InputError
from smsc_mip.limits import MAX_NESTING
from smsc_mip.objectives.grid import common_step

T = TypeVar("T")
_DEFINING = ("evaluate", "start", "extend")  # the methods that settle an objective's values


class Objective(ABC):
    """A nonnegative, monotone, submodular function of sets of `items`.

    Callers use labels: `f(["a", "b"])`. A subclass works on *states*. By default a state is the
    array of chosen positions in `items`, and only `evaluate` is needed. Override `gains` to batch
    the work, and `start` and `extend` to keep a state of your own.
    """

    #: True where the mathematics makes the function monotone submodular. Others are audited.
    _proven: ClassVar[bool] = False
    _depth = 0
    __array_ufunc__ = None  # makes `numpy_scalar * f` reach __rmul__

    def __init__(self, items: Iterable[Hashable]) -> None:
        self._positions = distinct_labels(items, "the items")
        if not self._positions:
            raise InputError("an objective needs at least one item")
        self.items: tuple[Hashable, ...] = tuple(self._positions)

    def __init_subclass__(cls) -> None:
        # Whatever a parent knew of its own values says nothing of redefined ones.
        def rank(*names: str) -> int:
            return next(n for n, kind in enumerate(cls.__mro__) if vars(kind).keys() & set(names))

        stale = [
            name
            for name in ("gains", "step", "_ceiling", "_swaps")
            if rank(name) > rank(*_DEFINING)
        ]
        stale += ["_proven"] * (rank("_proven") > rank("gains", "step", *_DEFINING))
        stale += ["_state"] * (rank("_state") > rank("start", "extend"))
        for name in stale:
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

    @cached_property
    def step(self) -> float:
        """A number of which every value is a whole multiple, or 0 where none is known."""
        return 0.0

    def __call__(self, labels: Iterable[Hashable]) -> float:
        return self._value(self._locate(labels, "the set"))

    def __add__(self, other: Objective | float) -> Objective:
        if isinstance(other, Objective):
            return Sum([(1.0, self), (1.0, aligned(other, self, "the two terms of a sum"))])
        if isinstance(other, Real):
            return Sum([(1.0, self)], number(other, "a constant added to an objective"))
        return NotImplemented

    def __mul__(self, factor: float) -> Objective:
        if not isinstance(factor, Real):
            return NotImplemented
        return Sum([(number(factor, "the multiple of an objective"), self)])

    def __truediv__(self, divisor: float) -> Objective:
        return self * (1 / positive(divisor, "the divisor of an objective"))

    __radd__ = __add__
    __rmul__ = __mul__

    def capped(self, cap: float) -> Objective:
        """The objective min(cap, f)."""
        return Capped(self, number(cap, "cap"))

    def __repr__(self) -> str:
        return f"<{type(self).__name__} on {len(self.items):,} items>"

    def _locate(self, labels: Iterable[Hashable], name: str) -> Indices:
        """The sorted positions of some labels, each once."""
        found = set()
        for label in label_list(labels, name):
            position = self._positions.get(label)
            if position is None or isinstance(label, bool) != isinstance(
                self.items[position], bool
            ):
                raise InputError(
                    f"{name} names {label!r}, which is not an item; items: {some(self.items)}"
                )
            found.add(position)
        return indices(sorted(found))

    def _labels(self, chosen: Iterable[int]) -> tuple[Hashable, ...]:
        return tuple(self.items[position] for position in chosen)

    def _state(self, chosen: Indices) -> Any:
        return reduce(self.extend, chosen.tolist(), self.start())

    def _value(self, chosen: Indices) -> float:
        return float(self.evaluate(self._state(chosen)))

    def _ceiling(self) -> float:
        """An upper bound on every value: f of all the items, unless that is too dear."""
        return self._value(np.arange(len(self.items)))

    def _swaps(self, chosen: Indices) -> Floats:
        """Entry (a, j) is the value with chosen[a] replaced by j; it is junk for a chosen j."""
        outside = others(chosen, len(self.items))
        values = np.zeros((len(chosen), len(self.items)))
        for place in range(len(chosen)):
            state = self._state(np.delete(chosen, place))
            values[place, outside] = self.evaluate(state) + self.gains(state, outside)
        return values

    def _map_leaves(self, change: Callable[[Objective], Objective]) -> Objective:
        """The same sums and caps, over changed leaves."""
        return change(self)

    def _leaves(self) -> list[Objective]:
        return [self]


class Derived(Objective):
    """An objective on the items of another. Unless overridden, it shares that one's states."""

    def __init__(self, inner: Objective, items_from: Objective | None = None) -> None:
        source = items_from or inner
        self.inner, self.items, self._positions = inner, source.items, source._positions

    def start(self) -> Any:
        return self.inner.start()

    def extend(self, state: Any, item: int) -> Any:
        return self.inner.extend(state, item)

    def _state(self, chosen: Indices) -> Any:
        return self.inner._state(chosen)

    def _leaves(self) -> list[Objective]:
        return self.inner._leaves()


class Sum(Objective):
    """A constant plus nonnegative multiples of objectives whose items are in one order."""

    def __init__(self, terms: Sequence[tuple[float, Objective]], constant: float = 0.0) -> None:
        self.items, self._positions = terms[0][1].items, terms[0][1]._positions
        self.terms: list[tuple[float, Objective]] = []
        self.constant = constant
        for weight, term in terms:
            if isinstance(term, Sum):
                self.terms += [(weight * inner, part) for inner, part in term.terms]
                self.constant += weight * term.constant
            else:
                self.terms.append((weight, term))
        self._depth = max(term._depth for _, term in self.terms)

    def start(self) -> list[Any]:
        return [term.start() for _, term in self.terms]

    def extend(self, state: list[Any], item: int) -> list[Any]:
        return [term.extend(part, item) for _, term, part in self._with(state)]

    def evaluate(self, state: list[Any]) -> float:
        return self.constant + sum(w * term.evaluate(part) for w, term, part in self._with(state))

    def gains(self, state: list[Any], candidates: Indices) -> Floats:
        parts = (w * term.gains(part, candidates) for w, term, part in self._with(state))
        return reduce(np.add, parts)

    @cached_property
    def step(self) -> float:
        steps = [weight * term.step for weight, term in self.terms if weight]
        return common_step(np.array([*steps, self.constant])) if all(steps) else 0.0

    def _with(self, state: list[Any]) -> list[tuple[float, Objective, Any]]:
        return [(w, term, part) for (w, term), part in zip(self.terms, state, strict=True)]

    def _state(self, chosen: Indices) -> list[Any]:
        return [term._state(chosen) for _, term in self.terms]

    def _ceiling(self) -> float:
        return self.constant + sum(weight * term._ceiling() for weight, term in self.terms)

    def _swaps(self, chosen: Indices) -> Floats:
        return self.constant + reduce(np.add, (w * term._swaps(chosen) for w, term in self.terms))

    def _map_leaves(self, change: Callable[[Objective], Objective]) -> Objective:
        return Sum([(w, term._map_leaves(change)) for w, term in self.terms], self.constant)

    def _leaves(self) -> list[Objective]:
        return [leaf for _, term in self.terms for leaf in term._leaves()]


class Capped(Derived):
    """min(cap, f)."""

    def __init__(self, inner: Objective, cap: float) -> None:
        super().__init__(inner)
        self.cap = cap
        self._depth = _deeper(inner)

    def evaluate(self, state: Any) -> float:
        return min(self.cap, self.inner.evaluate(state))

    def gains(self, state: Any, candidates: Indices) -> Floats:
        room = self.cap - self.inner.evaluate(state)
        if room <= 0:
            return np.zeros(len(candidates))
        return np.minimum(room, self.inner.gains(state, candidates))

    @cached_property
    def step(self) -> float:
        return self.inner.step and common_step(np.array([self.inner.step, self.cap]))

    def _ceiling(self) -> float:
        return min(self.cap, self.inner._ceiling())

    def _swaps(self, chosen: Indices) -> Floats:
        return np.minimum(self.cap, self.inner._swaps(chosen))

    def _map_leaves(self, change: Callable[[Objective], Objective]) -> Objective:
        return Capped(self.inner._map_leaves(change), self.cap)


class Reordered(Derived):
    """An objective with its items in the order of another's: position j is `order[j]` inside."""

    def __init__(self, inner: Objective, like: Objective) -> None:
        super().__init__(inner, like)
        self.order = indices(inner._positions[label] for label in like.items)
        self._depth = _deeper(inner)

    def extend(self, state: Any, item: int) -> Any:
        return self.inner.extend(state, int(self.order[item]))

    def evaluate(self, state: Any) -> float:
        return self.inner.evaluate(state)

    def gains(self, state: Any, candidates: Indices) -> Floats:
        return self.inner.gains(state, self.order[candidates])

    @cached_property
    def step(self) -> float:
        return self.inner.step

    def _state(self, chosen: Indices) -> Any:
        return self.inner._state(np.sort(self.order[chosen]))

    def _ceiling(self) -> float:
        return self.inner._ceiling()

    def _swaps(self, chosen: Indices) -> Floats:
        return self.inner._swaps(self.order[chosen])[:, self.order]

    def _map_leaves(self, change: Callable[[Objective], Objective]) -> Objective:
        return Reordered(self.inner._map_leaves(change), self)


def aligned(objective: Objective, like: Objective, both: str) -> Objective:
    """The objective with its items matched by label to those of `like`."""
    if objective.items == like.items:
        return objective
    for one, other, place in ((like, objective, "second"), (objective, like, "first")):
        if missing := [label for label in one.items if label not in other._positions]:
            raise InputError(
                f"{both} must have the same items, but the {place} lacks {some(missing)}; "
                f"it has {some(other.items)}"
            )
    return Reordered(objective, like)


def entry_for(objective: Objective, table: Mapping[type, T]) -> T | None:
    """The table's entry for an objective's class, or for a parent whose values it shares."""
    for kind in type(objective).__mro__:
        if kind in table:
            return table[kind]
        if vars(kind).keys() & set(_DEFINING):
            break
    return None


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
    if not hasattr(value, "_positions"):
        raise InputError(f"{type(value).__name__}.__init__ must call super().__init__(items)")
    return value


def _deeper(inner: Objective) -> int:
    if inner._depth >= MAX_NESTING:
        raise InputError(f"objectives may be nested at most {MAX_NESTING} deep")
    return inner._depth + 1
