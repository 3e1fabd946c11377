"""Pyomo solver objects as oracles: every interface, options that could spoil a proof, no change."""

import pickle
import shutil
import sys

import cloudpickle
import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.contrib.appsi import solvers as appsi
from pyomo.contrib.solver.common.factory import SolverFactory as NewFactory
from pyomo.contrib.solver.solvers.highs import Highs
from pyomo.contrib.solver.solvers.scip.scip_direct import ScipDirect
from pyomo.solvers.plugins.solvers.gurobi_persistent import GurobiPersistent

import smsc_mip as sm
from tests.truth import subsets

BENEFIT = np.random.default_rng(7).random((20, 9))
F, G = sm.FacilityLocation(BENEFIT), sm.Modular(np.arange(9))
BEST = max(map(F, subsets(9, [3])))
NAMES = [
    "highs", "appsi_highs", "gurobi", "gurobi_direct", "gurobi_persistent", "appsi_gurobi",
    "gurobi_persistent_v2", "scip_direct", "scip_persistent", "cbc", "glpk",
]  # fmt: skip
MAKERS = {name: lambda name=name: pyo.SolverFactory(name) for name in NAMES} | {
    "new highs": lambda: NewFactory("highs"),
    "new scip": lambda: NewFactory("scip_persistent"),
    "bare appsi highs": appsi.Highs,
    # A subclass may do anything, so it is called through Pyomo.
    "own highs": type("Own", (Highs,), {}),
    "own appsi highs": type("Own", (appsi.Highs,), {}),
    "own gurobi": type("Own", (GurobiPersistent,), {}),
    "own scip": type("Own", (ScipDirect,), {}),
}
UNSOUND = {
    "highs": {"mip_rel_gap": 0.9, "mip_abs_gap": 1e9, "objective_bound": -1e9},
    "gurobi": {"mipgap": 0.9, "MIPGapAbs": 1e9, "Cutoff": 1e9, "IntFeasTol": 0.1},
    "scip": {"limits/gap": 0.9, "limits/primal": 1.0, "numerics/feastol": 1e-3},
    "cbc": {"ratio": 0.9, "ratioGap": 0.9, "allowableGap": 1e9, "cutoff": -1e9},
    "glpk": {"mipgap": 0.9, "nomip": None},
}


def family(name):
    return next(known for known in UNSOUND if known in name)


def options_of(solver):
    if hasattr(solver, "options"):
        return solver.options
    return solver.highs_options if isinstance(solver, appsi.Highs) else solver.config.solver_options


def with_options(name, options):
    solver = MAKERS[name]()
    for key, value in options.items():
        options_of(solver)[key] = value
    return solver


def snapshot(solver):
    config = solver.config.value() if hasattr(solver, "config") else None
    held = {name: id(value) for name, value in vars(solver).items()}
    return dict(options_of(solver).items()), config, held


@pytest.mark.parametrize("name", MAKERS)
def test_options_cannot_spoil_the_proof_and_the_object_is_left_alone(name, needs_solver, capfd):
    needs_solver(name)
    solver = with_options(name, UNSOUND[family(name)])
    before = snapshot(solver)
    result = sm.maximize(F, 3, oracle=solver, time_limit=100, threads=2)
    assert (result.status, result.oracle) == ("optimal", family(name))
    assert (result.value, result.bound) == pytest.approx((BEST, BEST))
    assert result.solver_runs
    assert snapshot(solver) == before
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("name", "limit"),
    [
        ("highs", {"time_limit": 1e-9}), ("appsi_highs", {"mip_max_nodes": 0}),
        ("gurobi", {"SolutionLimit": 1}), ("gurobi_direct", {"NodeLimit": "0"}),
        ("scip_direct", {"limits/solutions": 1}), ("cbc", {"maxNodes": 0}),
        ("cbc", {"maxSolutions": 1}), ("own highs", {"mip_max_nodes": 0}),
        ("own gurobi", {"NodeLimit": 0}),
    ],
)  # fmt: skip
def test_a_limit_among_the_options_ends_the_run_with_a_true_bound(name, limit, needs_solver):
    needs_solver(name)
    benefit = np.random.default_rng(1).random((30, 30))
    best = max(benefit[:, s].max(axis=1).sum() for s in subsets(30, [3]))
    result = sm.maximize(sm.FacilityLocation(benefit), 3, oracle=with_options(name, limit))
    assert result.status == "time_limit"
    assert result.value <= best + 1e-9 < result.bound


