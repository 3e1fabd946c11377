"""What one would write without this package. Nothing here uses it.

Matrices have a column per item, and selections are lists of column positions.
"""

from bisect import bisect_left
from operator import neg

import highspy
import numba
import numpy as np
import pyomo.environ as pyo
from scipy import sparse
from scipy.optimize import linear_sum_assignment


def assignment_mip(cost: np.ndarray, k: int) -> list[int]:
    """The p-median model in Pyomo, on HiGHS. For benefits, pass their negatives."""
    c = cost.tolist()  # Pyomo builds several times faster from Python floats
    clients, sites = map(range, cost.shape)
    m = pyo.ConcreteModel()
    m.open = pyo.Var(sites, within=pyo.Binary)
    m.serve = pyo.Var(clients, sites, bounds=(0, 1))
    m.cost = pyo.Objective(expr=sum(c[i][j] * m.serve[i, j] for i in clients for j in sites))
    m.served = pyo.Constraint(clients, rule=lambda m, i: sum(m.serve[i, j] for j in sites) == 1)
    m.only_if_open = pyo.Constraint(clients, sites, rule=lambda m, i, j: m.serve[i, j] <= m.open[j])
    m.size = pyo.Constraint(expr=sum(m.open[j] for j in sites) == k)
    pyo.assert_optimal_termination(pyo.SolverFactory("highs").solve(m, options={"mip_rel_gap": 0}))
    return [j for j in sites if m.open[j].value > 0.5]


def covering_mip(incidence: sparse.sparray, weights: np.ndarray, k: int) -> list[int]:
    """max Σ wᵢ·yᵢ subject to yᵢ ≤ Σ aᵢⱼ·xⱼ and Σ x = k, passed straight to highspy."""
    m, n = incidence.shape
    rows = sparse.block_array([[-incidence, sparse.eye_array(m)], [np.ones((1, n)), None]]).tocsr()
    lower, upper = np.append(np.full(m, -np.inf), k), np.append(np.zeros(m), k)
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.addVars(n + m, np.zeros(n + m), np.ones(n + m))
    highs.changeColsIntegrality(n, np.arange(n), np.full(n, highspy.HighsVarType.kInteger))
    highs.changeColsCost(m, np.arange(n, n + m), weights)
    highs.addRows(m + 1, lower, upper, rows.nnz, rows.indptr, rows.indices, rows.data)
    highs.maximize()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise RuntimeError(f"HiGHS ended with {highs.getModelStatus()}")
    return np.flatnonzero(np.array(highs.getSolution().col_value[:n]) > 0.5).tolist()


def set_covering_mip(incidence: sparse.csr_array, costs: np.ndarray) -> list[int]:
    """The cheapest columns that cover every row, in Pyomo, on HiGHS."""
    c, covers = costs.tolist(), incidence.tolil().rows
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(len(c)), within=pyo.Binary)
    m.cost = pyo.Objective(expr=sum(c[j] * m.x[j] for j in m.x))
    m.covered = pyo.Constraint(
        range(len(covers)), rule=lambda m, i: sum(m.x[j] for j in covers[i]) >= 1
    )
    pyo.assert_optimal_termination(pyo.SolverFactory("highs").solve(m, options={"mip_rel_gap": 0}))
    return [j for j in m.x if m.x[j].value > 0.5]


def max_min_mip(
    incidence: sparse.csr_array, groups: np.ndarray, k: int, time_limit: float
) -> tuple[list[int], float]:
    """The k columns that best cover the least covered group of rows, and a bound on its share."""
    covers = incidence.tolil().rows
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(incidence.shape[1]), within=pyo.Binary)
    m.y = pyo.Var(range(len(covers)), bounds=(0, 1))
    m.worst = pyo.Var(bounds=(0, 1))
    m.objective = pyo.Objective(expr=m.worst, sense=pyo.maximize)
    m.covered = pyo.Constraint(
        range(len(covers)), rule=lambda m, i: m.y[i] <= sum(m.x[j] for j in covers[i])
    )
    m.shares = pyo.ConstraintList()
    for group in np.unique(groups):
        members = np.flatnonzero(groups == group).tolist()
        m.shares.add(len(members) * m.worst <= sum(m.y[i] for i in members))
    m.size = pyo.Constraint(expr=sum(m.x.values()) == k)
    ended = pyo.SolverFactory("highs").solve(m, timelimit=time_limit, options={"mip_rel_gap": 0})
    return [j for j in m.x if m.x[j].value > 0.5], min(1.0, ended.problem.upper_bound)


