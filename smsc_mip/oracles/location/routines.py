"""The compiled routines of the location search, loaded on first use."""

from collections.abc import Callable
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from smsc_mip.core.run import Run
from smsc_mip.oracles.location import annealing, layout, reduction, subgradient
from smsc_mip.oracles.search.loader import LOADER, Recipe


class Routines(NamedTuple):
    reduce: Callable[..., bool]
    splits: Callable[..., None]
    begin: Callable[..., float]
    descend: Callable[..., float]
    settle: Callable[..., None]
    anneal: Callable[..., None]


def routines(run: Run) -> Routines | None:
    """None if Numba is switched off, or they cannot be compiled in time."""
    floats, ints = np.zeros(1), np.zeros(1, np.int32)
    model = layout.Model(
        1, np.zeros(2, np.intp), ints, floats, floats, ints, floats, np.zeros((1, 1)), floats
    )
    node = layout.Node(np.zeros(1, np.int8), ints, floats, floats, floats)
    left, swaps = layout.reduced_for(model), annealing.annealing_for(model)
    descent = subgradient.descent_for(model)
    recipes = {
        "reduce": _recipe(reduction, reduction.reduce, model, node, left),
        "splits": _recipe(reduction, reduction.splits, model, node, floats, ints, floats),
        "begin": _recipe(subgradient, subgradient.begin, model, node, left, descent, 0),
        "descend": _recipe(
            subgradient, subgradient.descend, model, node, left, descent, floats, 0, 0.0, 0.0
        ),
        "settle": _recipe(annealing, annealing.settle, left, swaps, floats),
        "anneal": _recipe(annealing, annealing.anneal, left, swaps, floats, ints, floats),
    }
    parts = LOADER.parts({(__name__, name): recipe for name, recipe in recipes.items()}, run)
    return Routines(*parts.values()) if parts else None


def _recipe(module: ModuleType, function: Callable[..., Any], *example: Any) -> Recipe:
    return lambda compiled: compiled.compiled_function(function, [module, layout], *example)
