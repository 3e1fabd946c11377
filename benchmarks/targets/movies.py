"""The paper's movies: 403 items, k = 16."""

import json
from collections.abc import Callable
from functools import partial
from pathlib import Path

import pandas as pd

import smsc_mip as sm
from benchmarks.baselines import assignment_mip
from benchmarks.targets.measure import (
    Table,
    duration,
    factor,
    megabytes,
    once,
    proven,
    require,
    require_equal,
    timed,
)
from smsc_mip.bench.isolation import run_isolated
from smsc_mip.instances.instance import Instance
from smsc_mip.instances.movies import load_movies

_BETAS = (0.25, 0.5, 0.75, 1.0)
_EPS = 0.01


def movies(data: Path, quick: bool) -> Table:
    """Movies on HiGHS, against the assignment MIP in Pyomo"""
    problem, optima = _load(data)
    vectors = pd.read_csv(data / "movielens/features.csv", index_col=0).to_numpy()
    benefit = vectors @ vectors.T
    baseline, chosen = once(partial(assignment_mip, -benefit, problem.k))
    require_equal(problem.f(problem.f.items[j] for j in chosen), optima[0], "the baseline")
    table = Table([{"Call": "assignment baseline", "Time": duration(baseline)}])

    def add(name: str, method: Callable, *arguments: object) -> tuple[sm.Result, float, float]:
        def call() -> sm.Result:  # from the matrix, like the baseline
            f = sm.FacilityLocation(benefit, items=problem.f.items)
            return method(f, *arguments, oracle="highs")

        seconds, result = timed(call)
        fresh = run_isolated(lambda: call, seconds=600, megabytes=4096)
        require(not fresh.failure, f"{name}, in a fresh process: {fresh.message}")
        cells = {"Call": name, "Time": duration(seconds), "Faster by": factor(baseline / seconds)}
        table.add(cells | {"Peak memory": megabytes(fresh.peak_mb)})
        return result, baseline / seconds, fresh.peak_mb

    result, speed, peak = add("exact maximize", sm.maximize, problem.k)
    met = proven(result, optima[0], "maximize") and speed >= 20 and peak < 500
    table.judge("exact maximize is at least 20 times faster, in under 500 MB", met)

    met = True
    for beta in _BETAS[1:2] if quick else _BETAS:
        name = f"bisection, ε = {_EPS}, β = {beta:g}"
        result, speed, peak = add(name, sm.solve, problem.g, problem.k, beta, _EPS)
        overlap, share = round(beta * problem.k), (1 - _EPS) * (1 - 2 * _EPS)
        enough = result.value >= share * (1 - _EPS**4) * optima[overlap]
        require(enough and result.cover_value >= share * overlap, f"β = {beta} breaks Theorem 6")
        met &= speed >= 5 and peak < 500
    table.judge("every bisection is at least 5 times faster, in under 500 MB", met)
    return table


def frontier(data: Path, quick: bool) -> Table:
    """The whole movie frontier, against one exact maximize"""
    problem, optima = _load(data)
    table = Table()
    for oracle in ("auto",) if quick else ("auto", "highs"):
        one, result = timed(partial(sm.maximize, problem.f, problem.k, oracle=oracle))
        require(proven(result, optima[0], "maximize"), "maximize proved nothing")
        whole, curve = timed(partial(sm.frontier, problem.f, problem.g, problem.k, oracle=oracle))
        overlaps = [point.cover_value for point in curve]
        require(overlaps == list(range(len(optima))), f"the frontier's g values are {overlaps}")
        for point, optimum in zip(curve, optima, strict=True):
            require_equal(point.value, optimum, f"the frontier at g = {point.cover_value}")
        cells = {"Oracle": oracle, "One maximize": duration(one), "Frontier": duration(whole)}
        table.add(cells | {"Points": len(curve), "Ratio": factor(whole / one)})
        table.judge(f"on {oracle}, the frontier takes at most 15 times as long", whole <= 15 * one)
    return table


def cuts(data: Path, quick: bool) -> Table:
    """Exact maximize on the movies, with each kind of cuts on HiGHS"""
    problem, optima = _load(data)
    table, limit = Table(), 1 if quick else 20
    for kind in ("decomposed", "compact", "icg", "textbook"):
        oracle = sm.MipOracle("highs", kind)
        call = partial(sm.maximize, problem.f, problem.k, oracle=oracle, time_limit=limit)
        seconds, result = timed(call)
        proven(result, optima[0], kind)
        cells = {"Cuts": kind, "Time": duration(seconds, result)}
        cells["Share of the optimum found"] = f"{result.value / optima[0]:.3%}"
        table.add(cells | {"Solver runs": result.solver_runs})
    return table


def _load(data: Path) -> tuple[Instance, list[float]]:
    """The problem, and the best f for each least overlap."""
    reference = json.loads((data / "movielens/reference.json").read_text())
    return load_movies(data / "movielens"), reference["best_f_by_min_overlap"]
