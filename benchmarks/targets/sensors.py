"""The paper's sensors, with bins coarse enough that greedy is not already optimal."""

import json
from functools import partial
from pathlib import Path
from statistics import geometric_mean

import numpy as np
import pandas as pd

import smsc_mip as sm
from benchmarks.baselines import enumerate_sensors
from benchmarks.targets.measure import (
    Table,
    duration,
    factor,
    once,
    proven,
    require,
    require_equal,
    timed,
)
from smsc_mip.instances.instance import Instance
from smsc_mip.instances.sensors import load_sensors


def sensors(data: Path, quick: bool) -> Table:
    """Sensors by the direct method at ε = 0 for each β, against one enumeration in Numba"""
    references = json.loads((data / "intel-lab/reference.json").read_text())
    table, met = Table(), True
    for reference in references[1:2] if quick else references[1:]:
        width = reference["bin_width"]
        problem = load_sensors(data / "intel-lab", width)
        optima = {float(beta): best for beta, best in reference["best_f_by_beta"].items()}
        baseline, found = _enumerate(data, problem, reference, list(optima))
        for best, (beta, optimum) in zip(found, optima.items(), strict=True):
            require_equal(best, optimum, f"enumeration at {width} °C, β = {beta}")

        times = {}
        for beta in [0.5] if quick else optima:
            call = partial(sm.solve, problem.f, problem.g, problem.k, beta, 0.0, "direct")
            times[beta], result = timed(call)
            who = f"direct at {width} °C, β = {beta}"
            require(proven(result, optima[beta], who) and result.cover_met, f"{who} is unproven")
        mean, worst = geometric_mean(times.values()), max(times, key=times.get)
        cells = {"Bins": f"{width} °C", "Values of β": len(times)}
        cells |= {"Enumeration": duration(baseline), "Ours, geometric mean": duration(mean)}
        cells |= {"Faster by": factor(baseline / mean)}
        cells |= {"Ours, slowest": f"{duration(times[worst])} (β = {worst:g})"}
        table.add(cells | {"Slowest is faster by": factor(baseline / times[worst])})
        met &= times[worst] < baseline and 10 * mean <= baseline
    table.judge("every β is faster than enumeration, and 10 times so in geometric mean", met)
    return table


def _enumerate(
    data: Path, problem: Instance, reference: dict, betas: list[float]
) -> tuple[float, np.ndarray]:
    readings = pd.read_csv(data / "intel-lab/temperature.csv", index_col=0)
    bins = np.floor(readings.to_numpy() / reference["bin_width"])
    sites = problem.sites.loc[readings.columns].to_numpy()
    offsets = problem.sites.loc[reference["target"]].to_numpy()[:, None] - sites
    similarity = np.exp(-(offsets**2).sum(axis=2) / reference["sigma"] ** 2)
    enumerate_sensors(bins[:, :8], similarity[:, :8], problem.k, betas)  # compiles it
    return once(partial(enumerate_sensors, bins, similarity, problem.k, betas))
