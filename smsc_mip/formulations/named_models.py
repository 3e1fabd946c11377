"""The problems as Pyomo models that read like their mathematics."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from pyomo.core import (
    Binary,
    Block,
    ConcreteModel,
    ConstraintList,
    NonNegativeReals,
    Param,
    UnitInterval,
    Var,
    maximize,
)
from pyomo.core import Constraint as Row
from pyomo.core import Objective as Goal

from smsc_mip.arrays import Floats, Indices, others
from smsc_mip.constraints import Budget, Constraint, Quota
from smsc_mip.core.feasible_set import FeasibleSet, side_rows
from smsc_mip.formulations.embedding import Embedding
from smsc_mip.formulations.expressions import add_rows, add_set, dot, total
from smsc_mip.formulations.units import at_most, unit_for
from smsc_mip.labels import Labels
from smsc_mip.objectives.base import Objective


def selection_model(
    name: str, items: Labels, feasible: FeasibleSet, constraints: Sequence[Constraint]
) -> Any:
    """A binary x for each item, and a named constraint for each limit on the selection."""
    model = ConcreteModel(name)
    model.x = Var(add_set(model, "labels", items), domain=Binary, doc="1 if the item is chosen")
    x = list(model.x.values())
    model.size = Row(expr=total(x) == feasible.k if feasible.k else total(x) >= 1)
    barred = others(np.append(feasible.include, feasible.free), feasible.n)
    _settle(model, "include", items, feasible.include, 1)
    _settle(model, "exclude", items, barred, 0)
    for constraint in constraints:
        kind = {Budget: "budget", Quota: "quota"}.get(type(constraint), "side")
        if model.component(kind) is None:
            model.add_component(kind, ConstraintList(starting_index=0))
        for _, costs, limit in side_rows(items, [constraint]):
            if costs.any():
                model.component(kind).add(_limited(costs, x, limit))
    return model


def _settle(model: Any, name: str, items: Labels, positions: Indices, value: int) -> None:
    if len(positions):
        labels = add_set(model, f"{name}d", items.at(positions.tolist()))
        add_rows(model, name, labels, (model.x[label] == value for label in labels))


def _limited(costs: Floats, x: Sequence[Any], limit: float) -> Any:
    unit = unit_for(float(np.abs(costs).max()))
    if (costs <= 0).all():
        return dot(-costs / unit, x) >= -limit / unit
    return dot(costs / unit, x) <= limit / unit


def add_functions(model: Any, name: str, f: Objective | Sequence[Objective], cuts: str) -> Any:
    """A block for a function, or an indexed block for a list of them."""
    listed = isinstance(f, Sequence)
    functions = list(f) if isinstance(f, Sequence) else [f]
    model.add_component(name, blocks := Block(range(len(functions))) if listed else Block())
    for function, block in zip(functions, blocks.values(), strict=True):
        Embedding(function, block, [model.x[label] for label in function.items], cuts)
    return blocks


def pose_sfm(model: Any) -> None:
    model.objective = Goal(expr=model.f.value, sense=maximize)


def pose_direct(model: Any, betas: Sequence[float], optima: Sequence[float]) -> None:
    """Maximise f subject to g ≥ β·OPT_g."""
    targets = _cover_targets(model, betas, optima)
    model.cover = Row(*_index_of(model.g), doc="g >= beta * opt_g")
    for (index, g), target, optimum in zip(model.g.items(), targets, optima, strict=True):
        model.cover[index] = at_most(target, g.value, optimum)
    pose_sfm(model)


def pose_decision(
    model: Any, alpha: float, betas: Sequence[float], optima: Sequence[float]
) -> None:
    """Eq. 2: min(1, f / (α·OPT_f)) + min(1, g / (β·OPT_g)). A target of 0 is always met."""
    model.alpha = Param(initialize=alpha, within=NonNegativeReals, mutable=True)
    model.opt_f = Param(initialize=optima[0], mutable=True, doc="the most that f can be")
    model.f_share = Var(domain=UnitInterval, doc="min(1, f / (alpha * opt_f))")
    reached = model.alpha * model.opt_f * model.f_share
    model.f_target = Row(expr=at_most(reached, model.f.value, optima[0]))
    targets, index = _cover_targets(model, betas, optima[1:]), _index_of(model.g)
    model.g_share = Var(*index, domain=UnitInterval, doc="min(1, g / (beta * opt_g))")
    model.g_target = Row(*index)
    for (key, g), target, optimum in zip(model.g.items(), targets, optima[1:], strict=True):
        model.g_target[key] = at_most(target * model.g_share[key], g.value, optimum)
    model.objective = Goal(expr=total([model.f_share, *model.g_share.values()]), sense=maximize)


def pose_cover(model: Any, target: float, prices: Floats) -> None:
    """Minimise the price of a set whose f reaches the target. The set may be empty."""
    model.del_component("size")
    model.target = Param(initialize=target, within=NonNegativeReals, mutable=True)
    model.cover = Row(expr=at_most(model.target, model.f.value, target), doc="f >= target")
    model.objective = Goal(expr=dot(prices, model.x.values()))


def pose_maximin(model: Any) -> None:
    """Maximise the least of the functions."""
    size = min(f.smsc_embedding.ceiling for f in model.f.values())
    model.worst = Var(domain=NonNegativeReals, doc="the least of the functions")
    rows = (at_most(model.worst, f.value, size) for f in model.f.values())
    add_rows(model, "no_better", model.f.index_set(), rows)
    model.objective = Goal(expr=model.worst, sense=maximize)


def _cover_targets(model: Any, betas: Sequence[float], optima: Sequence[float]) -> list[Any]:
    """β·OPT_g for each cover, from parameters that are indexed as `model.g` is."""

    def parameter(values: Iterable[float], doc: str) -> Any:
        given = dict(zip(model.g.keys(), values, strict=True))
        return Param(
            *_index_of(model.g), initialize=given, within=NonNegativeReals, mutable=True, doc=doc
        )

    model.beta = parameter(betas, "the share of opt_g to reach")
    model.opt_g = parameter(optima, "the most that g can be")
    return [model.beta[key] * model.opt_g[key] for key in model.g]


def _index_of(component: Any) -> list[Any]:
    return [component.index_set()] if component.is_indexed() else []
