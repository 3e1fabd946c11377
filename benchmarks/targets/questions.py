"""`min_cover`, `maximin`, `by_k` and `alternatives`, each beside what one would do without it."""

import statistics
from functools import partial
from pathlib import Path

import numpy as np
from scipy import sparse

import smsc_mip as sm
from benchmarks.baselines import max_min_mip, set_covering_mip
from benchmarks.targets.measure import (
    Table,
    duration,
    factor,
    in_turns,
    once,
    proven,
    require,
    require_equal,
    timed,
)
from smsc_mip.instances.movies import load_movies
from smsc_mip.instances.set_covering import read_set_covering

SET_COVERING = {"scp41": 429, "scpa1": 253, "scpb1": 69, "scpc1": 227}  # Beasley, 1987
_WORST_SHARE = 220 / 375  # with five people


def set_covering(data: Path, quick: bool) -> Table:
    """OR-Library set covering by `min_cover`, against the plain MIP in Pyomo on HiGHS"""
    table, ratios, all_proven = Table(), [], True
    for name in ["scp41"] if quick else SET_COVERING:
        incidence, costs = read_set_covering(data / f"orlib-scp/{name}.txt")
        calls = [partial(call, incidence, costs) for call in (set_covering_mip, _cheapest)]
        (baseline, chosen), (seconds, result) = in_turns(calls, 3)
        optimum = SET_COVERING[name]
        require_equal(costs[chosen].sum(), optimum, f"the baseline on {name}")
        require(result.price_bound <= optimum <= result.price, f"{name} is not {optimum}: {result}")
        all_proven &= result.status == "optimal" and result.price == optimum
        ratios.append(baseline / seconds)
        cells = {"Instance": name, "Optimum": optimum, "Baseline": duration(baseline)}
        cells |= {"Ours": duration(seconds, result), "Oracle": result.oracle}
        table.add(cells | {"Faster by": factor(ratios[-1])})
    mean = statistics.geometric_mean(ratios)
    table.judge("each is proven at its published optimum", all_proven)
    table.judge(f"no slower than the baseline in geometric mean ({factor(mean)} faster)", mean >= 1)
    return table


def max_min(data: Path, quick: bool) -> Table:
    """The worst group's share of a Facebook graph by `maximin`, against the plain MIP on HiGHS"""
    incidence, groups = read_groups(data / "graphs")
    table = Table()
    for k, limit in [(2, 15)] if quick else [(5, 600), (10, 60)]:
        baseline, (chosen, bound) = once(partial(max_min_mip, incidence, groups, k, limit))
        covered = incidence[:, chosen].sum(axis=1) > 0
        value = min(covered[groups == group].mean() for group in np.unique(groups))
        seconds, result = timed(partial(_fairest, incidence, groups, k, limit))
        require(value <= result.bound * (1 + 1e-9), f"the baseline beat our bound at k = {k}")
        require(result.value <= bound * (1 + 1e-6), f"we beat the baseline's bound at k = {k}")
        gap = max(0.0, 1 - value / bound)
        cells = {"k": k, "Baseline": duration(baseline), "Its share": f"{value:.4f}"}
        cells |= {"Its gap": f"{gap:.2%}", "Ours": duration(seconds)}
        table.add(cells | {"Our share": f"{result.value:.4f}", "Our gap": f"{result.gap:.2%}"})
        if k == 5:
            met = proven(result, _WORST_SHARE, "k = 5") and baseline >= 10 * seconds
            table.judge(f"k = 5 is proven 10 times faster ({factor(baseline / seconds)})", met)
        if k == 10:
            table.judge("after 60 s at k = 10, our gap is below the baseline's", result.gap < gap)
    return table


def by_k(data: Path, quick: bool) -> Table:
    """The movies for k = 1 to 30: one call of `by_k`, against a call of `maximize` for each k"""
    f, ks = load_movies(data / "movielens").f, range(1, 9 if quick else 31)
    calls = [lambda: [sm.maximize(f, k) for k in ks], lambda: sm.by_k(f, ks)]
    (apart, results), (together, curve) = in_turns(calls, 3)
    for alone, shared in zip(results, curve, strict=True):
        require(proven(shared, alone.value, f"by_k at k = {alone.k}"), f"k = {alone.k} is open")
    cells = {"Sizes": len(ks), "maximize for each": duration(apart), "by_k": duration(together)}
    table = Table([cells | {"Faster by": factor(apart / together)}])
    table.judge("by_k is faster than a call for each k", together < apart)
    return table


def alternatives(data: Path, quick: bool) -> Table:
    """The ten best sets of movies by `alternatives`, against one call of `maximize`"""
    problem, table = load_movies(data / "movielens"), Table()
    for k in [5] if quick else [problem.k, 10, 30]:
        calls = [partial(sm.maximize, problem.f, k), partial(sm.alternatives, problem.f, k, 10)]
        (one, best), (ten, found) = in_turns(calls, 5)
        require(proven(found[0], best.value, "the first set"), "the first set is not proven")
        require(found.status == "optimal" and len(found) == 10, f"the list is unfinished: {found}")
        cells = {"k": k, "One solve": duration(one), "Ten alternatives": duration(ten)}
        table.add(cells | {"Ratio": factor(ten / one)})
        table.judge(f"at k = {k}, ten take at most ten times one solve", ten <= 10 * one)
    return table


def read_groups(folder: Path) -> tuple[sparse.csr_array, np.ndarray]:
    """Who reaches whom, as themselves or as a friend, and each person's group."""
    edges, members = (
        np.loadtxt(folder / f"facebook-{name}.txt", dtype=int, skiprows=1)
        for name in ("edges", "groups")
    )
    n = len(members)
    friends = sparse.csr_array((np.ones(len(edges)), edges.T), shape=(n, n))
    reach = (friends + friends.T + sparse.eye_array(n)).sign()
    return sparse.csr_array(reach), members[members[:, 0].argsort(), 1]


def _cheapest(incidence: sparse.csr_array, costs: np.ndarray) -> sm.MinCoverResult:
    return sm.min_cover(sm.Coverage(incidence), costs=costs, time_limit=300)


def _fairest(incidence: sparse.csr_array, groups: np.ndarray, k: int, limit: float) -> sm.Result:
    own = [incidence[groups == group] for group in np.unique(groups)]
    shares = [(1 / rows.shape[0]) * sm.Coverage(rows) for rows in own]
    return sm.maximin(shares, k, time_limit=limit)
