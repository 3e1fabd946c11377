"""Fix items by bounds: out if every set with the item loses to a known set, in if those without do.

By submodularity, no set is worth more than any base set plus its own items' gains over that base.
The bases are the first few items that greedy chose. A set loses only if it does so in every
function, so no optimum, no set that is needed for a cover, and no point of the frontier is lost.
"""

from dataclasses import replace

import numpy as np

from smsc_mip.arrays import Floats, Indices, indices
from smsc_mip.core.feasible_set import FeasibleSet
from smsc_mip.core.problem import CanonicalProblem

_MARGIN = 1e-9  # by which a bound must lose, in relative terms; far above any rounding


def fixed_by_bounds(problem: CanonicalProblem) -> FeasibleSet:
    """A smaller feasible set, which still allows every set in the pool. Greedy must have run."""
    feasible, (keys, values) = problem.feasible, problem.seen()
    if not keys or not 0 < feasible.most - len(feasible.include) < len(feasible.free):
        return feasible
    bounds = np.array([_bounds(problem, index, own.max()) for index, own in enumerate(values.T)])
    loses = [(bounds < own[:, None, None] * (1 - _MARGIN)).all(axis=0) for own in values]
    useless, needed = np.any(loses, axis=0)
    useless &= ~np.isin(feasible.free, problem.known_items())
    for known in (*map(indices, keys), *problem.greedy.values()):
        needed &= np.isin(feasible.free, known)
    include, free = np.append(feasible.include, feasible.free[needed]), ~(useless | needed)
    return narrowed(replace(feasible, include=include), feasible.free[free])


def narrowed(feasible: FeasibleSet, free: Indices) -> FeasibleSet:
    """The same rules, with only these items free."""
    return replace(feasible, free=free, most=min(feasible.most, len(feasible.include) + len(free)))


def _bounds(problem: CanonicalProblem, index: int, known: float) -> Floats:
    """Two rows, which bound a function over the sets with each free item, and those without it."""
    function, feasible = problem.functions[index], problem.feasible
    places, ceiling = feasible.most - len(feasible.include), problem.ceilings[index]
    order = problem.greedy[index][feasible.is_free[problem.greedy[index]]]
    bounds = np.full((2, len(feasible.free)), np.inf)
    for size in (0, *(2**power for power in range((len(order) // 2).bit_length()))):
        state = function.state(np.append(feasible.include, order[:size]))
        # Leaving out the least of the best gains takes off its share of their sum, at most.
        if ceiling - ((ceiling - (base := function.evaluate(state))) / places) >= known:
            break
        gains, outside = np.zeros(len(feasible.free)), ~np.isin(feasible.free, order[:size])
        gains[outside] = function.gains(state, feasible.free[outside])
        first_out, *best = np.sort(gains)[-places - 1 :].tolist()
        total = base + sum(best)
        swaps = [np.minimum(0.0, gains - best[0]), np.minimum(0.0, first_out - gains)]
        bounds = np.minimum(bounds, total * (1 + _MARGIN) + np.array(swaps))
    return bounds
