"""Saved results: format 1 loads whole for ever, and checking one finds what was changed in it."""

import json
import math
from dataclasses import replace
from datetime import date
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import smsc_mip as sm
from smsc_mip.files import Problem
from smsc_mip.files.verification import verify

FIXTURES = Path(__file__).parents[1] / "fixtures" / "format1"
SAVED = {
    "maximize.json": (sm.Result, "costs.toml"),
    "solve.json": (sm.CoverResult, "problem.toml"),
    "covers.json": (sm.CoverResult, "covers.toml"),
    "frontier.json": (sm.Frontier, "problem.toml"),
    "compare.json": (sm.Comparison, "problem.toml"),
}


def holds(new, old):
    """Is all of the old data in the new? A later version may add keys."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


@pytest.mark.parametrize("name", SAVED)
def test_format_1_loads_whole_and_agrees_with_its_problem(name):
    kind, problem = SAVED[name]
    saved = sm.load_result(FIXTURES / name)
    assert type(saved) is kind
    assert holds(saved.to_dict(), json.loads((FIXTURES / name).read_bytes()))
    found = verify(saved, sm.load_problem(FIXTURES / problem))
    assert (found.faults, found.notes) == ((), ())


def test_a_format_1_problem_loads_whole():
    problem = sm.load_problem(FIXTURES / "problem.toml")
    assert problem == Problem(
        f=problem.f, g=problem.g, k=3, beta=0.6, eps=0, method="direct", oracle="highs",
        time_limit=600, seed=1, exclude=("Zürich",), constraints=(sm.Quota(["007", "NA"], 1),),
    )  # fmt: skip
    assert problem.f(["007", "NA"]) == 9 + 2 * 8 + 2 + 6 + 0.5 * 5
    assert problem.g(["=1+1", "[red]x", "$a_1$"]) == 2 + 5 + 4


@pytest.fixture
def edited(tmp_path):
    """Load a fixture with some keys changed; `...` removes one. `entry` is a point or an answer."""

    def load(name, changes, entry=None):
        document = json.loads((FIXTURES / name).read_bytes())
        part = document if entry is None else document.get("points", document.get("answers"))[entry]
        part.update(changes)
        for key in [key for key, value in changes.items() if value is ...]:
            del part[key]
        (tmp_path / name).write_text(json.dumps(document))
        return sm.load_result(tmp_path / name)

    return load


@pytest.mark.parametrize(
    ("name", "entry", "changes", "fault"),
    [
        ("solve.json", None, {"value": 35.50001}, "value is saved as 35.50001"),
        ("solve.json", None, {"cover_value": 7}, "the value of g is saved as 7"),
        ("solve.json", None, {"selected": [7, "NA", "[red]x"]}, "7, which the problem does not"),
        ("solve.json", None, {"selected": ["NA", "NA", "007"]}, "'NA' more than once"),
        ("solve.json", None, {"selected": ["007", "NA"]}, "2 items, but its k is 3"),
        ("solve.json", None, {"selected": ["007", "NA", "Zürich"]}, "'Zürich' of exclude"),
        ("solve.json", None, {"selected": ["=1+1", "[red]x", "$a_1$"]}, "breaks their quota"),
        ("solve.json", None, {"bound": 35}, "under its own value"),
        ("solve.json", None, {"bound": 36}, "optimal, but the gap"),
        ("solve.json", None, {"bound": 36, "status": "within_gap"}, "over eps = 0"),
        ("solve.json", None, {"beta": 0.7}, "cover_met is true"),
        ("solve.json", None, {"cover_bound": None}, "cover_met is true"),
        ("solve.json", None, {"cover_bound": 9}, "g reaches 10"),
        ("solve.json", None, {"cover_met": False}, "cover_met is false"),
        ("solve.json", None, {"cover_met": None}, "optimal, but the cover is not known"),
        ("solve.json", None, {"cover_met": None, "beta": 0.7}, "the guarantee promises"),
        ("covers.json", None, {"cover_value": [1, 2]}, "g[2] is saved as 2"),
        ("maximize.json", None, {"cost": 2}, "cost is saved as 2"),
        ("maximize.json", None, {"bound": 49.5, "status": "time_limit"}, "gives only 0.5"),
        ("maximize.json", None, {"selected": ["007"]}, "lacks 'NA' of include"),
        ("maximize.json", None, {"selected": ["NA", "=1+1"]}, "spends 6 of a budget of 5"),
        ("frontier.json", 1, {"value": 36}, "point 2: value is saved as 36"),
        ("frontier.json", None, {"cover_optimum": 9}, "g reaches 10"),
        ("compare.json", 0, {"value": 41}, "Greedy(f): value is saved as 41"),
        ("compare.json", 0, {"cover_met": True}, "cover_met is true for g = 3"),
    ],
)
def test_a_changed_claim_is_found(edited, name, entry, changes, fault):
    found = verify(edited(name, changes, entry), sm.load_problem(FIXTURES / SAVED[name][1]))
    assert fault in "\n".join(found.faults)


def test_a_frontier_out_of_order_is_found():
    curve = sm.load_result(FIXTURES / "frontier.json")
    backwards = replace(curve, points=curve.points[::-1])
    assert "order" in verify(backwards, sm.load_problem(FIXTURES / "problem.toml")).faults[0]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"format": 2}, "format 2 is newer"),
        ({"kind": ...}, "not a saved result"),
        ({"kind": "solv"}, "did you mean 'solve'"),
        ({"value": ...}, "the key 'value' is missing"),
        ({"value": "35.5"}, 'value cannot be "35.5"'),
        ({"value": math.nan}, "value cannot be NaN"),
        ({"status": "great"}, 'status cannot be "great"'),
        ({"beta": [0.6, 0.6]}, "one number for each cover"),
    ],
)
def test_a_damaged_result_names_the_file_and_the_key(edited, changes, message):
    with pytest.raises(sm.InputError, match=f"solve.json: .*{message}"):
        edited("solve.json", changes)


def test_a_key_from_a_later_version_is_ignored(edited):
    assert edited("solve.json", {"new": 1}) == sm.load_result(FIXTURES / "solve.json")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_result_that_a_windows_shell_saved(tmp_path, encoding):
    text = (FIXTURES / "solve.json").read_text(encoding="utf-8")
    (tmp_path / "r.json").write_text(text, encoding=encoding, newline="\r\n")
    assert sm.load_result(tmp_path / "r.json") == sm.load_result(FIXTURES / "solve.json")


def test_labels_come_back_as_they_went_in(tmp_path):
    labels = ["7", 7, 2.5, ("a", 1), date(2020, 1, 2), pd.Timestamp("2020-01-03 04:05"), "é"]
    sm.maximize(sm.Overlap(labels, items=labels), len(labels), oracle="greedy").save(tmp_path / "r")
    loaded = sm.load_result(tmp_path / "r").selected
    assert [(type(label), label) for label in loaded] == [(type(own), own) for own in labels]


def runs(f, g, k, beta):
    for oracle, eps in product(["search", "highs"], [0.0, 0.2]):
        yield sm.maximize(f, k, eps, oracle)
        yield sm.frontier(f, g, k, eps, oracle)
        yield from (sm.solve(f, g, k, beta, eps, way, oracle) for way in ("direct", "lagrangian"))
        yield sm.solve(f, g, k, beta, eps or 0.01, "bisection", oracle)
    for settings in ({}, {"time_limit": 1e-9}):
        yield sm.maximize(f, k, oracle="greedy", **settings)
        yield sm.solve(f, g, k, beta, oracle="greedy", **settings)
        yield sm.frontier(f, g, k, betas=[beta], **settings)
        yield sm.compare(f, g, k, beta, **settings)
        yield sm.compare(f, k=k, **settings)


@pytest.mark.parametrize("seed", range(6))
def test_whatever_a_run_saves_loads_equal_and_passes_the_check(tmp_path, seed):
    rng = np.random.default_rng(seed)
    scale = [1, 1e-8, 1e12][seed % 3]
    f = sm.FacilityLocation.from_costs(scale * rng.random((8, 7)))
    g = sm.Coverage(rng.random((9, 7)) < 0.25, scale * rng.random(9) if seed % 2 else None)
    for saved in runs(f, g, 3, rng.choice([0, 0.7, 0.9, 1])):
        saved.save(tmp_path / "r.json")
        loaded = sm.load_result(tmp_path / "r.json")
        assert loaded == saved
        assert loaded.to_dict() == saved.to_dict()
        covered = isinstance(saved, sm.Frontier) or getattr(saved, "beta", None) is not None
        assert verify(loaded, Problem(f=f, g=g if covered else None)).faults == ()
