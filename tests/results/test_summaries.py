from dataclasses import replace

import pandas as pd
import pytest

import smsc_mip as sm
from smsc_mip.results.layout import frame_text
from smsc_mip.results.wording import at_least, at_most, percent

NAMES = [f"<site> number {n} on the long road" for n in range(6)]
F = sm.Modular(dict(zip(NAMES, [1e9 / 7 * n for n in range(1, 7)], strict=True)))
G = sm.Modular(dict(zip(NAMES, [9, 8, 6, 4, 2, 1], strict=True)))
HIGHS = {"oracle": "highs"}


def prose(result):
    return " ".join(result.summary().split())


@pytest.fixture(scope="module")
def covered():
    return sm.solve(F, G, 3, 0.8, method="direct", eps=0, **HIGHS)


def test_every_result_is_whole_at_80_columns_and_safe_in_a_notebook(covered, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    for result in [
        covered,
        sm.solve(F, G, 3, 0.8, eps=0.2, oracle="greedy"),
        sm.frontier(F, G, 3, eps=0.05, **HIGHS),
        sm.min_cover(F, 0.5, oracle="greedy"),
        sm.maximin([F, G], 3, oracle="greedy"),
        sm.alternatives(F, 3, 3, **HIGHS),
        sm.by_k(F, [2, 3], oracle="greedy"),
        sm.explain(F, covered),
    ]:
        assert max(map(len, result.summary().splitlines())) <= 80
        assert "S*" not in result.summary()
        assert "&lt;site&gt; number" in result._repr_html_()
        assert "<site>" not in result._repr_html_()
        for one in result if hasattr(result, "to_frame") else [result]:
            assert all(name in prose(result) for name in getattr(one, "selected", ()))


def test_an_open_gap_is_given_in_costs_with_what_to_try():
    f = sm.FacilityLocation.from_costs([[10, 30], [40, 11]], unserved=1e6)
    result = replace(sm.maximize(f, 1, **HIGHS), status=sm.Status.TIME_LIMIT, cost_bound=40.0)
    assert "cost 41 bound no allowed choice costs less than 40" in prose(result)
    assert "at most 2.5% above the least cost" in prose(result)
    assert "raise time_limit" in prose(result)
    assert "nothing is proven yet" in prose(replace(result, cost_bound=0.0))


def test_a_proven_result_needs_no_advice(covered):
    assert covered.summary().startswith("status     optimal")
    assert "next" not in prose(covered)


@pytest.mark.parametrize(
    ("bound", "met", "words"),
    [
        (23.0, False, "is 0.4 short of the 18.4 required"),
        (25.0, False, "is at least 0.4 short of the 18.4 to 20 required"),
    ],
)
def test_a_missed_constraint_comes_first(covered, bound, met, words):
    changes = {"cover_value": 18.0, "cover_bound": bound, "cover_met": met}
    result = replace(covered, status=sm.Status.WITHIN_GAP, method="bisection", **changes)
    assert result.summary().startswith("warning    this choice misses the constraint")
    assert words in prose(result)
    assert 'method="direct" with eps=0' in prose(result)


def test_an_unproven_constraint_is_not_said_to_be_met(covered):
    changes = {"cover_value": 19.0, "cover_bound": float("inf"), "cover_met": None}
    result = replace(covered, status=sm.Status.TIME_LIMIT, **changes)
    assert "may or may not meet the 18.4 or more required" in prose(result)


def test_rounding_claims_nothing():
    assert [at_most(share) for share in (0, 0.07, 0.012301, 1e-9)] == [
        "0%",
        "7%",
        "1.24%",
        "1e-07%",
    ]
    assert [at_least(share) for share in (1, 0.97, 0.99999)] == ["100%", "97%", "99.9%"]
    assert [percent(share) for share in (1e-9, 0.99999, 1)] == ["under 0.1%", "over 99.9%", "100%"]


def test_a_table_too_wide_is_split_and_loses_nothing(monkeypatch):
    monkeypatch.setenv("COLUMNS", "40")
    numbers = {f"column_{n}": [1000.25 + n, 2000.25 + n] for n in range(7)}
    text = frame_text(pd.DataFrame({"row": ["p", "q"], **numbers, "note": ["word " * 30, ""]}))
    assert max(map(len, text.splitlines())) <= 40
    assert {str(cell) for cells in numbers.values() for cell in cells} <= set(text.split())
    assert text.split().count("word") == 30


def test_a_large_value_is_written_out_in_full():
    result = sm.maximize(sm.Modular([12_275_578_620, 7, 1]), 2)
    assert "value 12275578627" in prose(result)
