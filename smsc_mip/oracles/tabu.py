"""Tabu search by swaps, for max-min.

Near its optimum several functions are almost tied, and a swap that lifts one lowers another. So
plain swaps soon stall, where a walk that takes the best swap even downhill goes on.
"""

import numpy as np

from smsc_mip.arrays import Indices
from smsc_mip.core.worst_off import WorstOffState
from smsc_mip.tolerances import ROUNDING

_PATIENCE = 30  # swaps in a row that find no better set than the walk has seen
_SELDOM, _FEW_NODES = 2, 10  # the next walk waits until the nodes, and a few more, have doubled
#: For how many swaps a dropped item stays out and a new one stays in. They vary, against cycles.
_OUT, _IN = (8, 9, 10, 11, 12), (2, 3, 4)


def walk_if_due(state: WorstOffState, chosen: Indices) -> None:
    """Walk from a set that a proof has come upon, ever more seldom as the proof goes on.

    A user's function is spared, since each swap would be a call of it.
    """
    leaves = [leaf for f in state.problem.functions for leaf in f.leaves()]
    due = state.nodes >= state.walk_due and all(leaf.proven for leaf in leaves)
    if due and state.problem.feasible.allows(chosen):
        state.walk_due = _SELDOM * (state.nodes + _FEW_NODES)
        _walk(state, chosen)


def _walk(state: WorstOffState, chosen: Indices) -> None:
    problem, feasible = state.problem, state.problem.feasible
    chosen, held_until, turn, last_gain = np.sort(chosen), np.zeros(feasible.n), 0, 0
    record = -np.inf
    while not state.done and (turn := turn + 1) <= last_gain + _PATIENCE:
        problem.run.check()
        swaps = [f.swaps(chosen, problem.run.check) for f in problem.functions]
        scores = state.subproblem.score(np.stack(swaps, axis=-1))
        held = held_until >= turn
        allowed = feasible.is_free[chosen, None] & feasible.is_free
        allowed &= ~(held[chosen, None] | held) | (scores >= state.target)
        allowed[:, chosen] = False
        for costs, slack in zip(feasible.costs, feasible.slack(chosen), strict=True):
            allowed &= costs - costs[chosen, None] <= slack
        if not allowed.any():
            return
        place, item = divmod(int(np.where(allowed, scores, -np.inf).argmax()), feasible.n)
        held_until[chosen[place]] = turn + _OUT[turn % len(_OUT)]
        held_until[item] = turn + _IN[turn % len(_IN)]
        chosen = np.sort(np.append(np.delete(chosen, place), item))
        if (score := scores[place, item]) > record * (1 + ROUNDING):
            record, last_gain = score, turn
            state.offer(chosen)
