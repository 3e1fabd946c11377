"""Canonical form: a constant plus a sum of structures, under the caps and curves that can bind."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from typing import Any, TypeAlias

import numpy as np

from smsc_mip.structures.base import Structure
from smsc_mip.structures.composite import Outer, Sum, Term, Wrapper
from smsc_mip.structures.linear import Linear

Terms: TypeAlias = list[tuple[float, Structure]]

#: The members that settle an objective's values.
DEFINING = ("evaluate", "start", "extend")
#: The formulations that users have registered, by class of objective.
REGISTERED: dict[type, Any] = {}


def canonicalize(structure: Structure) -> Structure:
    """Fold multiples into weights, stack like terms into one, and drop caps that cannot bind."""
    return combined(*expanded(structure), structure.n)


def expanded(structure: Structure) -> tuple[float, Terms]:
    """A structure as a constant and terms, none of which is a sum or an idle cap."""
    constant, terms = 0.0, Terms()
    for weight, part in _parts(1.0, structure):
        if part is None:
            constant += weight
        else:
            terms.append((weight, part))
    return constant, terms


def combined(constant: float, terms: Terms, n: int) -> Structure:
    """The sum of expanded terms. A term that stands alone is not copied to take its multiple in."""
    groups: dict[Hashable, dict[Structure, float]] = defaultdict(lambda: defaultdict(float))
    for weight, term in terms:
        groups[term.kind or term][term] += weight
    parts = Terms()
    for group in groups.values():
        like = [(weight, term) for term, weight in group.items()]
        parts.append(like[0] if len(like) == 1 else (1.0, like[0][1].stacked(like)))
    parts = parts or [(1.0, Linear(np.zeros(n)))]
    return parts[0][1] if not constant and parts == [(1.0, parts[0][1])] else Sum(parts, constant)


def registered(objective: object) -> Any:
    """The formulation registered for an objective's class, or for a parent with the same values."""
    for kind in type(objective).__mro__:
        if kind in REGISTERED:
            return REGISTERED[kind]
        if vars(kind).keys() & set(DEFINING):
            break
    return None


def _parts(weight: float, part: Structure) -> Iterator[tuple[float, Structure | None]]:
    """Weighted terms, in which None stands for the constant 1."""
    if not weight:
        return
    if isinstance(part, Sum):
        yield weight * part.constant, None
        for inner, term in part.terms:
            yield from _parts(weight * inner, term)
    elif isinstance(part, Outer) and not _is_idle_cap(part):
        yield weight, Outer(canonicalize(part.inner), part.curve)
    elif isinstance(part, Term):
        bare = part if registered(part.objective) else part.unwrapped()
        yield from [(weight, part)] if bare is part else _parts(weight, bare)
    elif isinstance(part, Wrapper):
        yield from _parts(weight, part.inner)
    else:
        yield weight, part


def _is_idle_cap(outer: Outer) -> bool:
    """A user's function is not called to find out."""
    if outer.curve.cap is None or not all(leaf.proven for leaf in outer.leaves()):
        return False
    return outer.inner.ceiling() <= outer.curve.cap
