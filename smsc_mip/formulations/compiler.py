"""Compile a function in canonical form onto a Pyomo block, term by term."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from pyomo.core import Any as AnyIndex
from pyomo.core import Block, Constraint, ConstraintList, Var

from smsc_mip.arrays import Indices
from smsc_mip.core.counted import Counted
from smsc_mip.errors import InputError
from smsc_mip.formulations.expressions import ItemVariables, add_variables
from smsc_mip.formulations.nemhauser_wolsey import nemhauser_wolsey
from smsc_mip.formulations.registry import Formulation, builder_for
from smsc_mip.formulations.units import times
from smsc_mip.structures import Outer, Structure, Sum, Term
from smsc_mip.structures.canonical import registered

#: The styles of cuts in which each term has a formulation of its own.
BY_TERM = ("decomposed", "compact")
#: Where an outer curve gets a tangent from the start, as shares of its range.
_TANGENTS = np.geomspace(1e-3, 1.0, 120)


@dataclass(frozen=True)
class Part:
    """One formulated term of a function. Its item j is the whole's item `items[j]`."""

    formulation: Formulation
    items: Indices
    #: The class whose formulation a user wrote, which is then audited; else empty.
    foreign: str = ""


def compile_objective(
    f: Counted, block: Any, x: Sequence[Any], cuts: str, top: float = np.inf, worth: Any = None
) -> list[Part]:
    """Constrain a variable, by default the block's `worth`, to be at most f(x) and `top`."""
    compiler = Compiler(block, ItemVariables(x, f.run), cuts)
    worth = block.worth if worth is None else worth
    worth.setub(min(top, f.finite_ceiling()))
    block.link = Constraint(expr=worth <= compiler.whole(f.inner))
    return compiler.parts


class Compiler:
    """Each method gives an expression for the value of a structure."""

    def __init__(self, block: Any, x: ItemVariables, cuts: str) -> None:
        self.block, self.x, self.cuts, self.run = block, x, cuts, x.run
        self.parts: list[Part] = []

    def whole(self, f: Structure) -> Any:
        return self.visit(f) if self.cuts in BY_TERM else self.general(f)

    def visit(self, f: Structure) -> Any:
        self.run.check()
        if isinstance(f, Sum):
            return sum(times(w, self.visit(term)) for w, term in f.terms if w) + f.constant
        if isinstance(f, Outer):
            return self._outer(f)
        if isinstance(f, Term) and registered(f.objective):
            return self._foreign(f)
        return self.leaf(f)

    def leaf(self, f: Structure) -> Any:
        if build := builder_for(f, self.cuts):
            return self.add(Part(build(f, self.new_block(), self.x), np.arange(f.n)))
        return self.general(f)

    def general(self, f: Structure) -> Any:
        made = nemhauser_wolsey(Counted(f, self.run), self.new_block(), self.x)
        return self.add(Part(made, np.arange(f.n)))

    def add(self, part: Part) -> Any:
        self.parts.append(part)
        return part.formulation.value

    def new_block(self) -> Any:
        if self.block.component("term") is None:
            self.block.term = Block(AnyIndex)
        return self.block.term[len(self.block.term)]

    def amount(self, block: Any, name: str, top: float) -> Any:
        """A new quantity from 0 to `top`."""
        return add_variables(block, name, np.array([top]))[0]

    def at_most(self, left: Any, right: Any, size: float) -> Any:
        """The relation left ≤ right, between quantities of about this size."""
        return left <= right

    def _outer(self, f: Outer) -> Any:
        """A cap is one row. A curve gets tangents, and general cuts to make it exact at a set."""
        inner, top = self.visit(f.inner), f.ceiling()
        if f.curve.cap is not None:
            capped = self.amount(own := self.new_block(), "capped", top)
            own.link = Constraint(expr=self.at_most(capped, inner, top))
            return capped
        height = self.general(f)
        if f.top > 0:
            load = self.amount(own := self.new_block(), "load", f.top)
            own.link = Constraint(expr=self.at_most(load, inner, f.top))
            own.tangent = ConstraintList()
            intercepts, slopes, *_ = f.curve.tangents(f.top * _TANGENTS, f.top)
            for intercept, slope in sorted(
                {*zip(intercepts.tolist(), slopes.tolist(), strict=True)}
            ):
                own.tangent.add(self.at_most(height, intercept + slope * load, top))
        return height

    def _foreign(self, f: Term) -> Any:
        block, kind, items = self.new_block(), type(f.objective).__name__, items_of(f)
        own = ItemVariables((self.x[item] for item in items.tolist()), self.run)
        made, name = registered(f.objective)(f.objective, block, own), f"the formulation of {kind}"
        if not isinstance(made, Formulation):
            raise InputError(f"{name} must return a Formulation, not {type(made).__name__}")
        for variable in block.component_data_objects(Var):
            if None in variable.bounds:
                raise InputError(f"{name} must give {variable.local_name} two finite bounds")
        return self.add(Part(made, items, kind))


def items_of(f: Term) -> Indices:
    """Where each of a term's items, in its objective's order, lies in the whole function."""
    return np.arange(f.n) if f.order is None else np.argsort(f.order)
