"""Gurobi's environment, on the licence that comes with gurobipy."""

import numpy as np
import pytest

import smsc_mip as sm
from tests.truth import subsets

gurobipy = pytest.importorskip("gurobipy")

BENEFIT = np.random.default_rng(0).random((30, 10))
F = sm.FacilityLocation(BENEFIT)
BEST = max(BENEFIT[:, list(chosen)].max(axis=1).sum() for chosen in subsets(10, [3]))


@pytest.fixture
def started(monkeypatch):
    """The real environments that took a licence. Holding them keeps the collector out of it."""
    environments = []

    class Env(gurobipy.Env):
        def start(self):
            environments.append(self)
            return super().start()

    monkeypatch.setattr(gurobipy, "Env", Env)
    return environments


def is_released(environment):
    try:
        gurobipy.Model(env=environment).dispose()
    except gurobipy.GurobiError:
        return True
    return False


def test_a_call_takes_one_licence_and_gives_it_back(started):
    result = sm.maximize(F, 3, oracle=sm.MipOracle("gurobi", "textbook"))
    assert result.value == pytest.approx(BEST)
    assert result.solver_runs > 1
    assert list(map(is_released, started)) == [True]


def test_a_call_that_fails_gives_it_back_too(started):
    def failing(chosen):
        if started:
            raise ZeroDivisionError
        return F(chosen)

    with pytest.raises(ZeroDivisionError):
        sm.maximize(sm.SetFunction(failing, range(10)), 3, oracle="gurobi")
    assert list(map(is_released, started)) == [True]


def test_parameters_that_only_an_environment_takes(capfd):
    options = {"CSAppName": "siting", "ServerTimeout": 5, "MemLimit": 4}  # they name no server
    result = sm.maximize(F, 3, oracle=sm.MipOracle("gurobi", options=options))
    assert (result.status, result.value) == ("optimal", pytest.approx(BEST))
    assert result.solver_runs
    assert capfd.readouterr() == ("", "")


def test_an_option_overrides_our_default_however_it_is_spelt():
    result = sm.maximize(F, 3, oracle=sm.MipOracle("gurobi", "compact", {"time_limit": 0}))
    assert result.status == "time_limit"


def test_a_refused_secret_is_not_repeated():
    with pytest.raises(sm.InputError, match="WLSSecret") as refusal:
        sm.maximize(F, 3, oracle=sm.MipOracle("gurobi", options={"WLSSecret": ["hunter2"]}))
    assert "hunter2" not in str(refusal.value)
