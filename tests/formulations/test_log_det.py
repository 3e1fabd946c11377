"""The planes of a log-determinant as cuts, against enumeration."""

from itertools import combinations

import numpy as np
import pytest

import smsc_mip as sm
from smsc_mip.arrays import indicator, indices
from smsc_mip.core.run import Run
from smsc_mip.formulations.master import Master
from smsc_mip.methods.context import canonical_problem
from tests.differential.trial import NO_SWAPS
from tests.kernels import KERNELS, exact_log_det, smooth
from tests.truth import subsets

N = 6


@pytest.mark.parametrize("family", KERNELS)
def test_no_cut_removes_a_set_of_any_size(family):
    rng = np.random.default_rng(1)
    kernel = KERNELS[family](rng, N)
    master = Master(canonical_problem(sm.LogDeterminant(kernel), [], 3, Run()), "decomposed")
    program, sets = master.matrix.program, subsets(N, range(N + 1))
    points = np.array([program.upper] * len(sets))
    for z, chosen in zip(points, sets, strict=True):
        z[:N] = indicator(indices(chosen), N)
        z[N:] = exact_log_det(kernel, chosen) / master.matrix.scales[N:]
    # There the objective itself has few digits, and the general cuts are made of its values.
    slack = 1e-4 if "tiny noise" in family or family == "indefinite" else 1e-11
    for _ in range(10):
        cuts = master.violated(np.append(rng.uniform(-0.5, 1.2, N), program.upper[N:]), [0], 0.0)
        assert (cuts.matrix @ points.T <= cuts.upper[:, None] + slack).all()


@pytest.mark.parametrize("family", KERNELS)
def test_branch_and_cut_on_hard_kernels(monkeypatch, family):
    for target, value in NO_SWAPS.items():
        monkeypatch.setattr(target, value)
    f = sm.LogDeterminant(KERNELS[family](np.random.default_rng(2), 9))
    result, optimum = sm.maximize(f, 4, oracle="highs"), max(map(f, combinations(range(9), 4)))
    assert result.status == "optimal"
    assert result.value == pytest.approx(optimum, rel=1e-6, abs=0)
    assert result.trace.bound.min() >= optimum * (1 - 1e-11)


def test_the_root_comes_far_closer_than_greedy_does():
    f = sm.LogDeterminant(smooth(np.random.default_rng(0), 30, 0.2), noise=0.1)
    greedy, result = (
        sm.maximize(f, 15, oracle="greedy"),
        sm.maximize(f, 15, eps=0.02, oracle="highs"),
    )
    assert greedy.gap > 0.1
    assert result.gap <= 0.02
    assert result.trace.nodes.max() <= 1
