"""Random objectives, each with a definition that shares no code with the package."""

import math
from collections import Counter
from functools import cache
from itertools import combinations, product
from unittest import mock

import numpy as np
import pandas as pd
from scipy import sparse

import smsc_mip as sm
from smsc_mip.data import cascades

#: Has even the smallest cascade stored by way of its hub.
ANY_HUB = {"_HUB_LEAST_PAIRS": 1, "_HUB_PAIRS_PER_NODE": 0}
SCALES = (1e-8, 1e-3, 1.0, 1.0, 1.0, 1e6, 1e12)
#: What the package is given for each curve, and the same curve on single numbers.
CURVES = {
    "sqrt": ("sqrt", math.sqrt),
    "log1p": ("log1p", math.log1p),
    "exp": ("exp", lambda t: -math.expm1(-t)),
    "min": ("min", lambda t: min(t, 1)),
    "share": ("share", lambda t: t / (1 + t)),
    "own share": (lambda t: 1 / (1 + 1 / t), lambda t: t / (1 + t)),
    "own steep": (lambda t: t**0.1, lambda t: t**0.1),
    "own kinked": (lambda t: np.minimum(3 * t, 0.7 + t / 9), lambda t: min(3 * t, 0.7 + t / 9)),
    "own raised": (lambda t: 2 + np.tanh(t), lambda t: 2 + math.tanh(t)),
}


def entries(rng, *shape):
    """Nonnegative numbers: smooth, tied, mostly zero, nearly equal, or of very different sizes."""
    return [
        lambda: rng.random(shape),
        lambda: rng.random(shape),
        lambda: rng.integers(0, 4, shape).astype(float),
        lambda: rng.integers(0, 100, shape).astype(float),
        lambda: rng.random(shape) * (rng.random(shape) < 0.3),
        lambda: 1e6 + rng.integers(0, 5, shape),
        lambda: 10.0 ** rng.uniform(-6, 0, shape),
    ][rng.integers(7)]()


def modular(rng, n):
    w = entries(rng, n)
    return sm.Modular(w), lambda s: sum(w[j] for j in s)


def overlap(rng, n):
    target = {j for j in range(n) if rng.random() < 0.4}
    return sm.Overlap(target, range(n)), lambda s: len(target & set(s))


def coverage(rng, n):
    covers, w = rng.random((14, n)) < 0.25, entries(rng, 14)
    data = sparse.csr_array(covers) if rng.random() < 0.5 else covers
    return sm.Coverage(data, w), lambda s: sum(w[i] for i in range(14) if covers[i, list(s)].any())


def location(rng, n):
    b, w = entries(rng, 12, n), rng.integers(0, 4, 12)
    data = sparse.coo_array(b) if rng.random() < 0.3 else b
    return sm.FacilityLocation(data, w), lambda s: sum(
        weight * max((row[j] for j in s), default=0) for weight, row in zip(w, b, strict=True)
    )


def costs(rng, n):
    c = np.where(rng.random((9, n)) < 0.2, math.inf, rng.integers(0, 30, (9, n)))
    return sm.FacilityLocation.from_costs(c, unserved=25), lambda s: sum(
        25 - min([25, *(row[j] for j in s)]) for row in c
    )


def entropy(rng, n):
    samples = rng.normal(size=(16, n))

    def bits(s):
        counts = Counter(tuple(math.floor(row[j] / 1.5) for j in s) for row in samples)
        return sum(c / 16 * math.log2(16 / c) for c in counts.values())

    return sm.Entropy(samples, 1.5), bits


def matching(rng, n):
    w = entries(rng, 3, n)

    def best(s, row=0):
        if row == len(w):
            return 0.0
        return max([best(s, row + 1), *(w[row, j] + best(set(s) - {j}, row + 1) for j in s)])

    return sm.Matching(w), best


def information_gain(rng, n):
    prior, yes = rng.dirichlet(np.ones(3)), rng.uniform(0.05, 0.95, (n, 3))

    def bits(s):
        total = 0.0
        for outcome in product((0, 1), repeat=len(s)):
            rows = [yes[j] if seen else 1 - yes[j] for j, seen in zip(s, outcome, strict=True)]
            joint = prior * np.prod([np.ones(3), *rows], axis=0)
            total += joint @ np.log2(joint / joint.sum() / prior)
        return total if s else 0.0

    tables = {j: np.column_stack([1 - yes[j], yes[j]]) for j in range(n)}
    return sm.InformationGain.from_probabilities(prior, tables), bits


def log_determinant(rng, n):
    factor = rng.normal(size=(n, 4))
    kernel = factor @ factor.T
    return sm.LogDeterminant(kernel, 0.5), lambda s: math.log(
        np.linalg.det(np.eye(len(s)) + kernel[list(s)][:, list(s)] / 0.5)
    )


def probabilistic(rng, n):
    p, w = rng.choice([0, 0, 0.1, 0.35, 0.8, 1], (8, n)), entries(rng, 8)
    return sm.ProbabilisticCoverage(p, w), lambda s: w @ (1 - (1 - p[:, list(s)]).prod(axis=1))


def concave(rng, n):
    (given, curve), a, w = any_curve(rng), entries(rng, 6, n), rng.integers(0, 4, 6)
    if rng.random() < 0.3:  # as steep as a logit model's
        a = np.exp(rng.uniform(-60, 60, a.shape) * rng.random())
    return sm.ConcaveOverModular(a, given, w), lambda s: sum(
        weight * curve(float(sum(row[j] for j in s))) for weight, row in zip(w, a, strict=True)
    )


def any_curve(rng):
    return list(CURVES.values())[rng.integers(len(CURVES))]