def test_settings_outside_the_options_count_too(tmp_path):
    solver = appsi.Highs()
    solver.config.logfile = str(tmp_path / "highs.log")
    assert sm.maximize(F, 3, oracle=solver).status == "optimal"
    assert "Solving report" in (tmp_path / "highs.log").read_text()
    solver.config.time_limit = 1e-9
    assert sm.maximize(F, 3, oracle=solver).status == "time_limit"


def test_gurobi_writes_the_log_file_and_nothing_else(tmp_path, capfd):
    sm.maximize(F, 3, oracle=with_options("gurobi", {"LogFile": str(tmp_path / "gurobi.log")}))
    assert "Optimize a model" in (tmp_path / "gurobi.log").read_text()
    assert capfd.readouterr() == ("", "")


@pytest.mark.skipif(sys.platform == "win32", reason="the wrapper is a shell script")
def test_the_users_executable_is_the_one_that_runs(tmp_path, needs_solver):
    needs_solver("cbc")
    script, calls = tmp_path / "my-cbc", tmp_path / "calls"
    script.write_text(f'#!/bin/sh\necho "$@" >> "{calls}"\nexec "{shutil.which("cbc")}" "$@"\n')
    script.chmod(0o755)
    solver = pyo.SolverFactory("cbc", executable=str(script), options={"cuts": "off"})
    assert sm.maximize(F, 3, oracle=solver, threads=2).value == pytest.approx(BEST)
    assert "-threads 2 -cuts off" in calls.read_text()


@pytest.mark.parametrize("name", ["highs", "gurobi_persistent", "own gurobi", "glpk"])
def test_an_object_in_use_goes_on_working_and_can_be_sent_to_a_worker(name, needs_solver):
    needs_solver(name)
    model, solver = pyo.ConcreteModel(), MAKERS[name]()
    model.x = pyo.Var(bounds=(0, 7))
    model.least = pyo.Constraint(expr=model.x >= 1)
    model.total = pyo.Objective(expr=model.x, sense=pyo.maximize)
    if "gurobi" in name:
        solver.set_instance(model)
    solver.solve(model)
    oracle = pickle.loads(cloudpickle.dumps(sm.MipOracle(solver, cuts="compact")))
    best = max(F(s) for s in subsets(9, [3]) if G(s) >= 0.8 * 21)
    assert sm.solve(F, G, 3, 0.8, 0.0, "direct", oracle).value == pytest.approx(best)
    model.x.value = None
    solver.solve(model)
    assert model.x.value == 7


def test_an_embedded_model_takes_one_too():
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(9), domain=pyo.Binary)
    model.size = pyo.Constraint(expr=sum(model.x.values()) == 3)
    model.total = pyo.Objective(expr=sm.embed(model, F, model.x), sense=pyo.maximize)
    result = sm.solve_embedded(model, oracle=with_options("highs", UNSOUND["highs"]))
    assert result.objective == pytest.approx(BEST)


def test_mistakes_are_named():
    with pytest.raises(sm.InputError, match="did you mean 'presolve'"):
        sm.maximize(F, 3, oracle=with_options("highs", {"presolv": "off"}))
    with pytest.raises(sm.SolverError, match="could not make the solver 'no_such_solver'"):
        sm.maximize(F, 3, oracle=pyo.SolverFactory("no_such_solver"))
    with pytest.raises(sm.InputError, match="a Pyomo solver"):
        sm.maximize(F, 3, oracle=Highs)
    assert "hunter2" not in repr(sm.MipOracle(with_options("gurobi", {"WLSSecret": "hunter2"})))
