"""Maximal covering of 2,713 points in Manhattan."""

from functools import partial
from pathlib import Path

import numpy as np
from scipy import sparse

import smsc_mip as sm
from benchmarks.baselines import covering_mip
from benchmarks.targets.measure import Table, duration, factor, once, proven, require_equal, timed
from smsc_mip.instances.mclp import read_mclp

PUBLISHED = {50: 1_153_640, 60: 1_288_174}  # Máximo, Cordeau and Nascimento, 2023


def manhattan(data: Path, quick: bool) -> Table:
    """Manhattan by the default call, against the plain covering MIP on HiGHS"""
    incidence, demand = read_mclp(data / "mclp/NewYork.txt")
    table = Table()
    for p in [3] if quick else PUBLISHED:
        baseline, chosen = once(partial(covering_mip, incidence, demand, p))
        optimum = demand[incidence[:, chosen].sum(axis=1) > 0].sum()
        if p in PUBLISHED:
            require_equal(optimum, PUBLISHED[p], f"the baseline at p = {p}")
        seconds, result = timed(partial(_cover, incidence, demand, p))
        cells = {"p": p, "Optimum": f"{optimum:,.0f}", "Baseline": duration(baseline)}
        cells |= {"Ours": duration(seconds, result), "Oracle": result.oracle}
        table.add(cells | {"Faster by": factor(baseline / seconds)})
        met = proven(result, optimum, f"p = {p}") and seconds <= baseline
        table.judge(f"p = {p} is proven no slower than by the baseline", met)
    return table


def _cover(incidence: sparse.sparray, demand: np.ndarray, p: int) -> sm.Result:
    return sm.maximize(sm.Coverage(incidence, demand), p, time_limit=120)
