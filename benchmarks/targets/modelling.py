"""The Pyomo model in the user's hands: the plain loop on it, and its export."""

from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import highspy
import pandas as pd
import pyomo.environ as pyo

import smsc_mip as sm
from benchmarks.baselines import assignment_mip
from benchmarks.targets.measure import Table, duration, factor, in_turns, once, require_equal, timed
from smsc_mip.instances.movies import load_movies
from smsc_mip.instances.orlib import read_pmedian


def plain_loop(data: Path, quick: bool) -> Table:
    """The movies by pyomo_model and add_cuts on HiGHS, against the assignment MIP in Pyomo"""
    k = load_movies(data / "movielens").k
    vectors = pd.read_csv(data / "movielens/features.csv", index_col=0).to_numpy()
    benefit = (vectors @ vectors.T)[: 100 if quick else None]

    def loop() -> tuple[float, int]:
        model, solves = sm.pyomo_model(sm.FacilityLocation(benefit), k=k), 1
        solver = pyo.SolverFactory("highs")
        solver.solve(model, options={"mip_rel_gap": 0})  # as the baseline has it
        while sm.add_cuts(model):
            solver.solve(model, options={"mip_rel_gap": 0})
            solves += 1
        return pyo.value(model.objective), solves

    baseline, chosen = once(partial(assignment_mip, -benefit, k))
    seconds, (value, solves) = timed(loop)
    require_equal(value, benefit[:, chosen].max(axis=1).sum(), "the loop")
    table = Table([{"Call": "assignment baseline", "Time": duration(baseline), "MIP solves": 1}])
    cells = {"Call": "pyomo_model and the loop", "Time": duration(seconds), "MIP solves": solves}
    table.add(cells | {"Faster by": factor(baseline / seconds)})
    table.judge("the loop is at least 5 times faster, building included", baseline >= 5 * seconds)
    return table


def export(data: Path, quick: bool) -> Table:
    """Export of the movies and of pmed1–15, against maximize on HiGHS"""
    movies, table, met = load_movies(data / "movielens"), Table(), True
    cases = {"movies": (movies.f, movies.k)}
    for number in range(1, 3 if quick else 16):
        costs, p = read_pmedian(data / f"orlib-pmed/pmed{number}.txt")
        cases[f"pmed{number}"] = (sm.FacilityLocation.from_costs(costs), p)
    with TemporaryDirectory() as folder:
        for name, (f, k) in cases.items():
            path = Path(folder) / f"{name}.lp"
            calls = [partial(sm.maximize, f, k, oracle="highs"), partial(sm.export, path, f, k=k)]
            (solving, best), (writing, written) = in_turns(calls, 1 if quick else 3)
            require_equal(written.bound, best.value, f"the export of {name}")
            require_equal(_optimum(path), best.value, f"the file of {name}")
            cells = {"Instance": name, "maximize": duration(solving), "Export": duration(writing)}
            size = f"{path.stat().st_size / 1000:,.0f} kB"
            table.add(cells | {"Allowed": duration(allowed := 3 * solving + 1), "File": size})
            met &= writing <= allowed
    table.judge("each export takes at most three times the solve, plus one second", met)
    return table


def _optimum(path: Path) -> float:
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.readModel(str(path))
    highs.run()
    return highs.getObjectiveValue()
