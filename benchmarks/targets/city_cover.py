"""The direct method on a p-median problem of 1,304 points with a covering constraint."""

from pathlib import Path

from benchmarks.targets.measure import Table, duration, factor, require, require_equal
from benchmarks.targets.release import before_and_now
from smsc_mip.instances.tsplib import read_points

_COST = 1_508_696
_SOLVE = """
import numpy as np
from scipy.spatial.distance import cdist
costs, rng = np.floor(cdist(job, job)), np.random.default_rng(3)
weights = rng.integers(0, 100, len(job)) * (rng.random(len(job)) < 0.3)
def solve(k):
    f, g = sm.FacilityLocation.from_costs(costs), sm.Coverage(costs <= 1000, weights)
    return sm.solve(f, g, k, beta=0.95, eps=0, method="direct", time_limit=120)
sm.maximize(sm.FacilityLocation(rng.random((60, 60))), 8, oracle="search")
solve(5)  # these two compile and import what the timed call needs
start = time.perf_counter()
result = solve(20)
answer = {"seconds": time.perf_counter() - start, "cost": result.cost, "status": result.status}
"""


def city_cover(data: Path, quick: bool) -> Table:
    """rl1304 at k = 20 with a cover at β = 0.95, by the direct method, beside release 0.1"""
    before, now = before_and_now(_SOLVE, read_points(data / "tsplib/rl1304.tsp")[1].tolist())
    table = Table()
    for name, run in ("release 0.1", before), ("now", now):
        require(run["status"] == "optimal", f"{name} ended as {run['status']}")
        require_equal(run["cost"], _COST, name)
        table.add({"Version": name, "Cost": f"{_COST:,}", "Proven in": duration(run["seconds"])})
    ratio = before["seconds"] / now["seconds"]
    table.judge(f"at least 3 times as fast as release 0.1 ({factor(ratio)})", ratio >= 3)
    return table
