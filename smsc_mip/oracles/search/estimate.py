"""How long the search would take: Knuth's estimate, from random paths through its tree."""

import math

import numpy as np

from smsc_mip.arrays import Floats, Indices
from smsc_mip.core.feasible_set import FeasibleSet
from smsc_mip.core.state import SolveState
from smsc_mip.oracles.search.lowering import gain_work
from smsc_mip.oracles.search.tree import CANDIDATE_WORK, NODE_WORK

_PATHS = 16
_REFRESHED = 0.6  # about this share of a node's candidates gets an exact gain
_GOLDEN = (math.sqrt(5) - 1) / 2  # steps of this size spread any number of draws evenly


def count_sets(feasible: FeasibleSet, short_by: int = 0) -> float:
    """Roughly how many allowed sets there are, or how many that are `short_by` items smaller."""
    n, places = len(feasible.free), max(0, feasible.most - len(feasible.include) - short_by)
    if feasible.k is None or short_by:
        places = min(places, n // 2)
    logarithm = math.lgamma(n + 1) - math.lgamma(places + 1) - math.lgamma(n - places + 1)
    return math.exp(min(logarithm, 600))


class Estimator:
    """Nominal seconds that the search needs to prove a subproblem's present target out of reach."""

    def __init__(self, state: SolveState) -> None:
        self.state, self.feasible = state, state.problem.feasible
        self.functions = [state.problem.functions[index] for index in state.subproblem.involved]
        self._candidate_work = sum(CANDIDATE_WORK + gain_work(f) for f in self.functions)
        self.sampling_cost = 0.0

    def by_size(self) -> float:
        """With no evaluation, as if only the last two levels of the tree were pruned."""
        return count_sets(self.feasible, short_by=2) * self._node_seconds(
            len(self.feasible.free) / 2
        )

    def by_sampling(self, enough: float) -> float:
        """From fewer paths, and so more roughly, if it is over `enough` or sampling is dear."""
        rng, total = np.random.default_rng(self.state.problem.run.seed), 0.0
        before = self.sampling_cost
        for paths in range(1, _PATHS + 1):
            total += self._follow(paths * _GOLDEN % 1, rng, _PATHS * enough * 100)
            mean, cost = total / paths, self.sampling_cost - before
            if mean > enough * _PATHS / paths or (paths > 2 and not 3 * cost < mean < enough):
                break
        return mean

    def _follow(self, draw: float, rng: np.random.Generator, most: float) -> float:
        """One path's cost, each node weighted by how many nodes it stands for."""
        feasible, needs = self.feasible, self.state.needs()[self.state.subproblem.involved]
        states = [f.state(feasible.include) for f in self.functions]
        chosen, candidates, total, weight = feasible.include, feasible.free, 0.0, 1.0
        for places in range(feasible.most - len(feasible.include), 0, -1):
            candidates = candidates[feasible.addable(chosen, candidates)]
            total += weight * self._node_seconds(len(candidates))
            pairs = list(zip(self.functions, states, strict=True))
            lacking = needs - [f.evaluate(state) for f, state in pairs]
            if places == 1 or (lacking <= 0).all() or not len(candidates) or total > most:
                break
            self.sampling_cost += 5e-5 + 5 * self._node_seconds(len(candidates))
            gains = np.array([f.gains(state, candidates) for f, state in pairs])
            order, falling, lack = _ranked(gains[lacking > 0], lacking[lacking > 0], places)
            sums = np.concatenate([[0.0], falling, np.zeros(places - 1)]).cumsum()
            if not (children := int((sums[places:] - sums[:-places] >= lack).sum())):
                break
            # Early children have far larger subtrees, so they are drawn more often.
            place, draw = int(children * draw**2), rng.random()
            weight /= math.sqrt((place + 1) / children) - math.sqrt(place / children)
            end = (falling >= lack - (sums[place + places - 1] - sums[place])).sum()
            item, candidates = int(candidates[order[place]]), candidates[order[place + 1 : end]]
            chosen, states = np.append(chosen, item), [f.extend(state, item) for f, state in pairs]
        return total

    def _node_seconds(self, candidates: float) -> float:
        return 1e-9 * (NODE_WORK + _REFRESHED * candidates * self._candidate_work)


def _ranked(gains: Floats, lacking: Floats, places: int) -> tuple[Indices, Floats, float]:
    """The surviving candidates in the tree's order, their lead gains, and what the lead lacks."""
    largest = -np.sort(-gains, axis=1)[:, :places]
    lead = (largest.sum(axis=1) / np.maximum(lacking, 1e-200)).argmin()
    short = lacking - largest[:, : places - 1].sum(axis=1)
    kept = np.flatnonzero((gains >= short[:, None]).all(axis=0))
    order = kept[np.argsort(-gains[lead, kept])]
    return order, gains[lead, order], float(lacking[lead])
