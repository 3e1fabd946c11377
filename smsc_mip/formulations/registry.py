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
    """Linear upper bounds on the estimates of a `Formulation`, as its `separate` returns them.

    Cut r says that `estimates[terms[r]] <= constants[r] + slopes[r] @ x`, where x holds the items'
    0/1 variables.

    Args:
        terms: For each cut, the position in `estimates` of the variable that it bounds.
        constants: For each cut, its constant.
        slopes: A dense or sparse matrix, with a row for each cut and a column for each item.

    Examples:
        This one cut says that `estimates[0] <= 2 + 3 * x[1]`.

        >>> cuts = sm.Cuts(terms=[0], constants=[2.0], slopes=[[0.0, 3.0]])
    """

    terms: Any
    constants: Any
    slopes: Any


Separator: TypeAlias = Callable[[Floats, Floats], Cuts]


@dataclass(frozen=True)
class Formulation:
    """A linear model of an objective, as the function under `@sm.formulation` returns it.

    Args:
        value: A linear Pyomo expression. With the items' variables x fixed at a set, its maximum
            must be that set's value.
        estimates: The variables that cuts bound from above, if the model needs cuts.
        separate: A function `separate(x, estimates)`, which gets a solution's numbers as two arrays
            and returns `Cuts`. They must be valid for every set, and tight where x is all 0 or 1.
            It may leave out cuts that the solution already meets.

    Examples:
        >>> class Count(sm.Objective):
        ...     def evaluate(self, state):
        ...         return len(state)
        >>> @sm.formulation(Count)
        ... def build(f, block, x):
        ...     return sm.Formulation(value=sum(x[i] for i in range(len(f.items))))
        >>> sm.check(Count(["a", "b"])).formulation_checked
        True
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
    """Give your own class of objectives a linear model, which MIP solvers then use.

    Decorate a function `build(f, block, x)`. It gets the objective, an empty Pyomo block, and the
    items' binary variables in order. It adds linear constraints and variables to the block, and
    returns a `Formulation`. Each variable needs two finite bounds. `check` tests the model against
    the objective's values.

    Args:
        kind: Your subclass of `Objective`.

    Returns:
        The decorator, which registers `build` and leaves it unchanged.

    Raises:
        InputError: `kind` is not a subclass of `Objective`.

    Examples:
        >>> import pyomo.environ as pyo
        >>> class AtMostTwo(sm.Objective):
        ...     def evaluate(self, state):
        ...         return min(2, len(state))
        >>> @sm.formulation(AtMostTwo)
        ... def build(f, block, x):
        ...     block.count = pyo.Var(bounds=(0, 2))
        ...     chosen = sum(x[i] for i in range(len(f.items)))
        ...     block.link = pyo.Constraint(expr=block.count <= chosen)
        ...     return sm.Formulation(block.count)
        >>> sm.check(AtMostTwo(["a", "b", "c"])).formulation_checked
        True
    """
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
