"""The search oracle: exact or (1 − ε), for any objective."""

from collections.abc import Iterator

import numpy as np

from smsc_mip.core.hunt import Hunt
from smsc_mip.oracles.engine import Engine
from smsc_mip.oracles.heuristics import improve, warm_start
from smsc_mip.oracles.search.tree import FINISHED, PAUSED
from smsc_mip.oracles.search.walk import Walk

_SLICE = 0.01  # nominal seconds between looks at the clock
_DIVES = 40


class SearchEngine(Engine):
    name = "search"

    def work(self, hunt: Hunt) -> Iterator[float]:
        warm_start(hunt)
        yield from self.search(hunt)

    def search(self, hunt: Hunt) -> Iterator[float]:
        rules = self.problem.rules
        hunt.offer(rules.include)
        if not hunt.done and len(rules.include) == rules.most:
            hunt.exhausted()
        if hunt.done:
            return
        self.problem.run.solver_runs += 1
        walk = Walk(hunt)
        while not hunt.done:
            before = walk.work
            outcome = walk.advance(_SLICE if walk.compiled else _SLICE / 100)
            if outcome == FINISHED:
                hunt.exhausted()
            elif outcome == PAUSED:
                hunt.tighten(walk.open_bound())
            elif hunt.offer(walk.found(outcome)):
                improve(hunt, walk.found(outcome))
            hunt.note("search")
            yield walk.work - before

    def estimate(self, hunt: Hunt, enough: float) -> float:
        """Nominal seconds that the search would take. Sampling ends once it is over `enough`."""
        rules = self.problem.rules
        if len(rules.include) == rules.most:
            return 0.0
        walk, total = Walk(hunt), 0.0
        rng = np.random.default_rng(self.problem.run.seed)
        for _ in range(_DIVES):
            self.problem.run.check()
            total += walk.dive(rng) / _DIVES
            if total > enough:
                break
        return total
