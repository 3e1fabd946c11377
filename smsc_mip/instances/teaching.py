"""Small generated problems, each made to show one thing."""

import numpy as np
import pandas as pd

from smsc_mip.arguments import number, whole
from smsc_mip.errors import InputError
from smsc_mip.instances.instance import Instance
from smsc_mip.objectives import Coverage, Modular

__all__ = ["greedy_trap", "near_miss", "observation_3", "town"]


def observation_3(beta: float = 0.5) -> Instance:
    """Build a problem whose best set maximises no weighted sum f + λg with λ ≥ 0.

    This is the paper's Observation 3. The best of its three items is "balanced".

    Args:
        beta: The share of its own optimum that g must reach, above 0 and below 0.75.

    Returns:
        The problem, with its `f`, `g`, `k` and `beta`.

    Raises:
        InputError: `beta` is out of that range.

    Examples:
        >>> from smsc_mip.instances.teaching import observation_3
        >>> case = observation_3()
        >>> sm.solve(case.f, case.g, case.k, case.beta, method="direct").selected
        ('balanced',)
        >>> sm.solve(case.f, case.g, case.k, case.beta, method="lagrangian").selected
        ('all g',)
    """
    if not 0 < number(beta, "beta") < 0.75:
        raise InputError(f"Observation 3 needs beta above 0 and below 0.75, not {beta:g}")
    f = Modular({"balanced": 1, "all g": 0, "all f": 32})
    g = Modular({"balanced": 15, "all g": 15 / beta, "all f": 0})
    return Instance(f, g, k=1, beta=beta)


def greedy_trap(k: int) -> Coverage:
    """Build a coverage objective on which greedy does about as badly as it ever can.

    Greedy gets about 1 − (1 − 1/k)^k of the optimum, which tends to 1 − 1/e. The k columns of a
    unit square cover it all. Each of k rows holds a shade more than 1/k of what the rows above it
    leave. So greedy prefers it to a column, and never covers the last strip.

    Args:
        k: How many items are to be chosen, which is at least 2.

    Returns:
        The objective, whose items are the k columns and the k rows.

    Raises:
        InputError: `k` is not a whole number of at least 2.

    Examples:
        >>> from smsc_mip.instances.teaching import greedy_trap
        >>> f = greedy_trap(2)
        >>> [round(sm.maximize(f, k=2, oracle=name).value, 2) for name in ("greedy", "auto")]
        [0.75, 1.0]
    """
    k = whole(k, "k", 2)
    left = (1 - (1 + 1e-6) / k) ** np.arange(k + 1)
    heights = left - np.append(left[1:], 0)
    areas = {(row, column): heights[row] / k for row in range(k + 1) for column in range(k)}
    columns = {f"column {j + 1}": [(row, j) for row in range(k + 1)] for j in range(k)}
    rows = {f"row {i + 1}": [(i, column) for column in range(k)] for i in range(k)}
    return Coverage(columns | rows, areas)


def near_miss(eps: float = 0.01) -> Instance:
    """Build a problem on which the bisection ends just short of the constraint.

    The item "tempting" has twice the f of the true optimum, "safe". It lacks only the share eps of
    the g required, which the bisection forgives.

    Args:
        eps: The bisection misses when it is run with this eps, which is above 0 and below 0.25.

    Returns:
        The problem, with its `f`, `g`, `k` and `beta`.

    Raises:
        InputError: `eps` is out of that range.

    Examples:
        >>> from smsc_mip.instances.teaching import near_miss
        >>> case = near_miss(eps=0.01)
        >>> result = sm.solve(case.f, case.g, case.k, case.beta, eps=0.01)
        >>> result.selected, result.cover_met
        (('tempting',), False)
    """
    if not 0 < number(eps, "eps") < 0.25:
        raise InputError(f"a near miss needs eps above 0 and below 0.25, not {eps:g}")
    f = Modular({"safe": 50, "tempting": 100})
    g = Modular({"safe": 100, "tempting": 50 * (1 - eps)})
    return Instance(f, g, k=1, beta=0.5)


def town(seed: int = 4) -> Instance:
    """Build the problem of opening 5 clinics among 40 sites in a made-up town.

    A clinic serves the blocks within 2 km. f counts the residents served. g counts the elderly
    among them, who are a larger share towards the outskirts, where fewer people live.

    Args:
        seed: The seed from which the town is drawn.

    Returns:
        The problem, with its `f`, `g`, `k` and `beta`, and the coordinates in `sites`.

    Raises:
        InputError: The seed is negative or not whole.

    Examples:
        >>> from smsc_mip.instances.teaching import town
        >>> case = town()
        >>> len(case.f.items), case.k, case.beta
        (40, 5, 0.88)
    """
    random = np.random.default_rng(whole(seed, "seed"))
    blocks = random.uniform(0, 10, (150, 2))
    names = [f"s{number:02}" for number in range(1, 41)]
    sites = pd.DataFrame(random.uniform(0.5, 9.5, (40, 2)), index=names, columns=["x", "y"])
    urban = np.exp(-((blocks - (3.5, 4)) ** 2).sum(axis=1) / 16)
    residents = np.ceil((60 + 400 * urban) * random.uniform(0.3, 1.7, len(blocks)))
    elderly = np.ceil(residents * (0.02 + 0.5 * (1 - urban) ** 4))
    f, g = (
        Coverage.from_points(blocks, sites, people, radius=2) for people in (residents, elderly)
    )
    return Instance(f, g, k=5, beta=0.88, sites=sites)
