"""SMSC with a cover whose optimum cannot be proven in the time limit."""

from functools import partial
from pathlib import Path

import smsc_mip as sm
from benchmarks.targets.measure import Table, duration, once, require
from smsc_mip.instances import generators

_BETA = 0.98  # a random set has some 95% of a uniform location's optimum, so this much binds
_EPS = 1e-4  # at the default of 0.01, the bisection would not need OPT_g so closely


def anytime(data: Path | None, quick: bool) -> Table:
    """SMSC under a time limit, with a g that cannot be proven in it, against greedy's sets"""
    limit, k = 3 if quick else 20, 20
    hard = generators.random_location(400, 200, seed=1)
    objectives = {
        "planar location": generators.planar_location(1000, 200),
        "covering": generators.disc_coverage(5000, 200),
        "uniform location": generators.random_location(400, 200, seed=2),
    }
    table, beaten = Table(), []
    for name, f in list(objectives.items())[: 1 if quick else None]:
        for_g = sm.maximize(hard, k, oracle="greedy").selected
        greedy = [for_g, sm.solve(f, hard, k, _BETA, oracle="greedy").selected]
        for method in ("direct", "bisection", "frontier"):
            seconds, (result, sets) = once(partial(_solve, method, f, hard, k, limit))
            require(result.cover_best < result.cover_bound, f"{name}: OPT_g was proven")
            # Greedy's sets count where they reach the threshold that ours is held to.
            rival = max(f(own) for own in greedy if own == for_g or hard(own) >= _floor(result))
            beaten.append(result.value > rival and result.cover_value >= _floor(result))
            table.add(
                {
                    "f": name,
                    "Call": method,
                    "Time": duration(seconds),
                    "Sets": sets,
                    "Greedy's f": f"{rival:,.6g}",
                    "Our f": f"{result.value:,.6g}",
                    "Bound on f": f"{result.bound:,.6g}",
                    "g ÷ best g seen": f"{result.cover_value / result.cover_best:.4f}",
                    "g ÷ bound on OPT_g": f"{result.cover_value / result.cover_bound:.4f}",
                }
            )
    table.judge(f"each call beats greedy's set at β = {_BETA}, within {limit} s", all(beaten))
    return table


def _solve(method, f, g, k, limit):
    """The best set at β, and how many sets the call returned."""
    if method != "frontier":
        return sm.solve(f, g, k, _BETA, _EPS, method, time_limit=limit), 1
    curve = sm.frontier(f, g, k, time_limit=limit)
    sets = (*curve.points, *curve.unproven)
    return next(own for own in sets if own.cover_value >= _floor(own)), len(sets)


def _floor(result):
    return _BETA * result.cover_best * (1 - 1e-12)
