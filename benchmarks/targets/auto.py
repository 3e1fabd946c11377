"""Does `oracle="auto"` pick well, whichever regime a problem is in?"""

from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec
from itertools import islice, product
from pathlib import Path

import numpy as np

import smsc_mip as sm
from benchmarks.targets.covering import PUBLISHED
from benchmarks.targets.measure import Table, duration, factor, proven, timed
from benchmarks.targets.uniform import opaque
from smsc_mip.bench.warm_up import warm_up
from smsc_mip.instances import generators
from smsc_mip.instances.instance import Instance
from smsc_mip.instances.mclp import load_mclp
from smsc_mip.instances.movies import load_movies
from smsc_mip.instances.orlib import load_pmedian
from smsc_mip.instances.sensors import load_sensors

_NAMED = ("highs", "search", *(["scip"] if find_spec("pyscipopt") else []))
_LIMIT = 120
_ALLOWANCE = 0.02  # seconds


def auto(data: Path, quick: bool) -> Table:
    """auto against the named oracles, each cut off at auto's time, or else at 0.1 s"""
    table, worst = Table(), 0.0
    for oracle in _NAMED:
        warm_up(oracle)
    for name, call in islice(_cases(data), 3 if quick else None):
        seconds, result = timed(partial(call, oracle="auto", time_limit=_LIMIT))
        cells = {"Instance": name, "auto": duration(seconds, result), "It picked": result.oracle}
        results, finishes = {"auto": result}, []
        for oracle in _NAMED:
            limit = min(_LIMIT, max(0.1, seconds))
            spent, results[oracle] = timed(partial(call, oracle=oracle, time_limit=limit))
            cells[oracle] = duration(spent, results[oracle])
            if results[oracle].status == "optimal":
                finishes.append(spent)
        for optimum in [r.value for r in results.values() if r.status == "optimal"]:
            for oracle, other in results.items():
                proven(other, optimum, f"{oracle} on {name}")
        if finishes:
            ratio = seconds / min(finishes) if result.status == "optimal" else float("inf")
            cells["auto ÷ best"] = factor(ratio)
            worst = max(worst, ratio * (1 - _ALLOWANCE / seconds))
        else:
            cells["auto ÷ best"] = "under 1×" if result.status == "optimal" else "none finished"
        table.add(cells)
    target = f"less 20 ms, auto takes at most twice the best (worst {factor(worst)})"
    table.judge(target, worst <= 2)
    return table


def _cases(data: Path) -> Iterator[tuple[str, partial]]:
    """The instances of the other measurements, and generated ones between their regimes."""

    def case(name: str, f: sm.Objective, k: int) -> tuple[str, partial]:
        return f"{name}, k = {k}", partial(sm.maximize, f, k)

    def direct(name: str, problem: Instance, beta: float) -> tuple[str, partial]:
        call = partial(sm.solve, problem.f, problem.g, problem.k, beta, 0.0, "direct")
        return f"{name}, direct at β = {beta}", call

    movies = load_movies(data / "movielens")
    yield case("movies", movies.f, movies.k)
    yield direct("movies", movies, 0.5)
    for clients, items, k in ((61, 60, 5), (61, 60, 8), (61, 60, 12), (150, 100, 6), (500, 200, 4)):
        yield case(f"uniform {clients} × {items}", generators.random_location(clients, items), k)
    benefit = generators.uniform_benefits(61, 60)
    yield "uniform 61 × 60 as a SetFunction, k = 5", partial(opaque, benefit, 5)
    yield case("planar 1,000 × 300", generators.planar_location(1000, 300), 20)
    yield case("influence, 500 nodes", generators.random_influence(500), 10)
    yield case("coverage 300 × 100", generators.random_coverage(300, 100), 12)
    yield case("coverage 1,000 × 150", generators.random_coverage(1000, 150, density=0.1), 6)
    rng = np.random.default_rng(0)
    points, sites, weights = (
        rng.random((1000, 2)),
        rng.random((300, 2)),
        rng.lognormal(0, 1.5, 1000),
    )
    weighted = sm.FacilityLocation.from_points(points, sites, weights)
    yield case("weighted planar 1,000 × 300", weighted, 30)
    budget = sm.Budget(rng.integers(1, 20, 300), 90)
    yield (
        "weighted planar 1,000 × 300, a budget",
        partial(sm.maximize, weighted, constraints=[budget]),
    )
    yield case("uniform 200 × 100", generators.random_location(200, 100), 20)
    yield case("planar 1,000 × 1,000", generators.planar_location(1000, 1000), 100)
    yield case("coverage 300 × 100", generators.random_coverage(300, 100), 30)
    yield case("planar 2,000 × 500", generators.planar_location(2000, 500), 50)
    yield case("planar 5,000 × 1,000", generators.planar_location(5000, 1000), 10)
    for clients, items, radius, k in (
        (2000, 500, 0.12, 20),
        (2000, 800, 0.09, 30),
        (3000, 800, 0.07, 42),
    ):
        discs = generators.disc_coverage(clients, items, radius=radius)
        yield case(f"discs {clients:,} × {items}", discs, k)
    for generator in (generators.logit, generators.detection):
        yield case(generator.__name__, generator(5)[0], 10)
    for width, beta in product((2, 3), (0.3, 0.7, 0.9)):
        yield direct(f"sensors, {width} °C", load_sensors(data / "intel-lab", width), beta)
    for number in range(1, 41):
        yield case(f"pmed{number}", *load_pmedian(data / f"orlib-pmed/pmed{number}.txt"))
    for p in (30, 40, 42, *PUBLISHED):
        yield case("Manhattan", load_mclp(data / "mclp/NewYork.txt"), p)
