"""solve, frontier, check and export, on the fixtures. True optima come from enumeration."""

import csv
import json
import signal
import subprocess
import sys
from itertools import combinations
from pathlib import Path

import highspy
import pytest

import smsc_mip as sm

AWKWARD = ["007", "NA", "=1+1", "[red]x", "$a_1$"]


def pairs(k=3):
    """(f, g) for every set that problem.toml allows."""
    problem = sm.load_problem("problem.toml")
    allowed = [s for s in combinations(AWKWARD, k) if {"007", "NA"} & set(s)]
    return {(problem.f(s), problem.g(s)) for s in allowed}


def optimum(k=3, beta=0.6):
    most = max(g for _, g in pairs(k))
    return max(f for f, g in pairs(k) if g >= beta * most)


@pytest.mark.parametrize("oracle", ["auto", "highs", "search"])
def test_solve_prints_and_saves_the_optimum(smsc, oracle):
    run = smsc(f"solve problem.toml --oracle {oracle} --json --out new/r.json")
    assert (run.data["status"], run.data["value"], run.err) == ("optimal", optimum(), "")
    assert sm.load_result("new/r.json").to_dict() == run.data
    assert "agree" in smsc("check problem.toml --result new/r.json").out


def test_flags_override_the_file(smsc):
    data = smsc("solve problem.toml --k 2 --beta 1 --json --out r.json").data
    assert (data["k"], data["beta"], data["value"]) == (2, 1, optimum(2, 1))
    notes = smsc("check problem.toml --result r.json --json").data["notes"]
    assert notes == [
        "it was run with k = 2, where the file has 3.",
        "it was run with beta = 1.0, where the file has 0.6.",
    ]
    data = smsc("solve problem.toml --method bisection --eps 0.2 --oracle search --json").data
    assert (data["method"], data["eps"], data["oracle"]) == ("bisection", 0.2, "search")
    assert smsc("solve problem.toml --time-limit 1e-9 --json").data["status"] == "time_limit"


def test_a_budget_sets_the_size_and_costs_are_reported(smsc):
    data = smsc("solve costs.toml --json").data
    assert (data["selected"], data["k"], data["cost"]) == (["007", "NA"], None, 1)


@pytest.mark.parametrize(
    ("flag", "betas", "value"),
    [("", [0.5, 1], 9 + 4.5), ("--beta 0", [0, 0], 9 + 8), ("--beta 1,0", [1, 0], 9 + 7)],
)
def test_several_covers_go_to_the_direct_method(smsc, flag, betas, value):
    data = smsc(f"solve covers.toml --json {flag}").data
    assert (data["method"], data["beta"], data["value"]) == ("direct", betas, value)


def test_the_frontier_in_every_form_keeps_labels_as_typed(smsc):
    best = [
        p for p in pairs() if not any(q != p and q[0] >= p[0] and q[1] >= p[1] for q in pairs())
    ]
    shown = smsc("frontier problem.toml --out f.json --csv f.csv --plot f.svg").out
    curve = sm.load_result("f.json")
    assert [(point.value, point.cover_value) for point in curve] == sorted(best, reverse=True)
    rows = list(csv.DictReader(Path("f.csv").read_text(encoding="utf-8").splitlines()))
    for point, row in zip(curve, rows, strict=True):
        assert ", ".join(point.selected) in shown
        assert json.loads(row["selected"]) == list(point.selected)
    assert {label for point in curve for label in point.selected} == set(AWKWARD)
    assert "<svg" in Path("f.svg").read_text(encoding="utf-8")
    smsc("check problem.toml --result f.json")


def test_the_frontier_at_given_thresholds(smsc):
    points = smsc("frontier problem.toml --betas 0.55,1 --json").data["points"]
    assert [point["value"] for point in points] == [optimum(beta=0.55), optimum(beta=1)]


def test_a_label_cannot_send_codes_to_the_terminal(smsc):
    weights = r'type = "modular", weights = { "\u001b[2Jx" = 2, "a, b" = 1 }'
    Path("p.toml").write_text(f"format = 1\nk = 2\nf = {{ {weights} }}\ng = {{ {weights} }}")
    assert r"\x1b[2Jx, 'a, b'" in smsc("frontier p.toml").out
    assert r"'\x1b[2Jx', 'a, b'" in smsc("solve p.toml --beta 1").out


def test_check_says_how_far_it_looked(smsc):
    reports = smsc("check covers.toml --json").data
    assert list(reports) == ["f", "g[1]", "g[2]"]
    assert all(r["exhaustive"] and r["sets_checked"] == 2**6 for r in reports.values())
    assert "sampled" in smsc("check models/influence/problem.toml --samples 20").out


def test_check_fails_once_the_data_has_changed(smsc):
    table = Path("benefit.csv")
    table.write_bytes(table.read_bytes().replace(b"u,9", b"u,8"))
    run = smsc("check problem.toml --result solve.json", code=1)
    assert run.out == "value is saved as 35.5, but the problem gives 34.5\n"
    assert smsc("check problem.toml --result frontier.json --json", 1).data["agrees"] is False


def solved_alone(path):
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(path)
    highs.run()
    labels = json.loads(Path(f"{path}.labels.json").read_bytes())["labels"]
    values = dict(zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True))
    return highs.getObjectiveValue(), [labels[name] for name in labels if values[name] > 0.5]


@pytest.mark.parametrize("target", ["m.lp", "m.mps"])
@pytest.mark.parametrize(("flags", "beta"), [("", 0.6), ("--model sfm", 0), ("--beta 1", 1)])
def test_an_exported_file_has_the_true_optimum(smsc, target, flags, beta):
    written = smsc(f"export problem.toml {target} {flags} --cuts compact --json").data
    value, chosen = solved_alone(target)
    assert written["exact"]
    assert value == pytest.approx(written["value"]) == optimum(beta=beta)
    assert sm.load_problem("problem.toml").f(chosen) == optimum(beta=beta)


