import math
from collections import Counter
from itertools import combinations, permutations

import numpy as np
import pytest
from scipy import sparse

from benchmarks import baselines
from smsc_mip.instances.orlib import read_pmedian


def served(benefit, chosen):
    return benefit[:, list(chosen)].max(axis=1).sum()


def assert_best(benefit, chosen, k):
    best = max(served(benefit, other) for other in combinations(range(benefit.shape[1]), k))
    assert len(set(chosen)) == k
    assert served(benefit, chosen) == pytest.approx(best, rel=1e-12)


@pytest.mark.parametrize("k", [1, 2, 4, 9])
def test_numpy_search_equals_enumeration(k):
    rng = np.random.default_rng(k)
    for _ in range(10):
        for benefit in rng.random((12, 9)), rng.integers(3, size=(6, 9)).astype(float):
            assert_best(benefit, baselines.numpy_search(benefit, k), k)


@pytest.mark.parametrize("k", [1, 3])
def test_the_mips_equal_enumeration(k):
    rng = np.random.default_rng(k)
    benefit = rng.random((12, 9))
    assert_best(benefit, baselines.assignment_mip(-benefit, k), k)
    covers, weights = (benefit > 0.75).astype(float), rng.random(12)
    chosen = baselines.covering_mip(sparse.csc_array(covers), weights, k)
    assert_best(covers * weights[:, None], chosen, k)


def test_the_assignment_mip_reaches_a_published_optimum(data_dir):
    cost, p = read_pmedian(data_dir / "orlib-pmed/pmed1.txt")
    assert cost[:, baselines.assignment_mip(cost, p)].min(axis=1).sum() == 5819


def test_the_sensor_enumeration_equals_the_definitions(monkeypatch):
    for name in "_visit_all", "_match":  # compiling takes far longer than this small case
        monkeypatch.setattr(baselines, name, getattr(baselines, name).py_func)
    rng = np.random.default_rng(0)
    bins, similarity = rng.integers(-1, 2, size=(25, 9)), rng.random((3, 9)) ** 4
    betas = np.linspace(0, 1, 11)

    def entropy(chosen):
        counts = Counter(map(tuple, bins[:, chosen])).values()
        return -sum(count / 25 * math.log2(count / 25) for count in counts)

    def matching(chosen):
        return max(similarity[range(3), order].sum() for order in permutations(chosen))

    pairs = [(entropy(chosen), matching(chosen)) for chosen in combinations(range(9), 3)]
    most = max(g for _, g in pairs)
    expected = [max(f for f, g in pairs if g >= beta * most) for beta in betas]
    assert len(set(expected)) > 2
    assert baselines.enumerate_sensors(bins, similarity, 3, betas) == pytest.approx(expected)
