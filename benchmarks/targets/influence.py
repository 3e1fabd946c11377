"""Influence on Wiki-Vote, beside release 0.1."""

from pathlib import Path

import numpy as np

import smsc_mip as sm
from benchmarks.targets.measure import Table, duration, factor, megabytes, once, require
from benchmarks.targets.release import before_and_now

_PROBABILITY, _K, _LIMIT = 0.05, 10, 30
_SETS = 50  # random sets whose values the two versions must share
#: Only Linux has the figure for the peak.
_BUILD = """
edges, probability, samples, sets = job
start = time.perf_counter()
f = sm.Influence(edges, probability, samples=samples)
seconds = time.perf_counter() - start
peak = int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) / 1024
values = [f(set(chosen)) for chosen in sets]
answer = {"seconds": seconds, "peak": peak, "values": values}
"""


def influence(data: Path, quick: bool) -> Table:
    """Wiki-Vote at probability 0.05: building beside release 0.1, and the gap for k = 10"""
    edges, samples = np.loadtxt(data / "graphs/Wiki-Vote.txt", dtype=int), 5 if quick else 100
    f = sm.Influence(edges, _PROBABILITY, samples=samples)
    seconds, result = once(lambda: sm.maximize(f, _K, time_limit=_LIMIT))
    sets = np.random.default_rng(0).choice(edges[:, 0], (_SETS, _K)).tolist()
    job = [edges.tolist(), _PROBABILITY, samples, [[*map(int, result.selected)], *sets]]
    before, now = before_and_now(_BUILD, job)
    same = np.allclose(now["values"], before["values"], rtol=1e-12, atol=0)
    require(same, "the values differ from those of release 0.1")

    table = Table()
    solved = {"Value": f"{result.value:.2f}", "Solved in": duration(seconds, result)}
    for name, run, more in ("release 0.1", before, {}), ("now", now, solved):
        cells = {"Version": name, "Samples": samples, "Built in": duration(run["seconds"])}
        table.add(cells | {"Peak memory": megabytes(run["peak"])} | more)
    faster, smaller = (before[name] / now[name] for name in ("seconds", "peak"))
    table.judge(f"building is at least 5× as fast ({factor(faster)})", faster >= 5)
    table.judge(f"release 0.1 needs at least 3× the memory ({factor(smaller)})", smaller >= 3)
    table.judge(f"the gap is at most 1% after {_LIMIT} s", result.gap <= 0.01)
    return table
