"""How long the search would take: Knuth's estimate, from random paths through its tree."""

import math

import numpy as np

from smsc_mip.arrays import Floats
from smsc_mip.core.hunt import Hunt
from smsc_mip.core.selection import Rules
from smsc_mip.oracles.search.lowering import gain_work
from smsc_mip.oracles.search.tree import CANDIDATE_WORK, NODE_WORK

_PATHS = 12
_HOPELESS = 1e4  # nominal seconds; sampling stops here


def count_sets(rules: Rules, short_by: int = 0) -> float:
    """Roughly how many allowed sets there are, or how many that are `short_by` items smaller."""
    n, places = len(rules.free), max(0, rules.most - len(rules.include) - short_by)
    if rules.k is None or short_by:
        places = min(places, n // 2)
    logarithm = math.lgamma(n + 1) - math.lgamma(places + 1) - math.lgamma(n - places + 1)
    return math.exp(min(logarithm, 600))


def seconds_by_size(hunt: Hunt) -> float:
    """Nominal seconds, with no evaluation, if only the last two levels of the tree are pruned."""
    rules = hunt.problem.rules
    return count_sets(rules, short_by=2) * _node_seconds(hunt, len(rules.free) // 2)


def seconds_by_sampling(hunt: Hunt) -> float:
    """Nominal seconds to prove the hunt's present target out of reach."""
    rng, total = np.random.default_rng(hunt.problem.run.seed), 0.0
    for path in range(_PATHS):
        total += _follow(hunt, (path + rng.random()) / _PATHS, rng) / _PATHS
        if total > _HOPELESS:
            break
    return total


def _follow(hunt: Hunt, draw: float, rng: np.random.Generator) -> float:
    """One path's cost, each node weighted by how many nodes it stands for."""
    rules, involved = hunt.problem.rules, hunt.goal.involved
    functions, needs = [hunt.problem.functions[i] for i in involved], hunt.needs()[involved]
    states = [function._state(rules.include) for function in functions]
    chosen, candidates, total, weight = rules.include, rules.free, 0.0, 1.0
    for places in range(rules.most - len(rules.include), 0, -1):
        candidates = candidates[rules.addable(chosen, candidates)]
        total += weight * _node_seconds(hunt, len(candidates))
        pairs = list(zip(functions, states, strict=True))
        lacking = needs - [function.evaluate(state) for function, state in pairs]
        if (lacking <= 0).all() or not len(candidates) or total > _PATHS * _HOPELESS:
            break
        gains = np.array([function.gains(state, candidates) for function, state in pairs])
        order, children = _ranked(gains[lacking > 0], lacking[lacking > 0], places)
        if places == 1 or not children:
            break
        # Early children have far larger subtrees, so they are drawn more often.
        place, draw = int(children * draw**2), rng.random()
        weight /= math.sqrt((place + 1) / children) - math.sqrt(place / children)
        item, candidates = int(candidates[order[place]]), candidates[order[place + 1 :]]
        chosen = np.append(chosen, item)
        states = [function.extend(state, item) for function, state in pairs]
    return total


def _ranked(gains: Floats, lacking: Floats, places: int) -> tuple[np.ndarray, int]:
    """The candidates that survive, in the tree's order, and how many of them it would visit."""
    largest = -np.sort(-gains, axis=1)[:, :places]
    lead = (largest.sum(axis=1) / np.maximum(lacking, 1e-200)).argmin()
    short = lacking - largest[:, : places - 1].sum(axis=1)
    kept = np.flatnonzero((gains >= short[:, None]).all(axis=0))
    order = kept[np.argsort(-gains[lead, kept])]
    sums = np.concatenate([[0.0], gains[lead, order], np.zeros(places - 1)]).cumsum()
    return order, int((sums[places:] - sums[:-places] >= lacking[lead]).sum())


def _node_seconds(hunt: Hunt, candidates: int) -> float:
    works = (gain_work(hunt.problem.functions[index]) for index in hunt.goal.involved)
    return 1e-9 * (NODE_WORK + candidates * sum(CANDIDATE_WORK + work for work in works))
