"""Is what a modeller composes as fast as a built-in objective?"""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

import smsc_mip as sm
from benchmarks.targets.measure import Table, duration, factor, in_turns, proven, require, timed
from smsc_mip.instances import generators
from smsc_mip.instances.mclp import read_mclp
from smsc_mip.instances.orlib import read_pmedian

_ALLOWANCE = 0.02  # seconds, beside a ratio
_OPTIMA = {generators.logit: 174.567205, generators.detection: 396.971137}  # for the seed 5


def compositions(data: Path, quick: bool) -> Table:
    """Each form's time over that of f alone, by the default call"""
    table, smooth = Table(), True
    for name, build, rows, k in _problems(data, quick):
        f = build(slice(None))
        optimum = sm.maximize(f, k).value
        extra = np.random.default_rng(0).random(len(f.items)) * 0.02 * optimum / k
        forms = {
            "2·f": (2 * f, 2 * optimum),
            "f + 5": (f + 5, optimum + 5),
            "Two halves": (build(slice(rows // 2)) + build(slice(rows // 2, None)), optimum),
            "Capped at 1.001 of the optimum": (f.capped(1.001 * optimum), optimum),
            "Plus a Modular of 1%": (f + sm.Modular(extra), None),
        }
        calls = [partial(sm.maximize, own, k) for own, _ in [(f, None), *forms.values()]]
        (alone, _), *others = in_turns(calls, turns=3)
        cells = {"Instance": f"{name}, k = {k}", "f": duration(alone)}
        for (form, (_, value)), (seconds, result) in zip(forms.items(), others, strict=True):
            require(proven(result, value or result.value, form), f"{form} is {result.status}")
            smooth &= seconds <= (2 if value else 3) * alone + _ALLOWANCE
            cells[form] = factor(seconds / alone)
        table.add(cells)
    table.judge("each takes at most twice f's time plus 20 ms, or with a Modular thrice", smooth)
    return table


def _problems(data: Path, quick: bool) -> Iterator[tuple]:
    """Each with a function that builds it for a slice of its clients."""
    benefit = generators.uniform_benefits(100, 100)
    yield (
        "uniform 100 × 100",
        lambda own: sm.FacilityLocation(benefit[own]),
        100,
        3 if quick else 10,
    )
    if not quick:
        cost, p = read_pmedian(data / "orlib-pmed/pmed36.txt")
        yield "pmed36", lambda own: sm.FacilityLocation.from_costs(cost[own]), len(cost), p
        covers, demand = read_mclp(data / "mclp/NewYork.txt")
        yield "Manhattan", lambda own: sm.Coverage(covers[own], demand[own]), len(demand), 50


def curves(data: Path, quick: bool) -> Table:
    """Logit and detection with k = 10, alone and under a covering at β = 0.95"""
    table, alone, covered = Table(), True, True
    for generator, seed in [(g, seed) for g in _OPTIMA for seed in ((5,) if quick else (5, 6, 7))]:
        (f, g), k = generator(seed), 2 if quick else 10
        seconds, result = timed(partial(sm.maximize, f, k, time_limit=5))
        known = _OPTIMA[generator] if seed == 5 and not quick else result.value
        alone &= proven(result, known, generator.__name__)
        cells = {"Instance": generator.__name__, "Seed": seed, "Alone": duration(seconds, result)}
        for method, eps in (("direct", 0.0), ("bisection", 0.01)):
            seconds, result = timed(partial(sm.solve, f, g, k, 0.95, eps, method, time_limit=30))
            covered &= result.status != "time_limit"
            cells[f"{method.capitalize()}, ε = {eps:g}"] = duration(seconds, result)
        table.add(cells)
    table.judge("each is proven within 5 s", alone)
    table.judge("under the cover, both methods end within 30 s", covered)
    return table
