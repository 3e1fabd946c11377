"""Covering up to a million weighted clients with 100 discs."""

from functools import partial
from pathlib import Path
from statistics import median

import numpy as np

import smsc_mip as sm
from benchmarks.targets.measure import Table, duration, factor, megabytes, proven, require
from smsc_mip.bench.isolation import run_isolated
from smsc_mip.bench.warm_up import warm_up

#: For each number of clients: the radius, k and the optimum.
_CASES = {100_000: (5.5, 10, 4_428_625), 1_000_000: (4.25, 15, 41_847_703)}
_REPEATS = 3


def discs(data: Path, quick: bool) -> Table:
    """Coverage built from points and proven by the default call, each time in a fresh process"""
    table, times = Table(), []
    for clients, (radius, k, optimum) in _CASES.items():
        prepare = partial(_prepared, clients, radius, k)
        runs = [
            run_isolated(prepare, seconds=180, megabytes=8192)
            for _ in range(1 if quick else _REPEATS)
        ]
        for run in runs:
            require(not run.failure, f"{clients:,} clients: {run.message}")
        solved = all(proven(run.answer, optimum, f"{clients:,} clients") for run in runs)
        times.append(median(run.seconds for run in runs))
        peak = max(run.peak_mb for run in runs)
        cells = {"Clients": f"{clients:,}", "k": k, "Optimum": f"{optimum:,}"}
        cells |= {"Built and proven": duration(times[-1], runs[0].answer)}
        cells |= {"Of that, solving": duration(median(run.answer.seconds for run in runs))}
        table.add(cells | {"Peak memory": megabytes(peak)})
    ratio = times[1] / times[0]
    table.judge(f"ten times the clients take at most 12× as long ({factor(ratio)})", ratio <= 12)
    table.judge(
        "a million are proven within 10 s and 2 GB", solved and times[1] <= 10 and peak <= 2048
    )
    return table


def _prepared(clients: int, radius: float, k: int):
    rng = np.random.default_rng(5)
    points, sites = 30 * rng.random((clients, 2)), 30 * rng.random((100, 2))
    weights = rng.integers(1, 101, clients)
    warm_up("auto")
    sm.Coverage.from_points(sites, radius=radius)  # loads SciPy's distances before the clock starts
    return lambda: sm.maximize(
        sm.Coverage.from_points(points, sites, weights, radius=radius), k, time_limit=120
    )
