import numpy as np
import pytest

import smsc_mip as sm
from tests.truth import subsets

F = sm.Modular([8, 4, 2, 1])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"count": 3, "differ": 3}, "differ = 3 is more than k = 2"),
        ({"count": 3, "differ": 0}, "differ"),
        ({"count": 0}, "count"),
        ({"count": 2.5}, "count"),
    ],
)
def test_a_bad_argument_is_named(options, message):
    with pytest.raises(sm.InputError, match=message):
        sm.alternatives(F, 2, **options)


def test_the_list_ends_when_no_more_sets_exist():
    found = sm.alternatives(F, 2, 100)
    assert [result.value for result in found] == [12, 10, 9, 6, 5, 3]
    assert found.to_frame()["rank"].tolist() == [1, 2, 3, 4, 5, 6]
    assert (found.status, found[-1].selected) == ("optimal", (2, 3))
    assert "no more exist" in found.summary()


def test_greedy_does_not_claim_that_no_more_exist():
    found = sm.alternatives(F, 2, 100, oracle="greedy")
    assert found.status == "heuristic"
    assert "no more exist" not in found.summary()


@pytest.mark.parametrize("oracle", ["search", "highs"])
def test_copies_and_dominated_items_of_a_large_problem_are_listed(oracle, monkeypatch):
    monkeypatch.setattr("smsc_mip.presolve.parameters.DENSE_FACTOR", 1)  # so that presolve runs
    covers = np.random.default_rng(1).random((9000, 3)) < 0.5
    lesser = covers[:, :1] & (np.arange(9000)[:, None] > 20)
    f = sm.Coverage(np.hstack([covers, covers[:, :2], lesser]))
    found = sm.alternatives(f, 2, 12, oracle=oracle)
    assert [own.value for own in found] == sorted(map(f, subsets(6, [2])), reverse=True)[:12]
