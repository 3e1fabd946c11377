"""ICG-style batches: more cuts per round, from sets drawn around the master's solution."""

import numpy as np

from smsc_mip.arrays import Floats, Indices, indices
from smsc_mip.core.program import Rows
from smsc_mip.core.state import SolveState
from smsc_mip.formulations.master import Master

BATCH = 10


def mixed(solution: Indices, other: Indices, counts: Floats, rng: np.random.Generator) -> Indices:
    """A set of the solution's size from the items of two sets, favouring those with high counts."""
    pool = np.union1d(solution, other)
    draws = rng.random(len(pool)) * counts[pool]
    return np.sort(pool[np.argsort(-draws)[: len(solution)]])


class Sampler:
    """Mixes the solution with a set whose cut is tight there, favouring items that recur."""

    def __init__(self, master: Master) -> None:
        self._master = master
        self._made: dict[tuple[int, ...], Rows] = {}
        self._counts = np.ones(master.n)

    def cuts(self, state: SolveState, z: Floats) -> Rows:
        rng, solution = state.problem.run.rng, self._master.rounded(z)
        tight = [
            indices(key)
            for key, rows in self._made.items()
            if (rows.matrix @ z > rows.upper - 1e-6).any()
        ] or list(state.problem.greedy.values())
        self._record(state, solution)
        batch = []
        for _ in range(BATCH):
            chosen = mixed(solution, tight[rng.integers(len(tight))], self._counts, rng)
            if tuple(chosen.tolist()) not in self._made:
                batch.append(self._record(state, chosen))
        return Rows.stack(batch, len(z))

    def _record(self, state: SolveState, chosen: Indices) -> Rows:
        state.offer(chosen)
        self._counts[chosen] += 1
        rows = self._made[tuple(chosen.tolist())] = self._master.cuts_at(
            chosen, state.subproblem.involved
        )
        return rows
