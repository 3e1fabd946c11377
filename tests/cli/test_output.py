"""What reaches standard output, standard error and the files that flags name."""

import contextlib
import csv
import io
import json
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

import smsc_mip as sm

LABELS = ["=1+1", "007", "#N/A", "1e3", "東京", "β", "bell\a", 12, 2**60]
OWN = 'format = 1\nk = 2\n[f]\ntype = "python"\nfactory = "mine.py:build"\n'
COVER = '[g]\ntype = "modular"\nweights = { a = 2, b = 3, c = 0 }\n'


def write_own(source, rest=""):
    Path("mine.py").write_text(f"import smsc_mip as sm\n{source}", encoding="utf-8")
    Path("mine.toml").write_text(OWN + rest)


@pytest.fixture
def labelled(smsc):
    """The best set is every label but the last, "poor"."""
    weights = dict.fromkeys(LABELS, 2) | {"poor": 1}
    write_own(f"def build():\n    return sm.Modular({weights!r})\n")
    return lambda flags: smsc(f"solve mine.toml --allow-code --k {len(LABELS)} {flags}")


def test_a_workbook_keeps_labels_as_text(labelled):
    assert labelled("--table plan.xlsx").err == "wrote plan.xlsx\n"
    header, *cells = [cell for cell, *_ in openpyxl.load_workbook("plan.xlsx")["items"]]
    assert header.value == "item"
    assert [cell.value for cell in cells] == [*LABELS[:6], "bell\\x07", 12, str(2**60)]
    assert [cell.data_type for cell in cells] == [*"sssssss", "n", "s"]


def test_a_csv_table_keeps_labels_as_text(labelled):
    labelled("--table plan.CSV")
    with Path("plan.CSV").open(encoding="utf-8", newline="") as file:
        rows = list(csv.reader(file, quoting=csv.QUOTE_NONNUMERIC))
    assert [row[0] for row in rows] == ["item", "'=1+1", *LABELS[1:]]


def test_a_table_of_another_kind_is_refused_before_the_solve(smsc):
    run = smsc("solve problem.toml --table plan.ods", code=1)
    assert (run.out, ".xlsx or .csv" in run.err) == ("", True)


@pytest.mark.parametrize(
    ("command", "name", "flag"),
    [("solve", "r.xlsx", "--table"), ("frontier", "r.csv", "--csv"), ("compare", "r.XLS", "--csv")],
)
def test_out_says_that_it_writes_json(smsc, command, name, flag):
    line = f"warning: {name} gets JSON, whatever its name says; for a table, use {flag}\n"
    assert smsc(f"{command} problem.toml --out {name}").err == line
    assert sm.load_result(name).kind == command
    assert smsc(f"{command} absent.toml --out {name}", code=1).err.startswith(line)


def test_csv_says_that_it_writes_csv(smsc):
    [line] = smsc("frontier problem.toml --csv r.xlsx").err.splitlines()
    assert line.startswith("warning: r.xlsx gets CSV")
    assert Path("r.xlsx").read_text(encoding="utf-8").startswith('"beta"')


def test_save_says_that_it_writes_json(tmp_path):
    with pytest.warns(sm.InputWarning, match="gets JSON"):
        sm.maximize(sm.Modular([1, 2]), 1).save(tmp_path / "r.xlsx")
    assert sm.load_result(tmp_path / "r.xlsx").value == 2


DOUBTFUL = """import warnings
def total(chosen):
    warnings.warn("a doubt\\nin two lines", sm.InputWarning)
    return sum(map(ord, chosen))
def build():
    return sm.SetFunction(total, ["a", "b", "c"])
"""


@pytest.mark.parametrize(
    "command",
    [
        "solve --json",
        "check",
        "sweep --betas 0.5,1 --workers 1 --oracle greedy",
        "bench --profile greedy --out runs",
    ],
)
def test_a_warning_is_one_line_wherever_it_arises(smsc, command):
    write_own(DOUBTFUL, COVER)
    Path("mine.toml").write_text(f"beta = 0.5\n{Path('mine.toml').read_text()}")
    assert smsc(f"{command} mine.toml --allow-code").err == "warning: a doubt in two lines\n"


CTRL_C_INSIDE_GUROBI = """import os, signal, sys, time
import numpy as np
BENEFIT, pressed = np.random.default_rng(0).random((40, 14)), []
def inside_gurobi(frame):
    return frame and (frame.f_code.co_filename.endswith("gurobi.py") or inside_gurobi(frame.f_back))
def worth(chosen):
    if not pressed and inside_gurobi(sys._getframe()):
        pressed.append(os.kill(os.getpid(), signal.SIGINT))
    return BENEFIT[:, sorted(chosen)].max(axis=1, initial=0).sum()
def build():
    return sm.SetFunction(worth, range(14))
"""


def test_ctrl_c_inside_gurobi_leaves_the_json_clean(smsc):
    pytest.importorskip("gurobipy")
    write_own(CTRL_C_INSIDE_GUROBI)
    words = ["solve", "mine.toml", "--allow-code", "--oracle", "gurobi", "--k", "4", "--json"]
    done = subprocess.run([sys.executable, "-m", "smsc_mip", *words], capture_output=True)
    assert done.returncode == 130, done.stderr
    assert json.loads(done.stdout)["status"] == "interrupted"


def printed(thing, encoding):
    with contextlib.redirect_stdout(io.TextIOWrapper(io.BytesIO(), encoding)) as stream:
        print(thing)
        print(thing.summary())
        stream.seek(0)
        return stream.read()


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii"])
def test_results_print_in_a_legacy_code_page(encoding):
    f, g = sm.Modular({"β": 3, "東京": 2, "c": 1}), sm.Modular({"β": 1, "東京": 1, "c": 3})
    result = sm.solve(f, g, 2, 0.5, method="direct")
    text = printed(result, encoding)
    assert "\\u03b2" in text
    assert "\\u6771\\u4eac" in text
    assert "g = 2 meets the 2 required" in text
    assert "\\u6771\\u4eac" in printed(sm.frontier(f, g, 2), encoding)
    assert "with beta = 0.5" in printed(sm.compare(f, g, 2, 0.5), encoding)
    assert "with β = 0.5" in printed(sm.compare(f, g, 2, 0.5), "utf-8")
    assert "東京" in printed(result, "utf-8")
