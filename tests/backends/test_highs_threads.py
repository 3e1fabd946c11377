"""The user's own HiGHS solves, around ours. Each test has a new thread, and so a new scheduler."""

from concurrent.futures import ThreadPoolExecutor

import highspy
import numpy as np
import pytest

import smsc_mip as sm
from tests.truth import subsets

BENEFIT = np.random.default_rng(0).random((30, 10))


def worth(chosen):
    return BENEFIT[:, list(chosen)].max(axis=1, initial=0).sum()


def theirs(threads):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", threads)
    highs.maximize(highs.addVariable(0, 7))
    return highs.getObjectiveValue()


def ours(f, cuts="decomposed", **options):
    result = sm.maximize(f, 3, oracle=sm.MipOracle("highs", cuts, options))
    assert result.solver_runs
    return result.value


def on_a_new_thread(work):
    with ThreadPoolExecutor(1) as thread:
        try:
            return thread.submit(work).result()
        finally:
            thread.submit(highspy.Highs.resetThreadScheduler, True)


@pytest.mark.parametrize("cuts", ["decomposed", "compact"])
@pytest.mark.parametrize("options", [{}, {"threads": 2}])
def test_theirs_after_ours_and_ours_after_theirs(cuts, options):
    f, best = sm.FacilityLocation(BENEFIT), max(map(worth, subsets(10, [3])))
    values = on_a_new_thread(
        lambda: [ours(f, cuts, **options), theirs(3), ours(f, cuts, **options), theirs(3)]
    )
    assert values == pytest.approx([best, 7, best, 7])


def test_theirs_inside_an_objective():
    def solved(chosen):
        value = worth(chosen) * theirs(3)
        highspy.Highs.resetThreadScheduler(True)
        return value

    value = on_a_new_thread(lambda: ours(sm.SetFunction(solved, range(10))))
    assert value == pytest.approx(7 * max(map(worth, subsets(10, [3]))))
