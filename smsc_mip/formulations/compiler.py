"""Compile an objective onto a Pyomo block, term by term through its sums and caps."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from pyomo.core import Any as AnyIndex
from pyomo.core import Block, Constraint, Var

from smsc_mip.arrays import Indices
from smsc_mip.core.run import Run
from smsc_mip.core.watched import unwatched
from smsc_mip.errors import InputError
from smsc_mip.formulations.concave import concave
from smsc_mip.formulations.graph_cut import graph_cut
from smsc_mip.formulations.linear import add_variables
from smsc_mip.formulations.location import assignment, per_client
from smsc_mip.formulations.matching import matching
from smsc_mip.formulations.modular import modular
from smsc_mip.formulations.nemhauser_wolsey import finite_ceiling, nemhauser_wolsey
from smsc_mip.formulations.registry import BUILT_IN, REGISTERED, Builder, Formulation
from smsc_mip.objectives import Objective
from smsc_mip.objectives.base import Capped, Reordered, Sum, entry_for
from smsc_mip.objectives.facility_location import BestOfChosen

_BUILDERS = {build.__name__: build for build in (concave, graph_cut, matching, modular, per_client)}
_DECOMPOSED: dict[type, Builder] = {kind: _BUILDERS[name] for kind, name in BUILT_IN.items()}
_TABLES = {"decomposed": _DECOMPOSED, "compact": {**_DECOMPOSED, BestOfChosen: assignment}}


@dataclass(frozen=True)
class Term:
    """One formulated part of an objective. Its item j is the whole's item `items[j]`."""

    objective: Objective
    formulation: Formulation
    items: Indices
    foreign: bool  # written by the user, and so to be audited


class _Clocked(list[Any]):
    """The items' variables. Builders look them up all the time, so each look reads the clock."""

    def __init__(self, variables: Iterable[Any], run: Run) -> None:
        super().__init__(variables)
        self._run = run

    def __getitem__(self, item: Any) -> Any:
        self._run.check()
        return super().__getitem__(item)


def compile_objective(
    f: Objective, block: Any, x: Sequence[Any], cuts: str, run: Run, top: float = np.inf
) -> list[Term]:
    """Constrain the block's variable `worth` to be at most f(x), and at most `top`."""
    terms: list[Term] = []

    def visit(part: Objective, items: Indices) -> Any:
        run.check()
        if cuts in _TABLES:
            if isinstance(part, Sum):
                return sum(w * visit(term, items) for w, term in part.terms if w) + part.constant
            if isinstance(part, Reordered):
                return visit(part.inner, items[np.argsort(part.order)])
            if isinstance(part, Capped):
                own = _new_part(block)
                (capped,) = add_variables(own, "capped", np.array([finite_ceiling(part)]))
                own.link = Constraint(expr=capped <= visit(part.inner, items))
                return capped
        own_x = _Clocked((x[item] for item in items.tolist()), run)
        terms.append(_formulate(part, _new_part(block), own_x, items, cuts))
        return terms[-1].formulation.value

    block.part = Block(AnyIndex)
    block.worth.setub(min(top, finite_ceiling(f)))
    block.link = Constraint(expr=block.worth <= visit(f, np.arange(len(x))))
    return terms


def _new_part(block: Any) -> Any:
    return block.part[len(block.part)]


def _formulate(f: Objective, block: Any, own: Sequence[Any], items: Indices, cuts: str) -> Term:
    leaf = unwatched(f)
    build = entry_for(leaf, _TABLES[cuts] | REGISTERED) if cuts in _TABLES else None
    if build is None:
        return Term(f, nemhauser_wolsey(f, block, own), items, foreign=False)
    made, foreign = build(leaf, block, own), build in REGISTERED.values()
    if foreign:
        name = f"the formulation of {type(leaf).__name__}"
        if not isinstance(made, Formulation):
            raise InputError(f"{name} must return a Formulation, not {type(made).__name__}")
        for variable in block.component_data_objects(Var):
            if None in variable.bounds:
                raise InputError(f"{name} must give {variable.local_name} two finite bounds")
    return Term(f, made, items, foreign)
