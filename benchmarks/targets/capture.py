"""Maximum capture under a logit model: Haase and Müller's instance, in 108 settings."""

from functools import partial
from pathlib import Path
from statistics import geometric_mean

import pandas as pd

import smsc_mip as sm
from benchmarks.targets.measure import Table, duration, factor, in_turns, proven
from smsc_mip.instances.capture import read_capture

_LIMIT = 2


def capture(data: Path, quick: bool) -> Table:
    """Logit capture, 800 × 100, with the curve "share" and as a callable, building included"""
    settings = pd.read_csv(data / "capture/optima.csv").head(2 if quick else None)
    rows = []
    for (beta, alpha), group in settings.groupby(["beta", "alpha"]):
        loads, demand = read_capture(data / "capture/HM14_800_100.data", beta, alpha)
        for case in group.itertuples():
            calls = [partial(_solve, loads, curve, demand, case.k) for curve in ("share", _share)]
            (named, first), (own, second) = in_turns(calls, turns=3)
            who = f"β = {beta}, α = {alpha}, k = {case.k}"
            done = proven(first, case.value, who) and proven(second, case.value, who)
            rows.append((beta, done, named, case.published_seconds / named, own / named))
    runs, table = pd.DataFrame(rows, columns=["beta", "done", "time", "lead", "ratio"]), Table()
    for beta, group in [*runs.groupby("beta"), ("all", runs)]:
        table.add(
            {
                "β": beta,
                "Proven": f"{group.done.sum()} of {len(group)}",
                "Geometric mean": duration(geometric_mean(group.time)),
                "Slowest": duration(group.time.max()),
                "Faster than published by": factor(geometric_mean(group.lead)),
                'Callable ÷ "share", mean': factor(geometric_mean(group.ratio)),
                "and worst": factor(group.ratio.max()),
            }
        )
    table.judge(f"each is proven within {_LIMIT} s", runs.done.all())
    table.judge("1,000 times faster than published", geometric_mean(runs.lead) >= 1000)
    table.judge("a callable takes at most three times as long", runs.ratio.max() <= 3)
    return table


def _share(load):
    return load / (1 + load)


def _solve(loads, curve, demand, k):
    return sm.maximize(sm.ConcaveOverModular(loads, curve, demand), k, time_limit=_LIMIT)
