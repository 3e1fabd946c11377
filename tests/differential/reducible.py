"""Objectives in which presolve finds work: rows repeat, and some items are lesser copies."""

import math
from functools import cache

import numpy as np
import pandas as pd
from scipy import sparse

import smsc_mip as sm
from tests.truth import SCALES, any_curve, entries

#: Has presolve look at problems of any size, and keep whatever it finds.
EAGER = {
    "smsc_mip.presolve.parameters.LEAST_ENTRIES": 0,
    "smsc_mip.presolve.parameters.LEAST_SHARE": 0.0,
    "smsc_mip.presolve.parameters.COMPARISONS_PER_ENTRY": 1000,
    "smsc_mip.presolve.parameters.DENSE": 1.0,
}


class Tables:
    """Draws tables in which, as a rule, the same items are copies of the same others."""

    def __init__(self, rng, n):
        self.rng, self.n = rng, n
        self.parents = rng.integers(rng.integers(1, n + 1), size=n)
        self.lesser = rng.random(n) < 0.6
        self.faint = rng.random(n) < rng.choice([0, 0.5])

    def __call__(self, rows):
        rng = self.rng
        table = entries(rng, max(1, rows // 2), self.n)[:, self.parents]
        table *= rng.random(table.shape) < np.where(self.lesser, 0.6, 1.0)
        table *= np.where(self.faint, 2.0**-8, 1.0)
        if rng.random() < 0.3:  # one entry that spoils the pattern
            table[0, rng.integers(self.n)] = table.max() * rng.choice([1, 1 + 1e-9, 2])
        table = table[rng.integers(len(table), size=rows)]
        if rows > 1 and rng.random() < 0.5:  # a row that nothing serves, and one that most do
            table[0], table[1] = 0.0, table.max() * (rng.random(self.n) < 0.9)
        return table

    def stored(self, table):
        """As an array, a sparse array or a frame."""
        form = self.rng.integers(3)
        return [table, sparse.csr_array(table), pd.DataFrame(table)][form]

    def weights(self, rows):
        return entries(self.rng, rows)


def best_of_rows(table, weights):
    return lambda s: math.fsum(weights * table[:, list(s)].max(axis=1, initial=0))


def coverage(tables):
    covers, w = tables(10) > 0, tables.weights(10)
    return sm.Coverage(tables.stored(covers), w), best_of_rows(covers, w)


def location(tables):
    b, w = tables(10), tables.weights(10)
    return sm.FacilityLocation(tables.stored(b), w), best_of_rows(b, w)


def costs(tables):
    b, w, rng = tables(12), tables.weights(12), tables.rng
    c = np.where(b > 0, np.rint(20 - 20 * b / (b.max() or 1)), math.inf)
    unserved = rng.choice([12.0, 25.0], 12) if rng.random() < 0.5 else np.full(12, 25.0)
    given = sparse.coo_array((c[b > 0], b.nonzero()), shape=c.shape) if rng.random() < 0.5 else c
    f = sm.FacilityLocation.from_costs(given, w, unserved)
    return f, best_of_rows(np.maximum(0, unserved[:, None] - c), w)


def concave(tables):
    (given, curve), a, w = any_curve(tables.rng), tables(8), tables.weights(8)
    return sm.ConcaveOverModular(tables.stored(a), given, w), lambda s: math.fsum(
        weight * curve(float(row[list(s)].sum())) for weight, row in zip(w, a, strict=True)
    )


def probabilistic(tables):
    a, w = tables(8), tables.weights(8)
    p = np.rint(4 * a / (a.max() or 1)) / 4
    return sm.ProbabilisticCoverage(p, w), lambda s: w @ (1 - (1 - p[:, list(s)]).prod(axis=1))


def modular(tables):
    [w] = tables(1)
    return sm.Modular(w), lambda s: math.fsum(w[list(s)])


def composed(tables):
    """A cap or a curve beside another term, whose items are in another order."""
    rng, (given, curve) = tables.rng, any_curve(tables.rng)
    (f, a), b = LEAVES[rng.integers(len(LEAVES))](tables), tables(6)
    whole, b = a(range(tables.n)) or 1.0, b / (b.max() or 1)
    h = sm.FacilityLocation(pd.DataFrame(b)[rng.permutation(tables.n)])
    other = best_of_rows(b, np.ones(6))
    f, cap = (1 / whole) * f, rng.uniform(0.5, 1.1)
    return [
        (f + h, lambda s: a(s) / whole + other(s)),
        (f.capped(cap) + h + 1, lambda s: min(cap, a(s) / whole) + other(s) + 1),
        ((f + h).concave(given), lambda s: curve(a(s) / whole + other(s))),
    ][rng.integers(3)]


LEAVES = [coverage, location, costs, concave, probabilistic, modular]
KINDS = [*LEAVES, coverage, location, composed, composed]
MADE_OF_ROWS = [coverage, location, costs, modular, coverage, location, costs, composed]


def draw_together(rng, n, count, kinds=KINDS):
    """Objectives on the same items, each with its definition."""
    tables = Tables(rng, n)

    def one():
        (f, value), scale = kinds[rng.integers(len(kinds))](tables), float(rng.choice(SCALES))
        return f if scale == 1 else scale * f, cache(lambda s: scale * float(value(s)))

    return [one() for _ in range(count)]
