"""The separation step on a Pyomo model, whose solver and tolerances are the user's.

A cut is never added twice, and a set has finitely many, so the user's loop ends.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from hashlib import blake2b
from typing import Any

import numpy as np
from scipy import sparse

from smsc_mip.arrays import Floats, Indices, indicator, others
from smsc_mip.core.audited import review
from smsc_mip.core.run import Run
from smsc_mip.errors import InputError
from smsc_mip.formulations.embedding import Embedding, embeddings_in
from smsc_mip.formulations.expressions import dot
from smsc_mip.formulations.separation import cuts_of
from smsc_mip.formulations.units import times, unit_for
from smsc_mip.oracles.mip.icg import BATCH, mixed
from smsc_mip.oracles.mip.needed_cuts import NeededCuts
from smsc_mip.oracles.mip.true_values import load_true_values
from smsc_mip.tolerances import OPTIMAL, usable_step

_INTEGRAL = 2e-5  # above the loosest default integrality tolerance, which is 1e-5
_AT_A_SET = 1e-7  # the relative violation that earns a cut: above the error of CBC's eight digits
_FRACTIONAL = 2e-6  # above solvers' feasibility tolerance, since an LP has endless cuts
_IGNORED = 1e-4  # a row that is broken by this share of its largest term was not given to a solver
_NEVER_SEEN = 1e-2  # under this share a presolver may have dropped it, and another row can help
_DROPPED = 2e-8  # of a variable's range: the most that a cut's dropped slopes add up to
_NEGLIGIBLE = 1e-10  # of a variable's range


def add_violated_cuts(model: Any) -> int:
    """Add the cuts that the loaded solution violates. If there are none, make its values true."""
    solutions = [_Solution(embedding) for embedding in embeddings_in(model)]
    if added := sum(solution.separate() for solution in solutions):
        return added
    _require_fresh(solutions, _NEVER_SEEN)
    if added := sum(solution.cut_whole_function() for solution in solutions):
        return added
    _require_fresh(solutions, _IGNORED)
    for solution in solutions:
        review(solution.embedding.function)
    load_true_values(model, [(s.embedding, s.chosen) for s in solutions if s.chosen is not None])
    return 0


def _require_fresh(solutions: "list[_Solution]", tolerance: float) -> None:
    for row in (solution.ignored for solution in solutions if solution.excess > tolerance):
        raise InputError(
            f"the loaded solution breaks {row}, which is already in the model, so it is an old "
            "one: solve again, and see that the solver finds a solution and loads it. A persistent "
            "solver may have to be given the new cuts"
        )


def add_starting_cuts(model: Any, run: Run) -> None:
    """Give a new model the cuts that bound its LP relaxation, which saves most of the rounds."""
    with run.patiently():
        needed = NeededCuts(model, run)
    with run.until_stopped():
        needed.at_root()
    columns, cuts = needed.unscaled_cuts()
    owners = {
        id(variable): (embedding, (index, term))
        for embedding in needed.embeddings
        for index, part in enumerate(embedding.parts)
        for term, variable in enumerate(part.formulation.estimates)
    }
    slopes = {id(e): -cuts.matrix[:, needed.matrix.columns(e.x)] for e in needed.embeddings}
    for row in np.argsort(columns, kind="stable").tolist():
        variable = needed.matrix.variables[columns[row]]
        embedding, place = owners[id(variable)]
        own = slopes[id(embedding)]
        span, constant = slice(*own.indptr[row : row + 2]), float(cuts.upper[row])
        cut = _Cut(variable, place, variable.ub, constant, own.indices[span], own.data[span])
        cut.add_to(embedding)


@dataclass(frozen=True)
class _Cut:
    """variable ≤ constant + slopes @ x[items], where the variable can reach `top`."""

    variable: Any
    place: tuple[int, int]  # which term's which estimate that is
    top: float
    constant: float
    items: Indices
    slopes: Floats

    def digest(self) -> bytes:
        used = self.items.astype(np.int64).tobytes() + self.slopes.tobytes()
        return blake2b(used + repr((self.place, self.constant)).encode(), digest_size=16).digest()

    def add_to(self, embedding: Embedding, unit: float = 1.0) -> None:
        """Tiny slopes wreck GLPK's scaling, so the constant takes them over."""
        tiny = np.abs(self.slopes) * len(self.slopes) < _DROPPED * self.top
        constant = self.constant + float(self.slopes[tiny].clip(min=0).sum())
        x = (embedding.x[item] for item in self.items[~tiny].tolist())
        bound = constant / unit + dot(self.slopes[~tiny] / unit, x)
        row = embedding.block.cuts.add(times(1 / unit, self.variable) <= bound)
        embedding.added[self.digest()] = row.index(), row


