"""The functions and feasible set of one call, and all that the call has learnt about them."""

import math
from collections.abc import Callable, Sequence
from itertools import islice

import numpy as np

from smsc_mip.arrays import Floats, Indices, indices
from smsc_mip.core.audit import Key
from smsc_mip.core.audited import audited, review
from smsc_mip.core.costs import CostModel
from smsc_mip.core.counted import Counted
from smsc_mip.core.feasible_set import FeasibleSet
from smsc_mip.core.run import Run
from smsc_mip.core.subproblem import Subproblem
from smsc_mip.labels import Labels
from smsc_mip.structures import Structure, canonicalize
from smsc_mip.tolerances import ROUNDING

_POOL_SIZE = 5000


class CanonicalProblem:
    """Functions on the same items (f first, then the covers), shared by all subproblems."""

    def __init__(
        self, items: Labels, functions: Sequence[Structure], feasible: FeasibleSet, run: Run
    ) -> None:
        self.items, self.feasible, self.run = items, feasible, run
        #: The functions as they were written, which give the values in results.
        self.declared = [audited(function, run) for function in functions]
        with run.patiently():
            self.costs = [CostModel.of(function, feasible.least) for function in self.declared]
        #: What the oracles maximise: the canonical forms, with huge costs scaled or truncated.
        self.functions = [
            Counted(costs.truncate(math.inf) if costs and costs.unit > 1 else canonicalize(f), run)
            for f, costs in zip(self.declared, self.costs, strict=True)
        ]
        #: Proven upper bounds on each function over the allowed sets.
        self.ceilings: Floats = np.full(len(functions), math.inf)
        #: The allowed sets evaluated so far, with each function's value.
        self.pool: dict[Key, Floats] = {}
        #: Greedy's set for each function that it has run on, even if cut short or not allowed.
        self.greedy: dict[int, Indices] = {}
        #: For each function, a value that every allowed set reaches unless it is worth nothing.
        self.least: Floats = np.zeros(len(functions))
        #: The caller's own first set. It is in the pool, and no answer is to be worse.
        self.start: Indices | None = None
        self._prepared = False
        self._reduce: Callable[[Structure], Structure] | None = None

    def prepare(self) -> None:
        """Take the first bounds, so that even a run stopped at once has some."""
        if not self._prepared:
            self._prepared = True
            with self.run.patiently():
                for index, function in enumerate(self.functions):
                    self.limit(index, function.ceiling())
                if self.start is not None:
                    self.evaluate(self.start)

    def limit(self, index: int, bound: float) -> None:
        self.ceilings[index] = min(self.ceilings[index], bound)

    def restrict(self, feasible: FeasibleSet, narrower: bool = False) -> None:
        """Turn to another feasible set on the same items, keeping what is known that still holds.

        `narrower` says that it allows no new set. A shallow copy can be restricted by itself.
        """
        self.feasible, self.greedy, self.start = feasible, {}, None
        self.pool = {key: own for key, own in self.pool.items() if feasible.allows(indices(key))}
        self.ceilings = self.ceilings.copy() if narrower else np.full(len(self.ceilings), math.inf)
        self.least = self.least.copy()
        self._prepared &= narrower

    def truncate(self, index: int, limit: float) -> None:
        """Give a function's costs another limit, and restate all that is known of it."""
        costs = self.costs[index]
        assert costs is not None
        before, truncated = costs.top, costs.truncate(limit)
        f = Counted(self._reduce(truncated) if self._reduce else truncated, self.run)
        self.functions[index], self.least[index] = f, 0.0
        self.greedy.pop(index, None)
        with self.run.patiently():
            self.ceilings[index] = min(costs.translated(self.ceilings[index], before), f.ceiling())
            for key, values in self.pool.items():
                values[index] = f.value(indices(key))

    def reduce_with(self, reduce: Callable[[Structure], Structure]) -> None:
        """Put each function, now and after any truncation, in a form that is quicker to solve.

        That form must have the same value on every allowed set.
        """
        self._reduce = reduce
        for index, function in enumerate(self.functions):
            if (reduced := reduce(function.inner)) is not function.inner:
                self.functions[index] = Counted(reduced, self.run)
                for key, values in self.pool.items():  # which may now be rounded another way
                    values[index] = reduced.value(indices(key))

    def in_users_terms(self, index: int, value: float) -> float:
        if (costs := self.costs[index]) is None:
            return value
        return (float(value) + (costs.full_top - costs.top)) * costs.unit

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
        self.run.evaluations += sum(function.counts for function in self.functions)
        return np.array([function.value(chosen) for function in self.functions])

    def seen(self) -> tuple[list[Key], Floats]:
        """The pool's sets, and a row of values for each."""
        values = np.array(list(self.pool.values())).reshape(-1, len(self.functions))
        return list(self.pool), values

    def known_items(self) -> Indices:
        """The items of every set on record, with repeats."""
        start = [] if self.start is None else [self.start]
        return indices(j for own in (*self.pool, *self.greedy.values(), *start) for j in own)

    def best_seen(self, subproblem: Subproblem) -> Indices | None:
        """The pool's best set that meets the floors; of several, the best on the last function."""
        keys, values = self.seen()
        scores = np.where(subproblem.shortfall(values) > 0, -math.inf, subproblem.score(values))
        if (best := scores.max(initial=-math.inf)) == -math.inf:
            return None
        tied = np.flatnonzero(scores >= best * (1 - ROUNDING / 4))
        return indices(keys[tied[values[tied, -1].argmax()]])

    def review(self) -> None:
        """Refuse to go on if the user's functions have shown themselves not to be submodular."""
        with self.run.patiently():
            for function in self.declared:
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
