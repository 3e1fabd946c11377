"""What `min_cover`, `maximin`, `alternatives` and `by_k` share: options, stops and saving."""

from itertools import count

import numpy as np
import pytest

import smsc_mip as sm
from smsc_mip.core.run import Run
from tests.truth import subsets

RNG, N, K = np.random.default_rng(11), 8, 3
TABLES = RNG.random((2, 12, N)) ** 3
PRICES = RNG.integers(2, 9, N)
CALLS = {
    "min_cover": lambda fs, **options: sm.min_cover(fs[0], 0.9, costs=PRICES, **options),
    "maximin": lambda fs, **options: sm.maximin(fs, K, **options),
    "alternatives": lambda fs, **options: sm.alternatives(fs[0], K, 3, **options),
    "by_k": lambda fs, **options: sm.by_k(fs[0], [2, 3, 4], **options),
}


def value(chosen, table=TABLES[0]):
    return table[:, list(chosen)].max(axis=1, initial=0).sum()


def located(**labels):
    return [sm.FacilityLocation(table, **labels) for table in TABLES]


def require_true(question, answer):
    """Whatever the status, each set is allowed, and each value and bound is true."""
    if question == "min_cover":
        covers = [s for s in subsets(N, None) if value(s) >= 0.9 * value(range(N))]
        assert answer.selected in covers
        assert answer.price == PRICES[list(answer.selected)].sum()
        assert answer.price_bound <= min(PRICES[list(s)].sum() for s in covers)
        assert answer.status != "optimal" or answer.price == answer.price_bound
        return
    worth = value if question != "maximin" else lambda s: min(value(s, own) for own in TABLES)
    results, taken = [answer] if question == "maximin" else answer, set()
    assert len(results)
    for result in results:
        sets = set(subsets(N, [result.k])) - taken
        assert result.selected in sets
        assert result.value == pytest.approx(worth(result.selected))
        assert result.bound >= max(map(worth, sets)) * (1 - 1e-12)
        assert result.status != "optimal" or result.value == pytest.approx(result.bound)
        taken.add(result.selected)


@pytest.mark.parametrize("oracle", ["search", "highs", "greedy"])
@pytest.mark.parametrize("question", CALLS)
def test_a_stop_at_any_moment_leaves_true_claims(question, oracle, monkeypatch):
    check, moment = Run.check, 1

    def interrupting(run, within=0.0):
        run.interrupted |= next(checks) >= moment
        check(run, within)

    monkeypatch.setattr(Run, "check", interrupting)
    while True:
        checks = count(1)
        answer = CALLS[question](located(), oracle=oracle)
        require_true(question, answer)
        if answer.status != "interrupted":
            break
        moment += 1 + moment // 2
    assert moment > 1


@pytest.mark.parametrize("question", CALLS)
@pytest.mark.parametrize("moment", [3, 12, 25])
def test_ctrl_c_in_a_users_function_keeps_what_was_found(question, moment):
    calls = count(1)

    def own(chosen):
        if next(calls) == moment:
            raise KeyboardInterrupt
        return value(chosen)

    answer = CALLS[question]([sm.SetFunction(own, range(N)), located()[1]], oracle="search")
    assert answer.status == "interrupted"
    require_true(question, answer)


@pytest.mark.parametrize("question", CALLS)
def test_no_time_still_gives_an_answer(question):
    answer = CALLS[question](located(), time_limit=1e-9)
    assert answer.status == "time_limit"
    require_true(question, answer)
    assert question != "by_k" or [result.k for result in answer] == [2, 3, 4]


@pytest.mark.parametrize("time_limit", [None, 1e-9])
@pytest.mark.parametrize("question", CALLS)
def test_a_saved_result_loads_as_it_was(question, time_limit, tmp_path):
    labels = ["=1+1", "<b>", ("a", 1), 7, "007", "東京", 2.5, "h"]
    answer = CALLS[question](located(items=labels), oracle="search", time_limit=time_limit)
    answer.save(tmp_path / "answer.json")
    loaded = sm.load_result(tmp_path / "answer.json")
    assert (type(loaded), loaded, loaded.summary()) == (type(answer), answer, answer.summary())
    assert "<b>" not in answer._repr_html_()


@pytest.mark.parametrize("question", ["min_cover", "maximin", "alternatives"])
def test_an_oracle_that_only_picks_the_best_k_is_refused(question):
    class First:
        eps = 0.5

        def maximize(self, f, k):
            return f.items[:k]

    with pytest.raises(sm.InputError, match=f"{question} cannot use the oracle First"):
        CALLS[question](located(), oracle=First())


@pytest.mark.parametrize("question", CALLS)
def test_a_function_that_is_not_submodular_is_refused(question):
    square = sm.SetFunction(lambda chosen: sum(j + 1 for j in chosen) ** 2, range(N))
    with pytest.raises(sm.NotSubmodularError):
        CALLS[question]([square, square], oracle="search")
