"""A named model with the cuts that prove its optimum, in the form in which a file holds it."""

from dataclasses import replace
from typing import Any

import numpy as np

from smsc_mip.backends.model_files import NamedProgram
from smsc_mip.core.audited import review
from smsc_mip.core.program import Program
from smsc_mip.errors import InputError
from smsc_mip.formulations.file_names import FileNames
from smsc_mip.oracles.mip.needed_cuts import NeededCuts
from smsc_mip.tolerances import OPTIMAL
from smsc_mip.tools.posing import TITLES, Posed


class FileModel:
    """`value` is the best set's, and `bound` is on the model's optimum, in the user's units."""

    def __init__(self, problem: Posed) -> None:
        self._problem, self._model = problem, problem.model(for_file=True)
        self.minimises: bool = self._model.objective.is_minimizing()
        answer, unit = problem.answer(), problem.objective_unit
        chosen = problem.selection.items.locate(answer.selected, "the best set")
        with problem.selection.run() as run:
            with run.patiently():
                self._needed = needed = NeededCuts(self._model, run)
                needed.at_set(chosen)
            self.exact = all(embedding.exact for embedding in needed.embeddings)
            with run.until_stopped():
                if not self.exact:
                    needed.prove(answer.value / unit)
        for embedding in needed.embeddings:
            review(embedding.function)
        self.value = answer.value
        bound = answer.bound if self.exact else needed.bound * unit
        self.bound = min(self.value, bound) if self.minimises else max(self.value, bound)
        if any(part.foreign for embedding in needed.embeddings for part in embedding.parts):
            self._require_true(needed.rating(chosen) * unit)

    def named(self, scale: float, offset: float, minimises: bool) -> NamedProgram:
        """The program whose objective stands for the value offset + scale * objective."""
        needed, problem = self._needed, self._problem
        matrix, names = needed.matrix, FileNames(problem.selection.items)
        columns = list(map(names.of, matrix.variables))
        rows = list(map(names.of, matrix.constraints))
        estimates, cuts = needed.unscaled_cuts()
        order, counts = np.argsort(estimates, kind="stable"), dict[int, int]()
        for column in estimates[order].tolist():
            own = _function_of(matrix.variables[column]).cuts
            counts[id(own)] = counts.get(id(own), 0) + 1
            rows.append(names.numbered(own, counts[id(own)]))
        used, coefficients, _ = matrix.linear(self._model.objective.expr, "the objective")
        cost = np.zeros(len(columns))
        cost[used] = np.array(coefficients) * (problem.objective_unit / scale)
        unbounded = [variable.ub is None and not variable.fixed for variable in matrix.variables]
        lower, upper = matrix.program.lower * matrix.scales, matrix.program.upper * matrix.scales
        program = Program(cost, lower, upper, matrix.program.integer, matrix.unscaled + cuts[order])
        program = replace(program, upper=np.where(unbounded, np.inf, upper))
        comments = [TITLES[problem.kind], *self._notes(names)]
        return NamedProgram(program, columns, rows, minimises, -offset / scale, comments)

    def _notes(self, names: FileNames) -> list[str]:
        notes = [] if self.exact else ["A relaxation: it may overrate sets other than the best"]
        for embedding in self._needed.embeddings:
            if (unit := self._problem.units[embedding.block.name]) != 1:
                notes.append(f"{names.stem(embedding.block.value)} is in units of {unit:g}")
            for variable in {
                id(c := v.parent_component()): c for v in embedding.variables
            }.values():
                if str(variable.doc).startswith("in units of"):
                    notes.append(f"{names.stem(variable)} is {variable.doc}")
        return notes

    def _require_true(self, rating: float) -> None:
        if (rating - self.value) * (-1 if self.minimises else 1) < -10 * OPTIMAL * self.value:
            raise InputError(
                f"a registered formulation cuts off a true value: it allows {rating:.8g} at the "
                f"best set, whose value is {self.value:.8g}"
            )


def _function_of(variable: Any) -> Any:
    """The block of the function whose formulation has this variable."""
    block = variable.parent_block()
    while not hasattr(block, "smsc_embedding"):
        block = block.parent_block()
    return block