class _Solution:
    """The loaded values of one function's variables."""

    def __init__(self, embedding: Embedding) -> None:
        self.embedding, block = embedding, embedding.block
        if block.value.value is None:
            raise InputError(
                f"no solution is loaded: {block.value} has no value. Solve the model first, and "
                "see that the solver finds a solution and loads it"
            )
        embedding.warn_of_scale("f" if block.local_name.startswith("smsc_") else block.local_name)
        for variable in embedding.x:
            if variable.value is None:  # it is in no row yet, so the solver never saw it
                variable.set_value(variable.lb or 0)
        self.x = np.array([variable.value for variable in embedding.x], dtype=float)
        if not (inside := np.abs(self.x - 0.5) <= 0.5 + 1e-3).all():
            variable = embedding.x[inside.argmin()]
            raise InputError(f"{variable} is {variable.value}, but must lie between 0 and 1")
        whole = np.abs(self.x - np.rint(self.x)).max() <= _INTEGRAL
        self.chosen = np.flatnonzero(self.x > 0.5) if whole else None
        self.point = (
            self.x.clip(0, 1) if self.chosen is None else indicator(self.chosen, len(self.x))
        )
        #: The cut of the model that the solution breaks most, and by what share of its size.
        self.ignored: Any = None
        self.excess = 0.0

    def separate(self) -> int:
        """Add the violated cuts of each term."""
        added = sum(map(self._add, self._cuts(self.point)))
        if added and self.embedding.style == "icg" and self.chosen is not None:
            for chosen in self._neighbours(self.chosen):
                added += sum(map(self._add, self._cuts(indicator(chosen, len(self.x)), every=True)))
        return added

    def cut_whole_function(self) -> int:
        """Where the tolerances of many rows add up to a false value, one row bounds the value."""
        embedding, f = self.embedding, self.embedding.function
        if self.chosen is None:
            return 0
        value, state = embedding.block.value, f.state(self.chosen)
        true = f.evaluate(state)
        allowed = min(OPTIMAL * true, usable_step(f.step, true) / 2 or np.inf)
        if value.value <= true + max(allowed, 10 * _NEGLIGIBLE * embedding.ceiling):
            return 0
        outside = others(self.chosen, f.n)
        gains = f.gains(state, outside) if len(outside) else np.zeros(0)
        cut = _Cut(value, (-1, 0), embedding.ceiling, float(true), outside, gains)
        # In a smaller unit than usual, the solver's tolerance on this row no longer matters.
        return self._add(cut, unit_for(embedding.ceiling / 100))

    def _cuts(self, point: Floats, every: bool = False) -> Iterator[_Cut]:
        """The cuts at a point that the solution violates, or `every` one."""
        for index, part in enumerate(self.embedding.parts):
            if not part.formulation.separate:
                continue
            estimates, own = part.formulation.estimates, point[part.items]
            tops = np.array([variable.ub for variable in estimates], dtype=float)
            claimed = np.array([variable.value or 0.0 for variable in estimates], dtype=float)
            if self.chosen is None:
                claimed -= _FRACTIONAL * np.maximum(tops, min(1.0, tops.max(initial=0.0)))
            else:
                claimed -= _AT_A_SET * np.abs(claimed) + _NEGLIGIBLE * tops
            cuts = cuts_of(part, own, 2 * tops if every else claimed)
            slopes = sparse.csr_array(cuts.slopes)
            broken = cuts.constants + slopes @ own < claimed[cuts.terms]
            for row in np.flatnonzero(broken | every).tolist():
                term, span = int(cuts.terms[row]), slice(*slopes.indptr[row : row + 2])
                items, constant = part.items[slopes.indices[span]], float(cuts.constants[row])
                yield _Cut(
                    estimates[term], (index, term), tops[term], constant, items, slopes.data[span]
                )

    def _neighbours(self, chosen: Indices) -> Iterator[Indices]:
        """Sets drawn from this one and an earlier one, favouring items that recur."""
        visited = self.embedding.visited
        visited.append(chosen)
        rng = np.random.default_rng(len(visited))
        counts = np.bincount(np.concatenate(visited), minlength=len(self.x)).astype(float) + 1
        for _ in range(BATCH):
            yield mixed(chosen, visited[rng.integers(len(visited))], counts, rng)

    def _add(self, cut: _Cut, unit: float = 1.0) -> int:
        """Add a cut unless the model has it, and say how many were added."""
        embedding, rows = self.embedding, self.embedding.block.cuts
        index, known = embedding.added.get(cut.digest(), (None, None))
        if index in rows and rows[index] is known and known.active:  # the user may have removed it
            excess = cut.variable.value - cut.constant - cut.slopes @ self.x[cut.items]
            excess /= max(cut.top, np.abs(cut.slopes).max(initial=0.0), unit)
            if excess > self.excess:
                self.ignored, self.excess = known, excess
            return 0
        cut.add_to(embedding, unit)
        return 1
