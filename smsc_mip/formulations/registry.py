"""What a formulation is, and the table that finds one for an objective. Imports no Pyomo."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias, TypeVar

from smsc_mip.arrays import Floats
from smsc_mip.core.watched import unwatched
from smsc_mip.errors import InputError
from smsc_mip.objectives import GraphCut, Matching, Modular, Objective
from smsc_mip.objectives.base import entry_for
from smsc_mip.objectives.concave import ConcaveOfLoads
from smsc_mip.objectives.facility_location import BestOfChosen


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
Builder: TypeAlias = Callable[[Any, Any, Sequence[Any]], Formulation]
B = TypeVar("B", bound=Builder)
REGISTERED: dict[type, Builder] = {}
#: The name of each built-in builder. Only the compiler imports them, since they need Pyomo.
BUILT_IN: dict[type, str] = {
    BestOfChosen: "per_client",
    ConcaveOfLoads: "concave",
    GraphCut: "graph_cut",
    Matching: "matching",
    Modular: "modular",
}


def formulation(kind: type[Objective]) -> Callable[[B], B]:
    """Register the decorated `build(objective, block, x)` for a class of objectives."""
    if not (isinstance(kind, type) and issubclass(kind, Objective)):
        raise InputError(f"formulation needs a subclass of Objective, not {kind!r}")

    def register(build: B) -> B:
        REGISTERED[kind] = build
        return build

    return register


def has_structure(f: Objective) -> bool:
    """Does every term have a formulation of its own, rather than Nemhauser–Wolsey cuts?"""
    return all(entry_for(unwatched(leaf), BUILT_IN | REGISTERED) for leaf in f._leaves())


def model_rows(f: Objective) -> int:
    """Roughly how many rows the formulation has: at most one for each client or feature."""
    leaves = map(unwatched, f._leaves())
    return sum(len(f.start()) for f in leaves if isinstance(f, BestOfChosen | ConcaveOfLoads))
