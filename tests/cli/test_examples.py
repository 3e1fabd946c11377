"""The examples in models/ and in the two manuals, run as they are written."""

import math
import re
from itertools import combinations
from pathlib import Path

import pytest

import smsc_mip as sm

ROOT = Path(__file__).parents[2]
MODELS = ["sensor_placement", "recommendation", "facility_siting", "influence"]


def commands(page):
    return re.findall(r"^ *smsc (.*)", (ROOT / page).read_text(encoding="utf-8"), re.MULTILINE)


def allowed_sets(problem):
    items = [item for item in problem.f.items if item not in problem.exclude]
    for size in [problem.k] if problem.k else range(1, len(items) + 1):
        for chosen in combinations(items, size):
            if all(
                sum(map(rule.costs.get, chosen)) <= rule.limit
                if isinstance(rule, sm.Budget)
                else len(set(rule.labels) & set(chosen)) <= rule.at_most
                for rule in problem.constraints
            ):
                yield chosen


@pytest.mark.parametrize("name", MODELS)
def test_a_model_runs_with_its_one_command_and_keeps_its_word(smsc, name):
    (line,) = commands(f"models/{name}/README.md")
    result = smsc(f"{line} --json --out r.json").data
    smsc(f"check models/{name}/problem.toml --result r.json")

    problem = sm.load_problem(f"models/{name}/problem.toml")
    cover = {chosen: problem.g(chosen) if problem.g else 0 for chosen in allowed_sets(problem)}
    needed = (problem.beta or 0) * max(cover.values())
    best = max(problem.f(chosen) for chosen in cover if cover[chosen] >= needed - 1e-9)
    assert (result["status"], result.get("cover_met", True)) == ("optimal", True)
    assert math.isclose(result["value"], best)


def test_the_commands_of_the_manual(smsc):
    lines = commands("docs/command-line.md")
    assert {line.split()[0] for line in lines} == {"solve", "frontier", "check", "export"}
    for line in lines:
        assert smsc(line).out


def test_the_problem_files_of_the_manual(smsc):
    page = (ROOT / "docs" / "problem-files.md").read_text(encoding="utf-8")
    results = []
    for text in re.findall(r"```toml\n(.*?)```", page, re.DOTALL):
        Path("models/sensor_placement/manual.toml").write_text(text, encoding="utf-8")
        results.append(smsc("solve models/sensor_placement/manual.toml --json").data["selected"])
    sensors, inline = results
    assert len(sensors) == 4
    assert inline == ["b", "c"]  # the only pair within the budget that meets both covers
