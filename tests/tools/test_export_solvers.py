"""Each solver reads an exported file by itself, with no setting changed but its gap."""

import json
import re
import subprocess

import highspy
import numpy as np
import pandas as pd
import pytest

import smsc_mip as sm
from tests.truth import subsets

RNG = np.random.default_rng(2)
BENEFIT, WEIGHTS = RNG.random((25, 9)), RNG.random(9)
SETS = [list(chosen) for chosen in subsets(9, [3])]


def on_highs(path):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.readModel(str(path))
    highs.run()
    values = zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True)
    return highs.getObjectiveValue(), dict(values)


def on_scip(path):
    model = pytest.importorskip("pyscipopt").Model()
    model.hideOutput()
    model.readProblem(str(path))
    model.optimize()
    return model.getObjVal(), {x.name: model.getVal(x) for x in model.getVars()}


def on_gurobi(path):
    gurobipy = pytest.importorskip("gurobipy")
    with (
        gurobipy.Env(params={"OutputFlag": 0, "MIPGap": 0}) as environment,
        gurobipy.read(str(path), environment) as model,
    ):
        model.optimize()
        return model.ObjVal, {x.VarName: x.X for x in model.getVars()}


def on_cbc(path):
    answer = path.with_suffix(".cbc")
    subprocess.run(["cbc", path, "solve", "solution", answer], capture_output=True, check=True)
    status, *lines = map(str.split, answer.read_text().splitlines())
    assert status[0] == "Optimal"
    return float(status[-1]), {line[-3]: float(line[-2]) for line in lines}


def on_glpk(path):
    answer, kind = path.with_suffix(".glpk"), {".lp": "--lp", ".mps": "--freemps"}[path.suffix]
    subprocess.run(["glpsol", kind, path, "-o", answer], capture_output=True, check=True)
    text = answer.read_text()
    assert "INTEGER OPTIMAL" in text
    values = {name: float(x) for name, x in re.findall(r"(x\(\d+\)) +\* +(\S+)", text)}
    return float(re.search(r"total = (\S+)", text)[1]), values


@pytest.fixture(params=[on_highs, on_scip, on_gurobi, on_cbc, on_glpk])
def solver(request, needs_solver):
    needs_solver(request.param.__name__.removeprefix("on_"))
    return request.param


def worth(chosen):
    return BENEFIT[:, chosen].max(axis=1).sum()


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize("cuts", ["decomposed", "compact"])
@pytest.mark.parametrize("size", [1e-9, 1e-5, 1e-3, 1, 1e10, 1e25])
def test_every_solver_finds_the_stated_value(tmp_path, solver, suffix, cuts, size):
    needed = 0.9 * max(WEIGHTS[s].sum() for s in SETS)
    best = max((s for s in SETS if WEIGHTS[s].sum() >= needed), key=worth)
    f, g = sm.FacilityLocation(size * BENEFIT), sm.Modular(size * WEIGHTS)
    export = sm.export(tmp_path / f"m.{suffix}", f, g, k=3, beta=0.9, cuts=cuts)
    stated = json.loads(export.labels_path.read_text(encoding="utf-8"))
    objective, values = solver(export.path)

    optimum = pytest.approx(size * worth(best), rel=1e-6, abs=0)
    assert [label for name, label in stated["labels"].items() if values.get(name, 0) > 0.5] == best
    assert stated["value"] == export.value == optimum
    assert stated["offset"] + stated["scale"] * objective == optimum
    assert (stated["offset"], stated["scale"]) == (export.offset, export.scale)
    assert objective * abs(export.scale) == optimum
    assert (
        (abs(export.scale) != 1)
        == ("in units of" in export.summary())
        == (size in (1e-9, 1e-5, 1e25))
    )
    assert ("it minimises" in export.summary()) == (suffix == "mps")


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_every_solver_finds_the_decision_models_value(tmp_path, solver, suffix):
    top, needed = max(map(worth, SETS)), max(WEIGHTS[s].sum() for s in SETS)
    optimum = max(worth(s) / top + WEIGHTS[s].sum() / needed for s in SETS)
    f, g = sm.FacilityLocation(1e-9 * BENEFIT), sm.Modular(WEIGHTS)
    export = sm.export(tmp_path / f"m.{suffix}", f, g, k=3, beta=1, model="decision", alpha=1)
    assert solver(export.path)[0] == pytest.approx(optimum) == export.value


def test_the_convention_gives_the_value_of_any_set_in_an_exact_file(tmp_path):
    export = sm.export(tmp_path / "m.mps", sm.FacilityLocation(BENEFIT), k=3, cuts="compact")
    worst, highs = min(SETS, key=worth), highspy.Highs()
    highs.silent()
    highs.readModel(str(export.path))
    for item in worst:
        highs.changeColBounds(highs.getColByName(f"x({item})")[1], 1, 1)
    highs.run()
    assert export.offset + export.scale * highs.getObjectiveValue() == pytest.approx(worth(worst))


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize("cuts", ["decomposed", "compact"])
def test_every_solver_reads_names_made_of_awkward_labels(tmp_path, solver, suffix, cuts):
    labels = ["a b", "a_b", "Zürich", "東京", "\nEnd\\ *", ("a", 1), -1, "y" * 300, "y" * 301]
    frame = pd.DataFrame(BENEFIT, index=[f"{'town ' * 9}{row}: <= 1" for row in range(25)])
    f = sm.FacilityLocation(frame.set_axis(pd.Index(labels, tupleize_cols=False), axis=1))
    export = sm.export(tmp_path / f"m.{suffix}", f, k=3, cuts=cuts, exclude=[-1])
    assert solver(export.path)[0] == pytest.approx(max(worth(s) for s in SETS if 6 not in s))
    names = json.loads(export.labels_path.read_text(encoding="utf-8"))["labels"]
    assert list(names)[:4] == ["x(a_b_2)", "x(a_b)", "x(Zurich)", "x(u6771u4eac)"]
    assert len(names) == 9
    assert all(name in export.path.read_text() for name in ("size", "f.link", "exclude(_1)"))
