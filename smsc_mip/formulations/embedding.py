"""A function's formulation in a model that people read and change, and that any solver may get.

It follows the objective as it was written, term by term, in the labels of its items and clients.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import ExitStack
from copy import deepcopy
from dataclasses import replace
from typing import Any

import numpy as np
from pyomo.core import Binary, ConcreteModel, Constraint, ConstraintList, Var
from pyomo.core.expr import identify_variables

from smsc_mip.arrays import Indices
from smsc_mip.core.audited import audited
from smsc_mip.core.run import Run
from smsc_mip.errors import InputError, warn
from smsc_mip.formulations.compiler import BY_TERM, Compiler, Part, items_of
from smsc_mip.formulations.expressions import ItemVariables
from smsc_mip.formulations.registry import builder_for
from smsc_mip.formulations.units import at_most, in_units, recount, times, unit_for
from smsc_mip.labels import Labels
from smsc_mip.objectives.base import Objective, labels_of, structure_of
from smsc_mip.structures import Structure, Sum, Term
from smsc_mip.structures.canonical import registered

#: The values of a function at which solvers were seen to be right with their default tolerances.
PLAIN_VALUES = (1e-4, 1e11)
#: The same in Eq. 2, whose objective gains too little from one unit of a larger value for CBC.
PLAIN_IN_SHARES = (1e-4, 5e7)


class Embedding:
    """Fills a block with a variable `value` that is at most f(x), and is kept on that block.

    A copy of the model shares the function and its separators. A pickled one builds them again.
    """

    def __init__(self, f: Objective, block: Any, x: Sequence[Any], style: str) -> None:
        self.objective, self.block, self.x, self.style = f, block, list(x), style
        self._function: Structure | None = audited(structure_of(f), run := Run())
        self.ceiling = self._function.finite_ceiling()
        if not np.isfinite(self.ceiling):
            raise InputError("the function's values are too large for a model; scale it down")
        # GLPK's presolver ignores a constraint that raises a lower bound by less than 0.001.
        least = 0 if self.ceiling >= 1 else None
        #: A bound that never binds. Without one, CBC's presolver goes wrong on large values.
        self.top = 2 * self.ceiling if unit_for(self.ceiling) > 1 else None
        block.value = Var(bounds=(least, self.top), doc="the function's value at x")
        compiler = _Labelled(block, ItemVariables(x, run, labels_of(f)), style, self._function)
        self.expression = compiler.whole(self._function)
        block.link = Constraint(expr=at_most(block.value, self.expression, self.ceiling))
        self._parts = compiler.parts
        #: What the formulation is made of, apart from `value` and the cuts.
        self.variables = [v for v in block.component_data_objects(Var) if v is not block.value]
        self.rows = list(block.component_data_objects(Constraint, active=True))
        self._domains = self._current_domains()
        block.cuts = ConstraintList()
        #: Each added cut's index and row, by a digest of its numbers.
        self.added: dict[bytes, tuple[int, Any]] = {}
        #: The sets at which cuts were added in the ICG style.
        self.visited: list[Indices] = []
        self._warned = False
        block.smsc_embedding = self

    @property
    def function(self) -> Structure:
        """The function as it was written, with its black boxes audited."""
        return self._function or self._rebuild()

    @property
    def parts(self) -> list[Part]:
        if self._function is None:
            self._rebuild()
        return self._parts

    @property
    def exact(self) -> bool:
        """Does it give every set its value without any cut?"""
        return not any(part.formulation.separate for part in self.parts)

    def is_altered(self, others: Sequence[Any]) -> bool:
        """Has the user changed the formulation, or used its variables in these other components?"""
        if self._current_domains() != self._domains or not all(row.active for row in self.rows):
            return True
        own, added = set(map(id, self.variables)), {id(row) for _, row in self.added.values()}
        if any(row.active and id(row) not in added for row in self.block.cuts.values()):
            return True
        return any(id(v) in own for other in others for v in identify_variables(other.expr))

    def warn_of_scale(self, name: str, plain: tuple[float, float] = PLAIN_VALUES) -> None:
        """Say so, once, if a solver's absolute tolerances do not suit the function's values."""
        low, high = plain
        if self.ceiling > 0 and not low <= self.ceiling <= high and not self._warned:
            self._warned = True
            factor = f"1e{2 - round(np.log10(self.ceiling))}"
            warn(
                f"{name} reaches {self.ceiling:.3g}, and on a scale outside {low:g} to {high:g} a "
                f"solver's tolerances can give wrong answers; model {factor} * {name} instead, "
                "or use solve_embedded, which scales the model itself"
            )

    def _current_domains(self) -> list[Any]:
        return [(*variable.bounds, variable.fixed) for variable in self.variables]

    def _rebuild(self) -> Structure:
        scratch = ConcreteModel()
        scratch.choice = Var(range(len(self.x)), domain=Binary)
        fresh = Embedding(self.objective, scratch, list(scratch.choice.values()), self.style)
        pairs = zip(self._parts, fresh.parts, strict=True)
        self._parts = [_separated_by(old, new.formulation.separate) for old, new in pairs]
        self._function = fresh.function
        return self._function

    def __getstate__(self) -> dict[str, Any]:
        bare = [_separated_by(part, None) for part in self._parts]
        return vars(self) | {"_function": None, "_parts": bare}

    def __deepcopy__(self, memo: dict[Any, Any]) -> Embedding:
        copy = memo[id(self)] = object.__new__(Embedding)
        separators = (part.formulation.separate for part in self._parts)
        for shared in (self.objective, self._function, self._domains, *separators):
            memo.setdefault(id(shared), shared)
        vars(copy).update({name: deepcopy(own, memo) for name, own in vars(self).items()})
        return copy


def embeddings_in(model: Any) -> list[Embedding]:
    """The functions in a model's active blocks."""
    if not hasattr(model, "block_data_objects"):
        raise InputError(f"model must be a concrete Pyomo model, not {type(model).__name__}")
    blocks = [b for b in model.block_data_objects(active=True) if hasattr(b, "smsc_embedding")]
    if not blocks:
        raise InputError("the model has no embedded objective: call embed first, or pyomo_model")
    return [block.smsc_embedding for block in blocks]


