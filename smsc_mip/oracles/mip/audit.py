"""Check a user's formulation and cuts against the values of the function itself."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from smsc_mip.arguments import some
from smsc_mip.arrays import Floats, Indices, indicator, indices
from smsc_mip.backends.base import Request
from smsc_mip.backends.highs import Highs
from smsc_mip.core.feasible_set import FeasibleSet
from smsc_mip.core.problem import CanonicalProblem
from smsc_mip.core.program import Program, Rows
from smsc_mip.core.run import Run
from smsc_mip.core.subproblem import Subproblem
from smsc_mip.errors import InputError
from smsc_mip.formulations.master import OBJECTIVE_SIZE, Master
from smsc_mip.objectives.base import Objective, labels_of, structure_of
from smsc_mip.tolerances import OPTIMAL

_BEST_SETS = 8
_CHECKED_SETS = 200


def audit(master: Master) -> None:
    """Refuse a model that cuts off the value of one of the best sets seen."""
    keys, values = master.problem.seen()
    for index, separation in enumerate(master.separations):
        if separation.foreign:
            best = np.argsort(-values[:, index])[:_BEST_SETS]
            compare_values(master, index, (indices(keys[place]) for place in best))


def compare_values(
    master: Master, index: int, sets: Iterable[Indices], tight: bool = False
) -> None:
    """With x fixed at each set, the model must allow its value and, if `tight`, no more."""
    f = master.problem.functions[index]
    encoding = master.encode(Subproblem.best("audit", index, [0.0] * len(master.separations), 0.0))
    cuts = Rows.stack(list(master.separations[index].foreign_cuts), len(encoding.program.cost))
    for chosen in sets:
        x = indicator(chosen, master.n)
        own = master.cuts_at(chosen, [index]) if tight else cuts[:0]
        program = _fixed(replace(encoding.program, rows=encoding.program.rows + own), x, cuts)
        allowed = encoding.score(Highs({}).solve(program, Request(Run())).bound)
        value, slack = f.value(chosen), OPTIMAL * encoding.score(OBJECTIVE_SIZE)
        if allowed < value - slack or (tight and allowed > value + slack):
            fault = "cuts off a true value" if allowed < value else "is not tight"
            raise InputError(
                f"the registered formulation {fault}: it allows {allowed:.8g} at "
                f"{{{some(master.problem.items.at(chosen.tolist()))}}}, whose value is {value:.8g}"
            )


def _fixed(program: Program, x: Floats, cuts: Rows) -> Program:
    """The program at x, where each cut, having one estimate in it, is a mere bound on that."""
    n, lower, upper = len(x), program.lower.copy(), program.upper.copy()
    lower[:n] = upper[:n] = x
    estimates = cuts.matrix[:, n:].tocoo()
    room = (cuts.upper - cuts.matrix[:, :n] @ x)[estimates.row] / estimates.data
    np.minimum.at(upper, n + estimates.col, room + 1e-10)
    return replace(program, lower=lower, upper=upper)


def check_formulation(f: Objective, sets: Sequence[Indices], rng: np.random.Generator) -> None:
    """Gather cuts at some sets and fractional points, then test the model at those sets."""
    n = len(f.items)
    feasible = FeasibleSet(None, n, indices(), np.arange(n), np.zeros((0, n)), np.zeros(0))
    master = Master(
        CanonicalProblem(labels_of(f), [structure_of(f)], feasible, Run()), "decomposed"
    )
    tried = [sets[place] for place in rng.permutation(len(sets))[:_CHECKED_SETS]]
    for chosen in tried:
        master.cuts_at(chosen, [0])
        z = master.matrix.program.upper.copy()
        z[:n] = rng.random(n) * min(1.0, 2 * len(chosen) / n)
        master.violated(z, [0], 0.0)
    compare_values(master, 0, tried, tight=True)
