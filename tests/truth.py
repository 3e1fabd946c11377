"""Random objectives, each with a definition that shares no code with the package."""

import math
from collections import Counter
from functools import cache
from itertools import combinations, product

import numpy as np
import pandas as pd
from scipy import sparse

import smsc_mip as sm

SCALES = (1e-8, 1e-3, 1.0, 1.0, 1.0, 1e6, 1e12)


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
    curves = {
        "sqrt": math.sqrt,
        "log1p": math.log1p,
        "exp": lambda t: -math.expm1(-t),
        "min": lambda t: min(t, 1),
    }
    a, name = entries(rng, 6, n), list(curves)[rng.integers(4)]
    return sm.ConcaveOverModular(a, name), lambda s: sum(
        curves[name](sum(row[j] for j in s)) for row in a
    )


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

    return sm.Influence(edges, samples=3, items=range(n)), reached


def opaque(rng, n):
    _, value = [location, coverage, concave][rng.integers(3)](rng, n)
    return sm.SetFunction(lambda s: value(sorted(s)), range(n)), value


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
KINDS = [*LEAVES, combined]


def draw(rng, n, kind=None, scale=1.0):
    """An objective and its definition, which takes a sorted tuple of items."""
    f, value = (kind or KINDS[rng.integers(len(KINDS))])(rng, n)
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
