"""Lazy greedy against two greedy libraries, which benchmarks/requirements.txt installs."""

from pathlib import Path
from statistics import median
from time import perf_counter

import numpy as np
from scipy.spatial.distance import cdist

import smsc_mip as sm
from benchmarks.targets.measure import Table, duration, factor, require

Entry = tuple[float, list[int]]  # the clock when construction ended, and the selection


def greedy(data: Path, quick: bool) -> Table:
    """Lazy greedy on the similarities of scikit-learn's 1,797 digits, k = 100"""
    from sklearn.datasets import load_digits

    digits, k = (load_digits().data[:100], 10) if quick else (load_digits().data, 100)
    distances = cdist(digits, digits)
    similarity = distances.max() - distances
    expected = _plain_greedy(similarity, k)
    table, times = Table(), {}
    entrants = {"smsc-mip": _ours, "submodlib-py": _submodlib, "apricot-select": _apricot}
    for name, entrant in entrants.items():
        laps = []
        for _ in range(2 if quick else 6):  # the first one warms up
            start = perf_counter()
            built, chosen = entrant(similarity, k)
            end = perf_counter()
            laps.append((end - start, end - built))
        value = similarity[:, chosen].max(axis=1).sum()
        # submodlib works in single precision, which may settle a near tie the other way.
        close = abs(value / expected - 1) < (1e-4 if entrant is _submodlib else 1e-12)
        require(close and len(set(chosen)) == k, f"{name} gave {value}, not greedy's {expected}")
        times[name] = np.array([median(column) for column in zip(*laps[1:], strict=True)])
        (whole, alone), ratios = times[name], times[name] / times["smsc-mip"]
        cells = {"Library": name, "Value": f"{value:,.1f}"}
        cells |= {"With construction": duration(whole), "÷ ours": factor(ratios[0])}
        table.add(cells | {"Selection alone": duration(alone), "÷ ours, alone": factor(ratios[1])})
    leads = times["smsc-mip"] <= np.min(list(times.values()), axis=0)
    table.judge("no slower than either, with construction", leads[0])
    table.judge("no slower than either, in the selection alone", leads[1])
    return table


def _plain_greedy(similarity: np.ndarray, k: int) -> float:
    served = np.zeros(len(similarity))
    for _ in range(k):
        options = np.maximum(similarity, served)
        served = options[options.sum(axis=1).argmax()]
    return served.sum()


def _ours(similarity: np.ndarray, k: int) -> Entry:
    f = sm.FacilityLocation(similarity)
    return perf_counter(), list(sm.maximize(f, k, oracle="greedy").selected)


def _submodlib(similarity: np.ndarray, k: int) -> Entry:
    from submodlib import FacilityLocationFunction

    f = FacilityLocationFunction(len(similarity), "dense", separate_rep=False, sijs=similarity)
    built = perf_counter()
    return built, [item for item, _ in f.maximize(k, "LazyGreedy", show_progress=False)]


def _apricot(similarity: np.ndarray, k: int) -> Entry:
    from apricot import FacilityLocationSelection

    class Clocked(FacilityLocationSelection):
        """`fit` compiles its kernels anew each time, which counts as construction."""

        def _initialize(self, matrix: np.ndarray) -> None:
            super()._initialize(matrix)
            self.built = perf_counter()

    fitted = Clocked(k, metric="precomputed", optimizer="lazy").fit(similarity)
    return fitted.built, fitted.ranking.tolist()