def test_the_exported_decision_model_is_equation_2(smsc):
    smsc("export problem.toml m.lp --model decision --alpha 1")
    most_f, most_g = map(max, zip(*pairs(), strict=True))
    scores = [min(1, f / most_f) + min(1, g / (0.6 * most_g)) for f, g in pairs()]
    assert solved_alone("m.lp")[0] == pytest.approx(max(scores))


@pytest.mark.parametrize(
    ("line", "code", "message"),
    [
        ("slove problem.toml", 2, "Did you mean 'solve'?"),
        ("solve", 2, "PROBLEM"),
        ("solve problem.toml --k 2.5", 2, "--k"),
        ("solve problem.toml --time_limit 1", 2, "--time-limit"),
        ("solve none.toml", 1, "none.toml: there is no such file"),
        ("solve problem.toml --k 0", 1, "k must be"),
        ("solve problem.toml --k 6", 1, "exclude leaves 5 items"),
        ("solve problem.toml --beta 80", 1, "--beta: it must be a finite number from 0 to 1"),
        ("solve problem.toml --beta 0,5", 1, "--beta"),
        ("solve problem.toml --beta half", 1, "--beta: it takes numbers"),
        ("solve problem.toml --oracle higs", 1, "did you mean 'highs'?"),
        ("solve problem.toml --method direkt", 1, "did you mean 'direct'?"),
        ("solve costs.toml --beta 0.5", 1, "no [g]"),
        ("solve costs.toml --method direct", 1, "no [g]"),
        ("solve covers.toml --method bisection", 1, "several covers"),
        ("frontier costs.toml", 1, "needs one [g]"),
        ("frontier problem.toml --plot f.txt", 1, ".png"),
        ("check problem.toml --result problem.toml", 1, "not valid JSON"),
        ("export problem.toml m.txt", 1, ".lp or .mps"),
        ("export problem.toml m.lp --model decision", 1, "alpha"),
    ],
)
def test_an_error_is_one_line_and_nothing_else(smsc, line, code, message):
    run = smsc(line, code)
    assert (run.out, run.err[:7], run.err.count("\n")) == ("", "error: ", 1)
    assert message in run.err


def test_a_result_that_cannot_be_saved_is_still_printed(smsc):
    run = smsc("solve costs.toml --json --out benefit.csv/r.json", code=1)
    assert run.data["status"] == "optimal"
    assert "cannot write" in run.err


def own_function(body):
    Path("mine.py").write_text(f"import signal\nprint('hello')\ndef value(s):\n    {body}\n")
    f = 'type = "set_function"\nfn = "mine.py:value"\nitems = [1, 2, 3, 4]'
    Path("mine.toml").write_text(f"format = 1\nk = 2\n[f]\n{f}")


def test_own_code_needs_the_flag_and_cannot_spoil_the_json(smsc):
    own_function("print(s); return sum(s) ** 0.5")
    assert "hello" not in smsc("solve mine.toml", code=1).err
    run = smsc("solve mine.toml --allow-code --json")
    assert run.data["selected"] == [3, 4]
    assert "hello" in run.err


def test_check_gives_the_sets_that_break_submodularity(smsc):
    own_function("return len(s) ** 2")
    error = smsc("check mine.toml --allow-code", code=1).err.splitlines()[-1]
    assert error.startswith("error: f: ")
    assert "not submodular" in error
    assert "{" in error


def test_an_exception_in_own_code_is_not_hidden(smsc):
    own_function("return len(s) / 0")
    with pytest.raises(ZeroDivisionError):
        smsc("solve mine.toml --allow-code")


def test_ctrl_c_prints_and_saves_what_there_is(smsc):
    own_function("len(s) == 2 and 1 in s and once(); return sum(s) ** 0.5")
    with Path("mine.py").open("a") as code:
        code.write("import functools\n")
        code.write("once = functools.cache(lambda: signal.raise_signal(signal.SIGINT))\n")
    line = "solve mine.toml --allow-code --oracle greedy --k 4 --json --out r.json"
    assert smsc(line, code=130).data["status"] == "interrupted"
    assert sm.load_result("r.json").status is sm.Status.INTERRUPTED


def test_python_m_prints_to_a_legacy_code_page(smsc, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    line = [sys.executable, "-m", "smsc_mip", "frontier", "problem.toml", "--oracle", "search"]
    done = subprocess.run(line, capture_output=True, check=True)
    assert b"NA, =1+1, [red]x" in done.stdout


def test_help_and_version(smsc):
    assert {"solve", "frontier", "check", "export"} <= set(smsc("").out.split())
    assert smsc("--version").out == f"smsc-mip {sm.__version__}\n"


def test_the_exported_cover_model_needs_the_fewest_items(smsc):
    f = sm.load_problem("problem.toml").f
    sets = (s for size in range(len(f.items) + 1) for s in combinations(f.items, size))
    fewest = min(len(s) for s in sets if f(s) >= 0.9 * f(f.items))
    assert (
        smsc("export problem.toml m.mps --model min-cover --share 0.9 --json").data["value"]
        == fewest
    )
    assert solved_alone("m.mps")[0] == pytest.approx(fewest)


def test_ctrl_c_in_an_export_leaves_no_file(smsc, monkeypatch):
    monkeypatch.setattr(
        "smsc_mip.oracles.mip.needed_cuts.NeededCuts.at_set",
        lambda *_: signal.raise_signal(signal.SIGINT),
    )
    before = set(Path().iterdir())
    assert smsc("export problem.toml m.lp", code=130).out == ""
    assert set(Path().iterdir()) == before
