"""Read a linear Pyomo model into matrix form, scaled so that solvers see numbers near 1.

Every factor is a power of two, so scaling rounds nothing.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from pyomo.core import Constraint, Var, value
from pyomo.repn.standard_repn import generate_standard_repn
from scipy import sparse

from smsc_mip.arrays import Floats, Indices, Sparse, indices
from smsc_mip.core.program import Program, Rows
from smsc_mip.core.run import Run
from smsc_mip.errors import InputError


class ScaledModel:
    """A model's constraints as `program`, whose column j is `variables[j]` over `scales[j]`.

    The `first` variables lead the columns. Only what lies in the `ours` blocks is scaled. The rows
    are the given `constraints`, or else all that are active. `unused` variables get no column.
    """

    def __init__(
        self,
        model: Any,
        first: Sequence[Any],
        ours: Sequence[Any],
        run: Run,
        constraints: Iterable[Any] | None = None,
        unused: Iterable[Any] = (),
    ) -> None:
        skipped = set(map(id, unused))
        own = [v for b in ours for v in b.component_data_objects(Var) if id(v) not in skipped]
        found = (*first, *own, *model.component_data_objects(Var))
        everyone = {id(v): v for v in found if id(v) not in skipped}
        self.variables = list(everyone.values())
        self._columns = {key: column for column, key in enumerate(everyone)}
        run.check()
        for v in self.variables:
            if v.value is None if v.fixed else not (v.is_continuous() or v.is_integer()):
                raise InputError(f"{v} must be continuous, integer, or fixed at a value")
        spans = [(value(v),) * 2 if v.fixed else v.bounds for v in self.variables]
        self._lower, self._upper = _bounds(spans)
        integer = np.array([not v.is_continuous() for v in self.variables], dtype=bool)

        run.check()
        is_own = np.zeros(len(everyone), dtype=bool)
        is_own[self.columns(own)] = True
        sizes = np.maximum(np.abs(self._lower), np.abs(self._upper))
        self.scales = _power_of_two(np.where(is_own & ~integer, sizes, 1.0))
        self._lower, self._upper = self._lower / self.scales, self._upper / self.scales

        if constraints is None:
            constraints = model.component_data_objects(Constraint, active=True)
        self.constraints = list(constraints)
        self.unscaled = self._read(run)
        # A row on the user's own continuous variables is in their units: it may only be scaled up.
        magnitudes = abs(self.unscaled.matrix)
        ours_only = (magnitudes @ is_own > 0) & (magnitudes @ (~is_own & ~integer) == 0)
        rows = self.scaled(self.unscaled, ours_only)
        self.program = Program(np.zeros(len(everyone)), self._lower, self._upper, integer, rows)

    def columns(self, variables: Iterable[Any]) -> Indices:
        try:
            return indices(self._columns[id(variable)] for variable in variables)
        except KeyError:
            raise InputError("the model uses a variable that is not part of it") from None

    def linear(self, expression: Any, owner: Any) -> tuple[Indices, Sequence[float], float]:
        """An expression's columns, unscaled coefficients and constant."""
        form = generate_standard_repn(expression, quadratic=False)
        if not form.is_linear():
            raise InputError(f"{owner} is not linear")
        return self.columns(form.linear_vars), form.linear_coefs, float(form.constant)

    def scaled(self, rows: Rows, may_shrink: Any = True) -> Rows:
        """Rows on the model's own variables, as rows on the program's columns."""
        matrix = rows.matrix
        data, lengths = matrix.data * self.scales[matrix.indices], np.diff(matrix.indptr)
        factors, firsts = np.ones(len(rows)), matrix.indptr[:-1][lengths > 0]
        largest = np.maximum.reduceat(np.abs(data), firsts)
        least = np.minimum.reduceat(np.abs(data), firsts)
        # The largest entry goes to 1, or up to 1,000 if that saves the least from being dropped.
        factors[lengths > 0] = 1 / _power_of_two(np.clip(least * 1e7, largest / 1e3, largest))
        factors = np.where(may_shrink, factors, np.maximum(factors, 1.0))
        entries = (data * np.repeat(factors, lengths), matrix.indices, matrix.indptr)
        result = Rows(
            sparse.csr_array(entries, shape=matrix.shape),
            rows.lower * factors,
            rows.upper * factors,
        )
        return result.loosened(self._lower, self._upper)

    def _read(self, run: Run) -> Rows:
        columns, coefficients, spans, constants = [indices()], list[float](), [], []
        for constraint in self.constraints:
            run.check()
            low, body, high = constraint.to_bounded_expression(evaluate_bounds=True)
            used, factors, constant = self.linear(body, constraint)
            columns.append(used)
            coefficients.extend(factors)
            spans.append((low, high))
            constants.append(constant)
        starts = np.cumsum([len(used) for used in columns])
        entries = (np.array(coefficients, dtype=np.float64), np.concatenate(columns), starts)
        matrix: Sparse = sparse.csr_array(entries, shape=(len(spans), len(self.variables)))
        if not (finite := np.isfinite(matrix.sum(axis=1) + constants)).all():
            name = self.constraints[finite.argmin()]
            raise InputError(f"{name} has a coefficient that is NaN or infinite")
        lower, upper = _bounds(spans)
        return Rows(matrix, lower - constants, upper - constants)


def _bounds(spans: Sequence[Any]) -> tuple[Floats, Floats]:
    lower, upper = np.array(spans, dtype=float).reshape(-1, 2).T
    return np.where(np.isnan(lower), -np.inf, lower), np.where(np.isnan(upper), np.inf, upper)


def _power_of_two(sizes: Floats) -> Floats:
    usable = (sizes > 0) & np.isfinite(sizes)
    return np.asarray(np.exp2(np.rint(np.log2(np.where(usable, sizes, 1.0)))))
