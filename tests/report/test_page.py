import re
from dataclasses import replace

import numpy as np
import pytest

import smsc_mip as sm

F, G = sm.Modular({"a": 3, "b": 2, "c": 1}), sm.Modular({"a": 0, "b": 1, "c": 5})


@pytest.fixture
def report(tmp_path):
    def written(f, selected, **options):
        sm.explain(f, selected).save_report(tmp_path / "plan.html", **options)
        return " ".join((tmp_path / "plan.html").read_text(encoding="utf-8").split())

    return written


def test_nothing_is_fetched_or_run(page):
    text = page.read_text(encoding="utf-8")
    assert re.findall(r'<script|https?:|@import|src=|href="(?!#|data:)|url\((?!#)', text) == []
    assert "&lt;script&gt;alert(1)&lt;/script&gt;</text>" in text


def test_a_proof_is_claimed_only_where_there_is_one(report):
    best = sm.maximize(F, 2, oracle="highs")
    assert "Proven to be the best" in report(F, best)
    assert "Nothing is proven" in report(F, best.selected)
    assert "made for another objective" in report(G, best)
    stopped = report(F, replace(best, status=sm.Status.TIME_LIMIT, bound=10.0))
    assert "before time ran out" in stopped
    assert "at most 50% below the best" in stopped


def test_a_missed_constraint_is_the_verdict(report):
    result = sm.solve(F, G, 2, 0.5, method="direct", oracle="highs")
    text = report(F, replace(result, status=sm.Status.WITHIN_GAP, cover_value=1.0, cover_met=False))
    assert "Falls short.</b> This choice misses the constraint" in text
    assert "The trade-off" in text


@pytest.mark.parametrize("points", [[[1, 1]], [[0, 0], [0, 5]], [[0, 0, 0, 1], [1, 0, 0, 0]]])
def test_there_is_a_map_wherever_points_lie_on_a_plane(report, points):
    f = sm.FacilityLocation.from_points(points)
    assert ("<svg" in report(f, [0])) == (len(points[0]) == 2)
    assert "Nothing is chosen" in report(f, [])


def test_clients_that_are_only_a_part_of_the_value_are_shown_as_such(report):
    f = sm.Coverage({"a": ["near"], "b": ["far"], "c": []}) + F
    text = report(f, ["a"])
    assert "only a part of the objective" in text
    assert "<td>far</td>" in text


def test_many_clients_are_thinned_and_the_page_says_so(report):
    rng = np.random.default_rng(0)
    here, weights = rng.random((30_000, 2)), rng.integers(1, 100, 30_000)
    text = report(sm.Coverage.from_points(here, rng.random((9, 2)), weights, radius=0.3), range(4))
    assert "sample of 4,000 of the 30,000 clients" in text
    assert text.count("thinned to the heaviest 1,000") == 2
    assert len(text) < 2_500_000


def test_wrong_names_are_refused(tmp_path):
    plan = sm.explain(F, ["a"])
    with pytest.raises(sm.InputError, match=r"ends in \.html"):
        plan.save_report(tmp_path / "problem.toml")
    with pytest.raises(sm.InputError, match=r"\.xlsx or \.csv"):
        plan.save_table(tmp_path / "plan.ods")
    with pytest.raises(sm.InputError, match=r"sm\.frontier"):
        plan.save_report(tmp_path / "plan.html", frontier=G)