def saturated(rng, n):
    a = entries(rng, 7, n)
    return sm.SaturatedCoverage(a, fraction=0.25), lambda s: sum(
        min(sum(row[j] for j in s), row.sum() / 4) for row in a
    )


def graph_cut(rng, n):
    half, penalty = entries(rng, n, n), rng.choice([0.2, 0.5])
    w = half + half.T
    return sm.GraphCut(w, penalty), lambda s: sum(
        w[:, j].sum() - penalty * sum(w[i, j] for i in s) for j in s
    )


def influence(rng, n):
    """Edges that are certain or absent, so that the spread does not depend on the sample."""
    edges = [(*rng.integers(n, size=2).tolist(), float(rng.random() < 0.7)) for _ in range(n)]

    def reached(s):
        more = set(s) | {b for a, b, live in edges if live and a in s}
        return len(more) if more == set(s) else reached(more)

    with mock.patch.dict(vars(cascades), ANY_HUB if edges[0][0] % 2 else {}):
        return sm.Influence(edges, samples=3, items=range(n)), reached


def opaque(rng, n):
    _, value = [location, coverage, concave][rng.integers(3)](rng, n)
    return sm.SetFunction(lambda s: value(sorted(s)), range(n)), value


def long_table(rng, n):
    """Costs as a row for each pair, in any order, with each client's weight on its rows."""
    c, w = rng.integers(0, 30, (7, n)), rng.integers(1, 9, 7)
    rows = [(f"c{i}", j, c[i, j], w[i]) for i in range(7) for j in range(n) if (i + j) % 3]
    table = pd.DataFrame(rows, columns=["client", "item", "value", "demand"])
    table = table.iloc[rng.permutation(len(table))]
    weights = "demand" if rng.random() < 0.5 else table["demand"]
    f = sm.FacilityLocation.from_table(table, weights, costs=True, unserved=30, items=range(n))
    return f, lambda s: sum(
        w[i] * (30 - min([30, *(c[i, j] for j in s if (i + j) % 3)])) for i in range(7)
    )


def subclass(rng, n):
    """Its helpers have names that a library might want, and it may declare a step and gains."""
    b = rng.integers(0, 9, (8, n)) / 4

    class Own(sm.Objective):
        step = float(rng.choice([0, 0.25]))
        _labels = _leaves = _positions = _proven = None

        def _value(self, column):
            return column.sum()

        def _state(self, chosen):
            return b[:, chosen].max(axis=1, initial=0)

        def evaluate(self, state):
            return self._value(self._state(state))

    class Batched(Own):
        def gains(self, state, candidates):
            return np.maximum(0, b[:, candidates].T - self._state(state)).sum(axis=1)

    f = (Own, Batched)[rng.integers(2)](range(n))
    return f, lambda s: sum(max((row[j] for j in s), default=0) for row in b)


def composed(rng, n, depth=2):
    """A random tree of sums, multiples, constants, caps and curves, mostly over rows."""
    if not depth or rng.random() < 0.2:
        menu = LEAVES if rng.random() < 0.4 else [location, coverage, concave, costs, modular]
        f, a = menu[rng.integers(len(menu))](rng, n)
        size = 2.0 ** -round(math.log2(a(tuple(range(n))) or 1))  # so that no term drowns another
        return size * f, lambda s: size * a(s)
    (f, a), (h, b) = composed(rng, n, depth - 1), composed(rng, n, depth - 1)
    cap, w, (given, curve) = (
        rng.uniform(0.4, 1.1) * a(tuple(range(n))),
        rng.random(),
        any_curve(rng),
    )
    return [
        lambda: (f + w * h, lambda s: a(s) + w * b(s)),
        lambda: (f.capped(cap) + h, lambda s: min(cap, a(s)) + b(s)),
        lambda: (f.concave(given) + h + w, lambda s: curve(float(a(s))) + b(s) + w),
        lambda: ((f + h).concave(given), lambda s: curve(float(a(s) + b(s)))),
        lambda: (3 * f.capped(cap) + w, lambda s: 3 * min(cap, a(s)) + w),
    ][rng.integers(5)]()


def combined(rng, n):
    """A sum with a constant, a cap, and a term whose items are in another order."""
    (f, a), (h, b) = (LEAVES[i](rng, n) for i in rng.integers(len(LEAVES), size=2))
    w, cap, order = rng.random((4, n)), 0.6 * a(range(n)), rng.permutation(n)
    shuffled = sm.FacilityLocation(pd.DataFrame(w)[order])
    return (
        f.capped(cap) + 0.5 * h + shuffled + 0.25,
        lambda s: min(cap, a(s)) + 0.5 * b(s) + w[:, list(s)].max(axis=1, initial=0).sum() + 0.25,
    )


LEAVES = [modular, overlap, coverage, location, costs, entropy, matching, information_gain]
LEAVES += [log_determinant, probabilistic, concave, saturated, graph_cut, influence, opaque]
LEAVES += [long_table, subclass]
KINDS = [*LEAVES, combined, composed]


def draw(rng, n, kind=None, scale=1.0):
    """An objective and its definition, which takes a sorted tuple of items."""
    f, value = (kind or rng.choice([*KINDS, composed, composed, concave]))(rng, n)
    return f if scale == 1 else scale * f, cache(lambda s: scale * float(value(s)))


def subsets(n, sizes=None):
    return [
        s for k in (range(n + 1) if sizes is None else sizes) for s in combinations(range(n), k)
    ]


def nondominated(pairs, slack=1e-11):
    """The (f, g) pairs that no other beats, by rising g. Values within `slack` are equal."""
    front = []
    for f, g in sorted(pairs, key=lambda pair: -pair[1]):
        if front and f <= front[-1][0] * (1 + slack):
            continue
        if front and g >= front[-1][1] * (1 - slack):
            front.pop()
        front.append((f, g))
    return front[::-1]
