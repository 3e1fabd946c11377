"""Merge equal rows, and replace those that every allowed set serves alike by a constant."""

import math
from typing import Any

import numpy as np
from scipy import sparse

from smsc_mip.arrays import Floats, Indices, Mask, indicator, indices, sum_by
from smsc_mip.core.feasible_set import FeasibleSet
from smsc_mip.core.run import Run
from smsc_mip.presolve import parameters
from smsc_mip.presolve.equal_rows import count_distinct, representatives, row_keys
from smsc_mip.presolve.table import Table, entries_of, table_of
from smsc_mip.structures import ConcaveOfSums, MaxOfRows, Outer, Savings, Structure, Sum
from smsc_mip.structures.benefits import weighted_benefits

_LARGEST_TOTAL = 1e300  # sums of rows must stay finite


def with_fewer_rows(function: Structure, feasible: FeasibleSet, run: Run) -> Structure:
    """A function with the same value on every allowed set; the very same, if little would go.

    A term that has a formulation of its user's stays as it is.
    """
    if isinstance(function, Sum):
        terms = [(weight, with_fewer_rows(term, feasible, run)) for weight, term in function.terms]
        return function if terms == function.terms else Sum(terms, function.constant)
    if isinstance(function, Outer):
        if (inner := with_fewer_rows(function.inner, feasible, run)) is function.inner:
            return function
        outer = Outer(inner, function.curve)
        if function.curve.slope is None:
            outer.top = function.top  # the range on which the user's curve was checked
        return outer
    table = table_of(function)
    return (table and _reduced(table, feasible, run)) or function


def _reduced(table: Table, feasible: FeasibleSet, run: Run) -> Structure | None:
    allowed = np.sort(np.append(feasible.include, feasible.free))
    most = (1 - parameters.LEAST_SHARE) * table.rows
    # The rows that included items serve may turn out to be constant.
    served = entries_of(table.columns(feasible.include))[0] if len(feasible.include) else indices()
    sample = allowed[:: 1 + len(allowed) // parameters.SAMPLE]
    for items in (sample, allowed)[table.is_sparse :]:
        keys = row_keys(table, items, run)
        if count_distinct(np.delete(keys, served)) >= most:
            return None
    with np.errstate(over="ignore"):
        amounts = table.leaf.state(allowed) if table.weights is None else table.weights
        if not amounts.sum() < _LARGEST_TOTAL:
            return None
    sizes = amounts if table.weights is None else np.ones(table.rows)
    first = representatives(table, allowed, keys, sizes, run)
    is_first = first == np.arange(table.rows)
    totals = _exact_sum_by((is_first.cumsum() - 1)[first], amounts, int(is_first.sum()))
    merged = _of_rows(table.leaf, np.flatnonzero(is_first), allowed, totals)

    run.check()
    constant, worth = _constant_rows(Table(merged), feasible)
    constant[0] &= not constant.all()  # every structure keeps a row
    if np.count_nonzero(~constant) >= most:
        return None
    if not constant.any():
        return merged
    rest = _of_rows(merged, np.flatnonzero(~constant), allowed, totals[~constant])
    offset = math.fsum(worth[constant].tolist())
    return Sum([(1.0, rest)], offset) if offset else rest


def _exact_sum_by(groups: Indices, values: Floats, size: int) -> Floats:
    """As `sum_by`, with no error that grows with a group: the leading bits add up exactly."""
    large = 2 * sum_by(groups, values, size)[groups]
    leading = (values + large) - large
    return sum_by(groups, leading, size) + sum_by(groups, values - leading, size)


def _constant_rows(table: Table, feasible: FeasibleSet) -> tuple[Mask, Floats]:
    """Which rows are worth the same in every allowed set, and what each row can be worth."""
    leaf, allowed = table.leaf, np.append(feasible.include, feasible.free)
    if isinstance(leaf, ConcaveOfSums):
        given, top = leaf.state(feasible.include), np.minimum(leaf.state(allowed), leaf.top)
        worth, cap = leaf.weights * leaf.curve.height(top), leaf.curve.cap
        enough = np.full(leaf.rows, math.inf if cap is None else cap)
        settled = (given >= enough) | (leaf.state(feasible.free) == 0)
    elif isinstance(leaf, Savings):
        worth, best = leaf.state(allowed), np.minimum(leaf.cheapest(allowed), leaf.unserved)
        settled, enough = np.minimum(leaf.cheapest(feasible.include), leaf.unserved) == best, best
    else:
        worth = enough = leaf.state(allowed)
        settled = leaf.state(feasible.include) == worth
    # Every set has one of the items that are enough for a row, if too few others are left.
    sufficient = np.zeros(leaf.rows, dtype=np.intp)
    for block in table.blocks(feasible.free):
        rows, _, entries = entries_of(block)
        sufficient += np.bincount(rows[table.as_good(entries, enough[rows])], minlength=leaf.rows)
    settled |= len(feasible.free) - sufficient < feasible.least - len(feasible.include)
    return settled if table.weights is None else settled | (table.weights == 0), worth


def _of_rows(
    leaf: MaxOfRows | ConcaveOfSums, rows: Indices, allowed: Indices, totals: Floats
) -> MaxOfRows | ConcaveOfSums:
    """Some rows of a structure, with these weights or, for benefits, these largest entries."""
    if isinstance(leaf, ConcaveOfSums):
        loads = _part(leaf.loads, rows, allowed, 0.0)
        summed = ConcaveOfSums(loads, totals, leaf.curve, leaf.step)
        summed.top = leaf.top  # the range on which the user's curve was checked
        return summed
    if isinstance(leaf, Savings):
        return Savings(_part(leaf.costs, rows, allowed, np.inf), totals, leaf.unserved[rows])
    matrix = _part(leaf.benefits.matrix, rows, allowed, 0.0)
    if sparse.issparse(matrix):
        entries, at, tops = matrix.data, matrix.indices, np.zeros(len(rows))
        np.maximum.at(tops, at, entries)
    else:
        entries, at, tops = matrix.T, slice(None), matrix.max(axis=1)
    is_top = entries == tops[at]
    entries *= (totals / np.where(tops > 0, tops, 1.0))[at]
    np.copyto(entries, totals[at], where=is_top)
    if step := leaf.step:  # undo the rounding, so that whole values stay whole
        np.rint(np.divide(entries, step, out=entries), out=entries)
        entries *= step
    scaled = MaxOfRows(weighted_benefits(matrix, np.ones(len(rows))))
    scaled.step = scaled.step or step
    return scaled


def _part(matrix: Any, rows: Indices, allowed: Indices, nothing: float) -> Any:
    """A copy of some rows, in which the items that are not allowed do nothing."""
    is_allowed = indicator(allowed, matrix.shape[1]) > 0
    if not sparse.issparse(matrix):
        by_item = np.take(matrix.T, rows, axis=1)
        by_item[~is_allowed] = nothing
        return by_item.T
    part = matrix[rows]
    lengths = np.diff(part.indptr)
    kept, starts = is_allowed.repeat(lengths), np.append(0, (lengths * is_allowed).cumsum())
    return sparse.csc_array((part.data[kept], part.indices[kept], starts), shape=part.shape)
