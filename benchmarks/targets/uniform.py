"""Uniform random location, where the LP bound is weak."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import smsc_mip as sm
from benchmarks.baselines import numpy_search
from benchmarks.targets.measure import Table, duration, factor, in_turns, proven, timed
from smsc_mip.instances.generators import uniform_benefits


def uniform(data: Path, quick: bool) -> Table:
    """Uniform location, 61 × 60, by the default call, against tree search in plain NumPy"""
    table, fast, opaque_done = Table(), True, True
    for k, seed in [(5, 0)] if quick else [(k, seed) for k in (5, 8) for seed in range(3)]:
        benefit = uniform_benefits(61, 60, seed)
        calls = partial(numpy_search, benefit, k), partial(_structured, benefit, k)
        (baseline, chosen), (seconds, result) = in_turns(calls, turns=21 if k == 5 else 3)
        optimum = _served(benefit, chosen)
        fast &= proven(result, optimum, f"k = {k}, seed {seed}") and 15 * seconds <= baseline
        cells = {"k": k, "Seed": seed, "NumPy": duration(baseline), "Ours": duration(seconds)}
        cells |= {"Oracle": result.oracle, "Faster by": factor(baseline / seconds)}
        if k == 5:
            seconds, result = timed(partial(opaque, benefit, k, time_limit=60))
            opaque_done &= proven(result, optimum, f"the SetFunction, seed {seed}")
            cells["Ours, as a SetFunction"] = duration(seconds, result)
        table.add(cells)
    table.judge("each is at least 15 times faster", fast)
    table.judge("as a SetFunction, k = 5 is proven within 60 s", opaque_done)
    return table


def _structured(benefit: np.ndarray, k: int) -> sm.Result:
    return sm.maximize(sm.FacilityLocation(benefit), k)


def opaque(benefit: np.ndarray, k: int, **options: Any) -> sm.Result:
    f = sm.SetFunction(partial(_served, benefit), range(benefit.shape[1]))
    return sm.maximize(f, k, **options)


def _served(benefit: np.ndarray, chosen: Iterable[int]) -> float:
    return benefit[:, list(chosen)].max(axis=1, initial=0.0).sum()
