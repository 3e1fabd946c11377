"""Log-determinants: a smooth kernel, and two covariance matrices of maximum-entropy sampling."""

import math
from pathlib import Path
from statistics import geometric_mean

import numpy as np
import pandas as pd

import smsc_mip as sm
from benchmarks.targets.measure import Table, duration, once, require

_GAP_LIMIT, _PROOF_LIMIT, _QUICK_LIMIT = 30, 120, 5
_PUBLISHED_DIGITS = 1e-5


def log_det(data: Path, quick: bool) -> Table:
    """Log-determinants: the gap on 100 and 124 items, and proofs on 63 items for every k"""
    known = pd.read_csv(data / "mesp/best_known.csv").set_index(["n", "k"]).logdet
    table, limit = Table(), _QUICK_LIMIT if quick else _GAP_LIMIT

    gaps = []
    for k in (20,) if quick else (20, 40):
        seconds, result = once(lambda k=k: sm.maximize(smooth_kernel(), k, time_limit=limit))
        gaps.append(result.gap)
        table.add(_cells(f"kernel, k = {k}", seconds, result, result.value))
    table.judge(f"the kernel's gap is at most 2% after {limit} s", max(gaps) <= 0.02)

    seconds, result, value = _sample(data, 124, 60, limit, known[124, 60])
    table.add(_cells("covariance124, k = 60", seconds, result, value))
    table.judge(f"covariance124 is within 5 after {limit} s", result.bound - result.value <= 5)

    times, done = {}, 0
    for k in (10, 31) if quick else range(1, 64):
        times[k], result, value = _sample(data, 63, k, _PROOF_LIMIT, known.get((63, k)))
        done += result.status == "optimal"
        if (63, k) in known:
            require(value <= known[63, k] + _PUBLISHED_DIGITS, f"k = {k} beats its optimum")
    slowest = max(times, key=times.get)
    mean = duration(geometric_mean(times.values()))
    table.add(
        {
            "Case": f"covariance63, {done} of {len(times)} values of k proven",
            "Time": f"geometric mean {mean}; {duration(times[slowest])} at k = {slowest}",
        }
    )
    table.judge(f"covariance63 is proven within {_PROOF_LIMIT} s for each k", done == len(times))
    return table


def smooth_kernel(n: int = 100, seed: int = 5) -> sm.LogDeterminant:
    points = np.random.default_rng(seed).random((n, 2))
    squares = ((points[:, None] - points) ** 2).sum(axis=2)
    return sm.LogDeterminant(np.exp(-squares / (2 * 0.2**2)), noise=0.1)


def _sample(data, n, k, limit, known):
    """Maximise log det C[S, S]. Gives the time, the result, and its value in those terms."""
    covariance = np.loadtxt(data / f"mesp/covariance{n}.csv", delimiter=",")
    noise = 0.999 * np.linalg.eigvalsh(covariance)[0]
    f, shift = sm.LogDeterminant(covariance - noise * np.eye(n), noise), k * math.log(noise)
    seconds, result = once(lambda: sm.maximize(f, k, time_limit=limit))
    valid = known is None or result.bound + shift >= known - _PUBLISHED_DIGITS
    require(valid, f"covariance{n}, k = {k}: the bound is under the known value, {known}")
    return seconds, result, result.value + shift


def _cells(case, seconds, result, value):
    return {
        "Case": case,
        "Time": duration(seconds, result),
        "Value": f"{value:.4f}",
        "Bound less value": f"{result.bound - result.value:.3f}",
    }
