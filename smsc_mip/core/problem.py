"""The functions and feasible set of one call, and all that the call has learnt about them."""

import math
from collections.abc import Sequence
from itertools import islice

import numpy as np

from smsc_mip.arrays import Floats, Indices, indices
from smsc_mip.core.evidence import Key
from smsc_mip.core.feasible_set import FeasibleSet
from smsc_mip.core.run import Run
from smsc_mip.core.watched import review, watched
from smsc_mip.objectives import Objective

_POOL_SIZE = 5000


class CanonicalProblem:
    """Functions on the same items (f first, then the covers), shared by all subproblems."""

    def __init__(self, functions: Sequence[Objective], feasible: FeasibleSet, run: Run) -> None:
        self.functions = [watched(function, run) for function in functions]
        self.feasible, self.run = feasible, run
        #: Proven upper bounds on each function over the allowed sets.
        self.ceilings: Floats = np.full(len(functions), math.inf)
        #: The allowed sets evaluated so far, with each function's value.
        self.pool: dict[Key, Floats] = {}
        #: Greedy's set for each function that it has run on, even if cut short or not allowed.
        self.greedy: dict[int, Indices] = {}
        #: For each function, a value that every allowed set reaches unless it is worth nothing.
        self.least: Floats = np.zeros(len(functions))
        self._built_in = sum(all(leaf._proven for leaf in f._leaves()) for f in functions)
        self._prepared = False

    def prepare(self) -> None:
        """Take the first bounds, so that even a run stopped at once has some."""
        if not self._prepared:
            self._prepared = True
            with self.run.patiently():
                for index, function in enumerate(self.functions):
                    self.limit(index, function._ceiling())

    def limit(self, index: int, bound: float) -> None:
        self.ceilings[index] = min(self.ceilings[index], bound)

    def evaluate(self, chosen: Indices) -> Floats | None:
        """Every function's value on a set, which joins the pool; None if it is not allowed."""
        key = tuple(sorted(chosen.tolist()))
        if key not in self.pool:
            if not self.feasible.allows(chosen):
                return None
            if len(self.pool) >= _POOL_SIZE:
                self._thin_pool()
            self.pool[key] = self.values_of(indices(key))
        return self.pool[key]

    def values_of(self, chosen: Indices) -> Floats:
        self.run.evaluations += self._built_in  # a user's function counts its own
        return np.array([function._value(chosen) for function in self.functions])

    def seen(self) -> tuple[list[Key], Floats]:
        """The pool's sets, and a row of values for each."""
        values = np.array(list(self.pool.values())).reshape(-1, len(self.functions))
        return list(self.pool), values

    def review(self) -> None:
        """Refuse to go on if the user's functions have shown themselves not to be submodular."""
        with self.run.patiently():
            for function in self.functions:
                review(function)

    def _thin_pool(self) -> None:
        """Keep the latest sets, and those that no other beats on both f and a cover."""
        keys, values = self.seen()
        keep = set(islice(reversed(keys), _POOL_SIZE // 4))
        for column in values.T:
            order = np.lexsort((-values[:, 0], -column))
            _, firsts = np.unique(np.maximum.accumulate(values[order, 0]), return_index=True)
            keep.update(
                keys[place] for place in order[firsts[:: 1 + 4 * len(firsts) // _POOL_SIZE]]
            )
            keep.add(keys[order[firsts[-1]]])
        self.pool = {key: self.pool[key] for key in keys if key in keep}
