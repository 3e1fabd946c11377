"""Explaining and reporting an answer for a million clients."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import smsc_mip as sm
from benchmarks.targets.measure import Table, duration, once, require, require_equal

_SITES, _K, _RADIUS, _SIDE = 100, 15, 4.25, 30
_MOST_BYTES = 5_000_000


def explain(data: Path, quick: bool) -> Table:
    """explain against building the objective, and the size of the report"""
    clients, rng = 100_000 if quick else 1_000_000, np.random.default_rng(5)
    here, there = _SIDE * rng.random((clients, 2)), _SIDE * rng.random((_SITES, 2))
    weights = rng.integers(1, 101, clients)
    builders = {
        "covering": partial(sm.Coverage.from_points, radius=_RADIUS),
        "p-median": sm.FacilityLocation.from_points,
        "p-median within a radius": partial(sm.FacilityLocation.from_points, radius=_RADIUS),
    }
    table = Table()
    for name, build in builders.items():
        sm.explain(build(here[:100], there), [0])  # imports are no part of either time
        building, f = once(partial(build, here, there, weights))
        result = sm.maximize(f, _K, oracle="greedy")
        explaining, plan = once(partial(sm.explain, f, result))
        require_equal(plan.clients["value"].sum(), result.value, f"{name}: the clients' rows")
        require_equal(plan.items["gain"].sum(), result.value, f"{name}: the gains")
        with tempfile.TemporaryDirectory() as folder:
            writing, _ = once(partial(plan.save_report, path := Path(folder) / "plan.html"))
            page = path.read_bytes()
        require(b"thinned" in page, f"{name}: the report does not say what it thinned")
        cells = {"Problem": name, "Clients": f"{clients:,}", "Building": duration(building)}
        cells |= {"explain": duration(explaining), "Report": duration(writing)}
        table.add(cells | {"Its size": f"{len(page) / 1e6:.2f} MB"})
        table.judge(f"{name}: explain takes less time than building", explaining < building)
        table.judge(f"{name}: the report is under 5 MB", len(page) < _MOST_BYTES)
    return table
