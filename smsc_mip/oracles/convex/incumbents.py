"""Good sets for the convex search: swaps from rounded relaxations, and from shaken incumbents."""

import numpy as np

from smsc_mip.arrays import Floats, Indices, indicator
from smsc_mip.core.state import SolveState
from smsc_mip.oracles.heuristics import climb

_SHAKEN = 4  # items of the incumbent that a restart replaces, at most
_SWAP_WORK, _ITEM_WORK, _PAIR_WORK = 2e-4, 1.5e-5, 2e-8  # of one round of swaps


class Incumbents:
    def __init__(self, state: SolveState) -> None:
        self.state, self.work, self._tries = state, 0.0, 0
        self._seen: set[int] = set()

    def seek(self, x: Floats) -> None:
        """Climb from a set near x or, every other time, near the incumbent."""
        state, rng = self.state, self.state.problem.run.rng
        self._tries += 1
        if state.best is None or self._tries % 2:
            merit = x + (self._tries > 1) * rng.random() * rng.random(len(x))
            size = round(x.sum())
        else:
            merit, size = indicator(state.best, len(x)) + rng.random(len(x)), len(state.best)
            merit[rng.choice(state.best, rng.integers(2, _SHAKEN + 1))] = -1.0
        subproblem = state.subproblem
        climb(
            state.problem,
            self._rounded(merit, size),
            lambda values: (subproblem.shortfall(values), subproblem.score(values)),
            self._visit,
            subproblem.involved,
        )

    def _visit(self, chosen: Indices) -> bool:
        """From a set that was seen before, the swaps would be the same again."""
        self.work += _SWAP_WORK + len(chosen) * (
            _ITEM_WORK + _PAIR_WORK * self.state.problem.feasible.n
        )
        if (key := hash(tuple(chosen.tolist()))) in self._seen:
            return True
        self._seen.add(key)
        self.state.offer(chosen)
        return self.state.done

    def _rounded(self, merit: Floats, size: int) -> Indices:
        """The items of most merit. Where budgets set the size, as many as they allow."""
        feasible = self.state.problem.feasible
        chosen, left = feasible.include, feasible.free[np.argsort(-merit[feasible.free])]
        if not feasible.constrained:
            return np.append(chosen, left[: size - len(chosen)])
        while len(chosen) < feasible.most and len(left):
            if (
                not (addable := feasible.addable(chosen, left)).any()
                and len(chosen) >= feasible.least
            ):
                break
            place = addable.argmax()
            chosen, left = np.append(chosen, left[place]), np.delete(left, place)
            self.work += 2 * _ITEM_WORK
        return chosen
