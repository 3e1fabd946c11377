"""OR-Library's p-median instances, with their published optima."""

from functools import partial
from pathlib import Path
from statistics import geometric_mean

import numpy as np
import pandas as pd

import smsc_mip as sm
from benchmarks.baselines import assignment_mip
from benchmarks.targets.measure import (
    Table,
    default_run,
    duration,
    factor,
    megabytes,
    once,
    require,
    require_equal,
    run_cells,
    timed,
)
from smsc_mip.instances.orlib import read_optima, read_pmedian


def pmed(data: Path, quick: bool) -> Table:
    """All 40 p-median instances by the default call, each in a fresh process"""
    table, runs = Table(), []
    for number in range(1, 3 if quick else 41):
        path = data / f"orlib-pmed/pmed{number}.txt"
        runs.append(run := default_run(path, time_limit=120, memory_limit=2048))
        n, _, p = path.read_text().split()[:3]
        cells = {"Instance": run.instance, "n": n, "p": p, "Optimum": f"{run.published_cost:.0f}"}
        table.add(cells | run_cells(run))
    done = sum(run.solved and run.cost == run.published_cost for run in runs)
    seconds, peak = pd.DataFrame(runs)[["seconds", "peak_mb"]].max()
    table.judge(
        f"each is proven within 120 s and 2 GB ({done} of {len(runs)}; "
        f"at most {duration(seconds)} and {megabytes(peak)})",
        done == len(runs),
    )
    return table


def pmed_baseline(data: Path, quick: bool) -> Table:
    """pmed1 to pmed15 by the default call, against the assignment MIP in Pyomo"""
    optima = read_optima(data / "orlib-pmed/pmedopt.txt")
    table, ratios = Table(), []
    for name in [f"pmed{number}" for number in range(1, 2 if quick else 16)]:
        cost, p = read_pmedian(data / f"orlib-pmed/{name}.txt")
        baseline, chosen = once(partial(assignment_mip, cost, p))
        require_equal(cost[:, chosen].min(axis=1).sum(), optima[name], f"the baseline on {name}")
        seconds, result = timed(partial(_from_costs, cost, p))
        require(result.status == "optimal", f"{name} ended as {result.status}")
        require_equal(result.cost, optima[name], name)
        ratios.append(baseline / seconds)
        cells = {"Instance": name, "Baseline": duration(baseline), "Ours": duration(seconds)}
        table.add(cells | {"Faster by": factor(ratios[-1])})
    mean = geometric_mean(ratios)
    table.judge(f"at least 30 times faster in geometric mean ({factor(mean)})", mean >= 30)
    return table


def _from_costs(cost: np.ndarray, p: int) -> sm.Result:
    return sm.maximize(sm.FacilityLocation.from_costs(cost), p)