def numpy_search(benefit: np.ndarray, k: int) -> list[int]:
    """Depth-first search for facility location, with each node's gains in one NumPy batch."""
    by_item = np.ascontiguousarray(benefit.T)
    ceiling = benefit.max(axis=1).sum()
    record, winner = -np.inf, []

    def visit(chosen: list[int], served: np.ndarray, value: float, candidates: np.ndarray) -> None:
        nonlocal record, winner
        room = k - len(chosen)
        gains = np.maximum(by_item[candidates], served).sum(axis=1) - value
        order = (-gains).argsort()
        candidates, falling = candidates[order], gains[order].tolist()
        if room == 1:
            if value + falling[0] > record:
                record, winner = value + falling[0], [*chosen, int(candidates[0])]
            return
        for place in range(len(candidates) - room + 1):
            company = value + sum(falling[place : place + room - 1])
            if min(ceiling, company + falling[place + room - 1]) <= record:
                return
            # Refresh only those whose inherited gain, in the best company, beats the record.
            end = bisect_left(falling, company - record, lo=place + room, key=neg)
            item = int(candidates[place])
            raised = np.maximum(served, by_item[item])
            visit([*chosen, item], raised, value + falling[place], candidates[place + 1 : end])

    visit([], np.zeros(len(benefit)), 0.0, np.arange(len(by_item)))
    return sorted(winner)


def enumerate_sensors(
    bins: np.ndarray, similarity: np.ndarray, k: int, betas: np.ndarray
) -> np.ndarray:
    """For each rising β, the largest entropy of a k-set that matches at least β·OPT_g.

    `bins` holds the binned readings, and `similarity` has a row per target. One pass serves all β.
    """
    codes = np.array([np.unique(column, return_inverse=True)[1] for column in bins.T], np.uint32)
    best_matching = similarity[linear_sum_assignment(similarity, maximize=True)].sum()
    floors = np.asarray(betas) * best_matching * (1 - 1e-12)
    best = _visit_all(codes, np.ascontiguousarray(similarity.T), k, floors)
    return np.maximum.accumulate(best[::-1])[::-1][1:]


@numba.njit
def _visit_all(codes, similarity, k, floors):
    """Entry i is the largest entropy among the sets whose matching passes just i floors."""
    (n, rows), targets = codes.shape, similarity.shape[1]
    outcomes, everyone = np.uint32(codes.max() + 1), 2**targets - 1
    shares = np.arange(1, rows + 1) / rows
    bits = -shares * np.log2(shares)
    growth = bits - np.append(0.0, bits[:-1])  # what one more row adds to a group of each size

    # The state after each prefix: the rows' groups, and the best matching into each target subset.
    groups = np.zeros((k, rows), np.uint32)
    matched = np.zeros((k, everyone + 1))
    table = np.zeros(rows * outcomes, np.uint32)
    keys = np.zeros(rows, np.uint32)
    best = np.full(len(floors) + 1, -np.inf)
    chosen, depth = np.full(k, -1), 0
    while depth >= 0:
        item = chosen[depth] = chosen[depth] + 1
        if item > n - k + depth:
            depth -= 1
            continue
        for row in range(rows):
            keys[row] = groups[depth, row] * outcomes + codes[item, row]
        if depth == k - 1:
            entropy = 0.0
            for key in keys:
                entropy += growth[table[key]]
                table[key] += 1
            matching = _match(matched[depth], similarity[item], everyone)
            passed = np.searchsorted(floors, matching, side="right")
            best[passed] = max(best[passed], entropy)
        else:
            for row in range(rows):
                table[keys[row]] = row  # a group goes by the number of its last row
            for row in range(rows):
                groups[depth + 1, row] = table[keys[row]]
            for subset in range(everyone + 1):
                matched[depth + 1, subset] = _match(matched[depth], similarity[item], subset)
            depth += 1
            chosen[depth] = item
        for key in keys:
            table[key] = 0
    return best


@numba.njit(inline="always")
def _match(before, weights, subset):
    """The best matching into a subset of the targets, once an item with these weights joins."""
    value = before[subset]
    for target in range(len(weights)):
        if subset >> target & 1:
            value = max(value, before[subset ^ 1 << target] + weights[target])
    return value
