"""Greedy for many sizes. Without rows of constraints, one run gives them all."""

import math
from collections.abc import Mapping

import numpy as np

from smsc_mip.arrays import Indices
from smsc_mip.core.feasible_set import FeasibleSet
from smsc_mip.core.problem import CanonicalProblem
from smsc_mip.oracles.greedy import Greedy
from smsc_mip.tolerances import ROUNDING


class GreedyCurve:
    """`sizes` holds each k's feasible set, by rising k. If `run` is cut short, the rest holds."""

    def __init__(self, problem: CanonicalProblem, sizes: Mapping[int, FeasibleSet]) -> None:
        self.problem, self.sizes = problem, sizes
        #: Each size's set, in the order of greedy's choices; after a stop, filled up at a guess.
        self.sets: dict[int, Indices] = {}
        #: The sizes whose set is greedy's own throughout, and is allowed.
        self.finished: set[int] = set()
        self.bounds = dict.fromkeys(sizes, math.inf)

    def run(self) -> None:
        problem, f = self.problem, self.problem.functions[0]
        for ks in [[k] for k in self.sizes] if problem.feasible.constrained else [[*self.sizes]]:
            greedy = Greedy(f, self.sizes[ks[-1]], batch=64)
            try:
                greedy.run()
            finally:
                own, order = greedy.chosen, greedy.completed()
                for k in ks:
                    self.sets[k], self.bounds[k] = order[:k], greedy.bound
                    if k <= len(own) and self.sizes[k].allows(own[:k]):
                        self.finished.add(k)
            problem.least[0] = greedy.least
            if len(ks) > 1:
                self._bound_prefixes(own)

    def _bound_prefixes(self, order: Indices) -> None:
        """At each of greedy's sets, no item adds more than the one that it took next."""
        f, forced = self.problem.functions[0], len(self.problem.feasible.include)
        values = [f.evaluate(state := f.state(order[:forced]))]
        for item in order[forced:].tolist():
            values.append(f.evaluate(state := f.extend(state, item)))
        gains = np.diff(values) + ROUNDING * values[-1]
        for k, bound in self.bounds.items():
            self.bounds[k] = float(np.min(values[:-1] + (k - forced) * gains, initial=bound))
