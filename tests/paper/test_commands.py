"""`smsc demo` and `smsc compare`."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from smsc_mip.instances.teaching import town

WITHOUT_EXTRAS = """
import sys
absent = "numba matplotlib sklearn gurobipy pyscipopt dask distributed".split()
sys.modules.update(dict.fromkeys(absent))
from smsc_mip.cli import main
sys.exit(main(["demo"]))
"""
F = 'format = 1\nk = 1\n{}\n[f]\ntype = "modular"\nweights = {{ a = 1, b = 0, c = 32 }}\n'
G = '[g]\ntype = "modular"\nweights = { a = 15, b = 30, c = 0 }\n'


def test_the_demo_shows_four_different_answers_without_numba_or_any_extra():
    run = subprocess.run(
        [sys.executable, "-X", "utf8", "-c", WITHOUT_EXTRAS], capture_output=True, encoding="utf-8"
    )
    assert (run.returncode, run.stderr) == (0, "")
    assert "generated" in run.stdout
    rows = re.findall(r"^(\S+) +(\d+) +(\d+) +(met|\S+ short) +(s.*)", run.stdout, re.MULTILINE)
    assert [row[0] for row in rows] == ["Greedy(f)", "Greedy(g)", "bisection", "direct"]
    assert [row[3] == "met" for row in rows] == [False, True, False, True]
    assert len({row[1] for row in rows}) == 4
    problem = town()
    for _, value, cover, _, sites in rows:
        assert (problem.f(sites.split()), problem.g(sites.split())) == (int(value), int(cover))


def test_compare_prints_and_saves_one_table(smsc):
    Path("p.toml").write_text(F.format("beta = 1.0\neps = 0.1") + G)
    flags = ["--beta", "0.5", "--oracle", "highs", "--csv", "t.csv", "--out", "t.json"]
    run = smsc("compare", "p.toml", *flags)
    assert run.code == 0, run.err
    table = pd.read_csv("t.csv", index_col="method")
    assert table["value"][["Greedy(f)", "Lagrangian", "Exact"]].tolist() == [32, 0, 1]
    assert all(method in run.out for method in table.index)
    assert json.loads(Path("t.json").read_text())["beta"] == 0.5


def test_compare_without_g_is_greedy_against_the_optimum(smsc):
    Path("p.toml").write_text(F.format('oracle = "highs"'))
    answers = json.loads(smsc("compare", "p.toml", "--json").out)["answers"]
    assert {row["method"]: row["selected"] for row in answers} == {
        "Greedy(f)": ["c"],
        "Exact": ["c"],
    }


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        (F.format("") + G, [], "beta"),
        (F.format("beta = [0.5, 0.5]") + 2 * G.replace("[g]", "[[g]]"), [], "several covers"),
        (F.format(""), ["--oracle", "greedy"], "cannot be 'greedy'"),
    ],
)
def test_compare_refuses_in_one_line(smsc, text, flags, message):
    Path("p.toml").write_text(text)
    run = smsc("compare", "p.toml", *flags)
    assert (run.code, run.out, run.err.count("\n")) == (1, "", 1)
    assert message in run.err
