"""Compile a function in canonical form onto a Pyomo block, term by term."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from pyomo.core import Any as AnyIndex
from pyomo.core import Block, Constraint, ConstraintList, Var

from smsc_mip.arrays import Indices
from smsc_mip.core.counted import Counted
from smsc_mip.core.run import Run
from smsc_mip.errors import InputError
from smsc_mip.formulations.expressions import add_variables
from smsc_mip.formulations.nemhauser_wolsey import nemhauser_wolsey
from smsc_mip.formulations.registry import Formulation, builder_for
from smsc_mip.structures import Outer, Structure, Sum, Term
from smsc_mip.structures.canonical import registered

#: Where an outer curve gets a tangent from the start, as shares of its range.
_TANGENTS = np.geomspace(1e-3, 1.0, 120)


@dataclass(frozen=True)
class Part:
    """One formulated term of a function. Its item j is the whole's item `items[j]`."""

    formulation: Formulation
    items: Indices
    #: The class whose formulation a user wrote, which is then audited; else empty.
    foreign: str = ""


class _Clocked(list[Any]):
    """The items' variables. Builders look them up all the time, so each look reads the clock."""

    def __init__(self, variables: Iterable[Any], run: Run) -> None:
        super().__init__(variables)
        self._run = run

    def __getitem__(self, item: Any) -> Any:
        self._run.check()
        return super().__getitem__(item)


def compile_objective(
    f: Counted, block: Any, x: Sequence[Any], cuts: str, top: float = np.inf
) -> list[Part]:
    """Constrain the block's variable `worth` to be at most f(x), and at most `top`."""
    compiler = _Compiler(block, x, cuts, f.run)
    block.worth.setub(min(top, f.finite_ceiling()))
    whole = compiler.visit if cuts in ("decomposed", "compact") else compiler.general
    block.link = Constraint(expr=block.worth <= whole(f.inner))
    return compiler.parts


class _Compiler:
    """Each method gives an expression for the value of a structure."""

    def __init__(self, block: Any, x: Sequence[Any], cuts: str, run: Run) -> None:
        block.part = self._blocks = Block(AnyIndex)
        self.x, self.cuts, self.run = _Clocked(x, run), cuts, run
        self.parts: list[Part] = []

    def visit(self, f: Structure) -> Any:
        self.run.check()
        if isinstance(f, Sum):
            return sum(weight * self.visit(term) for weight, term in f.terms) + f.constant
        if isinstance(f, Outer):
            return self._outer(f)
        if isinstance(f, Term) and registered(f.objective):
            return self._foreign(f)
        if build := builder_for(f, self.cuts):
            return self._add(Part(build(f, self._new_block(), self.x), np.arange(f.n)))
        return self.general(f)

    def general(self, f: Structure) -> Any:
        made = nemhauser_wolsey(Counted(f, self.run), self._new_block(), self.x)
        return self._add(Part(made, np.arange(f.n)))

    def _outer(self, f: Outer) -> Any:
        """A cap is one row. A curve gets tangents, and general cuts to make it exact at a set."""
        own, inner = self._new_block(), self.visit(f.inner)
        own.link = ConstraintList()
        if f.curve.cap is not None:
            (capped,) = add_variables(own, "capped", np.array([f.ceiling()]))
            own.link.add(capped <= inner)
            return capped
        height = self.general(f)
        if f.top > 0:
            (load,) = add_variables(own, "load", np.array([f.top]))
            own.link.add(load <= inner)
            intercepts, slopes, *_ = f.curve.tangents(f.top * _TANGENTS, f.top)
            for intercept, slope in set(zip(intercepts.tolist(), slopes.tolist(), strict=True)):
                own.link.add(height <= intercept + slope * load)
        return height

    def _foreign(self, f: Term) -> Any:
        block, kind = self._new_block(), type(f.objective).__name__
        items = np.arange(f.n) if f.order is None else np.argsort(f.order)
        own = _Clocked((self.x[item] for item in items.tolist()), self.run)
        made, name = registered(f.objective)(f.objective, block, own), f"the formulation of {kind}"
        if not isinstance(made, Formulation):
            raise InputError(f"{name} must return a Formulation, not {type(made).__name__}")
        for variable in block.component_data_objects(Var):
            if None in variable.bounds:
                raise InputError(f"{name} must give {variable.local_name} two finite bounds")
        return self._add(Part(made, items, kind))

    def _add(self, part: Part) -> Any:
        self.parts.append(part)
        return part.formulation.value

    def _new_block(self) -> Any:
        return self._blocks[len(self._blocks)]
