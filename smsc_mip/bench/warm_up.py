"""Load an oracle's libraries and compiled code, so that a timed solve does not pay for them."""

from functools import reduce
from importlib import import_module
from operator import add

from smsc_mip import objectives
from smsc_mip.core.run import Run
from smsc_mip.instances.generators import random_location, uniform_benefits
from smsc_mip.methods.api import maximize
from smsc_mip.objectives import Objective
from smsc_mip.oracles import MipOracle
from smsc_mip.oracles.location.routines import routines


def warm_up(oracle: str | MipOracle, threads: int = 1) -> None:
    """Solve a small problem with the oracle or, for "auto", with each one that it may pick."""
    import_module("scipy.optimize")  # matchings import it on first use
    if oracle != "search":
        maximize(random_location(30, 8), 2, oracle="highs" if oracle == "auto" else oracle)
    if oracle in ("auto", "search"):
        maximize(_every_kernel(), 5, oracle="search", threads=threads)
        with Run() as run:
            routines(run)


def _every_kernel() -> Objective:
    """A sum with a term of each structure, too large to be searched without compiling."""
    table = uniform_benefits(30, 24)
    square = table.T @ table
    terms = [
        objectives.FacilityLocation(table),
        objectives.Coverage(table > 0.9),
        objectives.ConcaveOverModular(table).capped(40),
        objectives.Entropy(table, 0.5),
        objectives.Matching(table[:3]),
        objectives.LogDeterminant(square),
        objectives.GraphCut(square / 100),
    ]
    return reduce(add, terms)
