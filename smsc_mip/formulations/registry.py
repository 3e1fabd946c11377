"""What a formulation is, and the table that finds one for an objective. Imports no Pyomo."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import Any, TypeAlias, TypeVar

from smsc_mip import structures
from smsc_mip.arrays import Floats
from smsc_mip.errors import InputError
from smsc_mip.objectives.base import Objective
from smsc_mip.structures import Outer, Structure, Sum, Term
from smsc_mip.structures.canonical import REGISTERED, registered


@dataclass(frozen=True)
class Cuts:
    """Row r says: estimates[terms[r]] ≤ constants[r] + slopes[r] @ x.

    `slopes` is a dense or sparse matrix with a column per item.
    """

    terms: Any
    constants: Any
    slopes: Any


Separator: TypeAlias = Callable[[Floats, Floats], Cuts]


@dataclass(frozen=True)
class Formulation:
    """`value` is a linear expression whose maximum, once x is fixed at a set, is that set's value.

    A model that needs cuts for this lists the variables that they bound as `estimates`.
    `separate(x, estimates)` gets a solution's numbers and returns valid cuts; where x is 0/1 they
    must be tight. It may leave out those that the solution already meets.
    """

    value: Any
    estimates: Sequence[Any] = ()
    separate: Separator | None = None


#: From an objective, an empty Pyomo block and the items' binary variables, in order.
Builder: TypeAlias = Callable[[Any, Any, Any], Formulation]
B = TypeVar("B", bound=Builder)
#: With more clients than this, location sums their cuts in groups, to keep the LP small.
MOST_ESTIMATES = 1000
#: Each structure's module in this package. They need Pyomo, so each is imported on first use.
_MODULES: dict[type, str] = {
    structures.Assignment: "assignment",
    structures.ConcaveOfSums: "concave_of_sums",
    structures.Linear: "linear",
    structures.LogDet: "log_det",
    structures.MaxOfRows: "max_of_rows",
    structures.Pairwise: "pairwise",
}


def formulation(kind: type[Objective]) -> Callable[[B], B]:
    """Register the decorated `build(objective, block, x)` for a class of objectives."""
    if not (isinstance(kind, type) and issubclass(kind, Objective)):
        raise InputError(f"formulation needs a subclass of Objective, not {kind!r}")

    def register(build: B) -> B:
        REGISTERED[kind] = build
        return build

    return register


def builder_for(f: Structure, cuts: str) -> Builder | None:
    """A module's builder is named after the style of cuts; `decomposed` serves where none is."""
    for kind, name in _MODULES.items():
        if isinstance(f, kind):
            module = import_module(f"{__package__}.{name}")
            builder: Builder = getattr(module, cuts, module.decomposed)
            return builder
    return None


def is_formulated(f: Structure) -> bool:
    """Does every term have a formulation of its own, without Nemhauser–Wolsey cuts?"""
    if isinstance(f, structures.LogDet):
        return False
    if isinstance(f, Sum):
        return all(is_formulated(term) for _, term in f.terms)
    if isinstance(f, Outer):
        return is_formulated(f.inner)
    return bool(registered(f.objective)) if isinstance(f, Term) else isinstance(f, tuple(_MODULES))