def bound_for_now(variable: Any, top: float, undo: ExitStack) -> None:
    """Give a value both bounds, as scaling it needs, until the stack is closed."""
    undo.callback(variable.setlb, variable.lower)
    undo.callback(variable.setub, variable.upper)
    variable.bounds = (max(variable.lb or 0, 0), top)


def users_rows(model: Any, embeddings: Sequence[Embedding]) -> list[Any]:
    """The active constraints that are not part of any function's formulation."""
    own = {id(row) for e in embeddings for row in (*e.rows, *e.block.cuts.values())}
    return [c for c in model.component_data_objects(Constraint, active=True) if id(c) not in own]


def _separated_by(part: Part, separate: Any) -> Part:
    return replace(part, formulation=replace(part.formulation, separate=separate))


class _Labelled(Compiler):
    """A function of one term lies on the block itself. Any other has a block for each term."""

    def __init__(self, block: Any, x: ItemVariables, cuts: str, f: Structure) -> None:
        super().__init__(block, x, cuts)
        while isinstance(f, Sum) and len(f.terms) == 1:
            f = f.terms[0][1]
        self._alone = cuts not in BY_TERM or (isinstance(f, Term) and not registered(f.objective))

    def leaf(self, f: Structure) -> Any:
        if not isinstance(f, Term) or not (build := builder_for(f.inner, self.cuts)):
            return self.general(f)
        items, clients = items_of(f), getattr(f.objective, "__clients__", None)
        variables = (self.x[item] for item in items.tolist())
        x = ItemVariables(variables, self.run, self.x.items(items), _distinct(clients))
        return self.add(Part(build(f.inner, self.new_block(), x), items))

    def add(self, part: Part) -> Any:
        made = part.formulation if part.foreign else in_units(part.formulation)
        return super().add(replace(part, formulation=made))

    def new_block(self) -> Any:
        return self.block if self._alone else super().new_block()

    def amount(self, block: Any, name: str, top: float) -> Any:
        variable = super().amount(block, name, top)
        return times(recount([variable]), variable)

    def at_most(self, left: Any, right: Any, size: float) -> Any:
        return at_most(left, right, size)


def _distinct(clients: Any) -> Any:
    """The clients' labels, if they can be an index. A table may repeat them, or lack some."""
    try:
        return None if clients is None else Labels(clients.labels)
    except InputError:
        return None
