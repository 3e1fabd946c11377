"""Two threads against one, on long searches of several kinds."""

import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path
from statistics import geometric_mean

import numpy as np

import smsc_mip as sm
from benchmarks.targets.log_det import smooth_kernel
from benchmarks.targets.measure import Table, duration, factor, once, proven, require
from smsc_mip.instances import generators

_LONG, _QUICK, _LIMIT = 5.0, 0.5, 120
_SIZES = 40  # A case that stays quick over this many sizes needs a harder instance.


def threads(data: Path, quick: bool) -> Table:
    """The default call with two threads and with one, at the first size that takes over 5 s"""
    table, ratios = Table(), []
    for name, call, size in islice(_cases(), 1 if quick else None):
        size, least = size - quick, _QUICK if quick else _LONG
        # A long run is made twice, since the first may have had to compile or import something.
        first = size
        while _clocked(call, size, 1)[0] < least or (again := _clocked(call, size, 1))[0] < least:
            size += 1
            require(size - first < _SIZES, f"{name.format(size)}: no size so far takes {least} s")
        (alone, _, one), (shared, busy, two) = again, _clocked(call, size, 2)
        if one.status == "optimal":
            proven(two, one.value, f"{name} with two threads")
            ratios.append(alone / shared)
        table.add(
            {
                "Case": name.format(size),
                "One thread": duration(alone, one),
                "Two threads": duration(shared, two),
                "Faster by": factor(alone / shared),
                "Cores kept busy": f"{busy / shared:.2f}",
                "Nodes, two ÷ one": factor(two.nodes / one.nodes),
            }
        )
    mean = geometric_mean(ratios)
    table.judge(f"at least 1.5 times faster in geometric mean ({factor(mean)})", mean >= 1.5)
    return table


def _clocked(call, size, count):
    """Seconds, seconds of processor time, and the result."""
    start = time.process_time()
    seconds, result = once(partial(call, size, threads=count, time_limit=_LIMIT))
    return seconds, time.process_time() - start, result


def _cases() -> Iterator[tuple[str, Callable[..., sm.Result], int]]:
    """Each with a call that takes a size, and a size that takes a few seconds."""
    rng = np.random.default_rng(0)
    large = generators.random_location(300, 150)
    yield "uniform location, k = {}", partial(sm.maximize, large), 5
    planar = generators.planar_location(5000, 1000)
    yield "planar location, k = {}", partial(sm.maximize, planar), 10
    discs = generators.disc_coverage(2000, 500)
    yield "discs, k = {}", partial(sm.maximize, discs), 20
    coverage = generators.random_coverage(1000, 150, density=0.1)
    yield "coverage, k = {}", partial(sm.maximize, coverage), 8
    chances = sm.ProbabilisticCoverage(rng.random((300, 100)) * (rng.random((300, 100)) < 0.25))
    yield "probabilistic coverage, k = {}", partial(sm.maximize, chances), 6
    entropy = sm.Entropy(rng.integers(2, size=(200, 45)))
    yield "entropy, k = {}", partial(sm.maximize, entropy), 6
    similarity = rng.random((90, 90))
    cut = sm.GraphCut(similarity + similarity.T)
    yield "graph cut, k = {}", partial(sm.maximize, cut), 16
    uniform, other = generators.random_location(200, 100), generators.random_location(200, 100, 1)
    direct = partial(sm.solve, uniform, other, beta=0.99, eps=0.0, method="direct")
    yield "uniform location with a cover, k = {}", direct, 5
    prices = rng.uniform(0.8, 1.2, 100)

    def within(budget: int, **options: object) -> sm.Result:
        return sm.maximize(uniform, constraints=[sm.Budget(prices, budget)], **options)

    yield "uniform location, budget {}", within, 12
    yield "log-determinant, k = {}", partial(sm.maximize, smooth_kernel()), 10
