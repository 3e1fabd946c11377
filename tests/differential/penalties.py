"""Huge penalties beside small costs, judged on the cost in exact arithmetic."""

import sys
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

import smsc_mip as sm

ROUNDING, OPTIMAL = Fraction(1, 10**11), Fraction(1, 10**6)
PENALTIES = (1e3, 1e7, 1e9, 1e12, 1e15, 2.0**63, 1e100, sys.float_info.max / 100)


def draw(rng, n):
    """An objective made of costs, and the cost of a set."""
    table = [rng.uniform(1, 100, (9, n)), rng.integers(0, 9, (9, n)) * 1.0][rng.integers(2)]
    barred, weights = rng.random((9, n)) < rng.choice([0.05, 0.3, 0.6]), rng.integers(0, 4, 9)
    if rng.random() < 0.3:  # clients that are alike, and items that are, except where barred
        rows, columns = rng.integers(5, size=9), rng.integers(n, size=n)
        table, barred = table[rows][:, columns], barred[rows]
    penalty, form = float(rng.choice(PENALTIES)), rng.integers(4)
    truth = np.where(barred, penalty, table)
    given = truth if form == 0 else np.where(barred, np.inf, table)
    if form == 1:
        given = sparse.coo_array((table[~barred], np.nonzero(~barred)), shape=table.shape)
    if form == 2:
        halves = (slice(4), slice(4, None))
        f = sum(sm.FacilityLocation.from_costs(given[h], weights[h], penalty) for h in halves)
    else:
        f = sm.FacilityLocation.from_costs(given, weights, penalty if form else None)
    return f, lambda s: sum(
        int(w) * Fraction(row[list(s)].min()) for w, row in zip(weights, truth, strict=True)
    )


def judge_penalties(rng, case, beta):
    """Takes the case's allowed sets and its g, with an f of its own."""
    (f, cost), g = draw(rng, len(case.functions[0].items)), case.functions[1]
    method, eps = rng.choice(["maximize", "direct", "bisection", "frontier"]), case.options["eps"]
    if not case.values:
        with pytest.raises(sm.InfeasibleError):
            sm.maximize(f, **case.options)
        return
    costs = {s: cost(s) for s in case.values}

    def least(floor):
        return min(costs[s] for s, row in case.values.items() if row[1] >= floor)

    if method == "frontier":
        points = [(costs[p.selected], p.cover_value) for p in sm.frontier(f, g, **case.options)]
        for floor in {row[1] for row in case.values.values()}:
            found = min(c for c, cover in points if cover >= floor * (1 - 1e-6))
            assert found <= least(floor) * (1 + Fraction(eps)) * (1 + 2 * OPTIMAL)
        return
    if method == "maximize":
        result, best = sm.maximize(f, **case.options), least(0)
    else:
        result = sm.solve(f, g, beta=beta, method=str(method), **case.options)
        best = least(beta * case.best(1) * (1 - 1e-13))
    assert result.cost == pytest.approx(float(costs[result.selected]), rel=1e-12, abs=0)
    assert result.cost_bound <= best * (1 + ROUNDING)
    if result.status == "optimal":
        assert costs[result.selected] <= best * (1 + OPTIMAL)
    if method != "bisection":
        assert result.status == "optimal" or (result.status == "within_gap" and eps)
        assert result.cost <= result.cost_bound * (1 + max(eps, 1e-6))
