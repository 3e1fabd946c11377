"""Saturate (Krause, McMahan, Guestrin and Gupta 2008), held to k items: greedy for max-min.

For a level c, greedy maximises the sum of the functions, each capped at c. That sum is full only
where every function reaches c, so a bisection on c finds a good set, and a greedy bound short of
full proves c out of reach. No ratio is promised: unless P = NP, no quick method has one.
"""

import math

import numpy as np

from smsc_mip.core.worst_off import WorstOffState
from smsc_mip.oracles.greedy import Greedy
from smsc_mip.oracles.heuristics import start_greedily
from smsc_mip.structures import Outer, Sum
from smsc_mip.structures.curves import cap_curve
from smsc_mip.tolerances import VIOLATION

_LEAST_LEVEL = 1e-3  # of the highest, until some set is worth anything


def saturate(state: WorstOffState, levels: int) -> None:
    """Offer greedy's sets for each function alone, and then for so many levels."""
    problem, count = state.problem, len(state.problem.functions)
    for index in range(count):
        start_greedily(problem, index)
    state.recall()
    high, tried = state.bound, 0.0
    for _ in range(levels):
        low = max(state.value, tried)
        if state.done or not 0 < high > low:
            return
        level = math.sqrt(high) * math.sqrt(low or high * _LEAST_LEVEL**2)
        capped = Sum([(1.0, Outer(f, cap_curve(level))) for f in problem.functions])
        for per_cost in (False, True)[: 1 + (problem.feasible.k is None)]:
            greedy = Greedy(capped, problem.feasible, per_cost, batch=64)
            greedy.run()
            state.offer(greedy.chosen)
            if greedy.bound < count * level * (1 - VIOLATION):
                state.tighten(max(state.value, float(np.nextafter(level, 0))))
        high, tried = (high, level) if state.value >= level else (level, tried)
        state.note("greedy")
