"""Users' objectives, formulations and oracles, through the public names alone."""

import re
import runpy
from itertools import combinations
from pathlib import Path

import numpy as np
import pyomo.environ as pyo
import pytest

import smsc_mip as sm
from tests.truth import subsets

MODELS = Path(__file__).parents[2] / "models"
BENEFIT, OTHER = np.random.default_rng(7).random((2, 20, 9))
F, G = sm.FacilityLocation(BENEFIT), sm.FacilityLocation(OTHER)


def example(name):
    path = MODELS / name / "run.py"
    assert not re.search(r"\._[a-z]|from smsc_mip|import smsc_mip\.", path.read_text())
    return runpy.run_path(str(path), run_name="__main__")


@pytest.mark.parametrize(
    ("name", "k"), [("plugin_function", 3), ("plugin_objective", 4), ("plugin_formulation", 5)]
)
def test_the_plug_in_examples(name, k, capsys):
    f = example(name)["f"]
    assert "optimal" in capsys.readouterr().out
    optimum = max(map(f, combinations(f.items, k)))
    for oracle in ("auto", "search", "highs", "gurobi"):
        assert sm.maximize(f, k, oracle=oracle).value == pytest.approx(optimum)


def test_the_logit_example(capsys):
    made = example("logit_capture")
    assert capsys.readouterr().out.count("optimal") == 2
    best = sm.maximize(made["share"], 2).value
    totals = (made["loads"][:, s].sum(axis=1) for s in combinations(range(60), 2))
    assert best == pytest.approx(max(made["demand"] @ (t / (1 + t)) for t in totals))


def test_the_embedding_example():
    made = example("embedding")
    sets = [{made["SITES"][j] for j in s} for s in subsets(10)]
    allowed = [s for s in sets if made["reach"](s) >= 34 and ("A" not in s or s & {"B", "C"})]
    best = max(made["revenue"](s) - sum(made["fixed_cost"][j] for j in s) for s in allowed)
    assert made["result"].status == "optimal"
    assert made["result"].objective == pytest.approx(best) == pyo.value(made["model"].profit)


def test_a_sum_of_users_terms_gets_cuts_per_term():
    terms = [sm.SetFunction(sm.FacilityLocation(row[None]), F.items) for row in BENEFIT]
    whole, parts = (
        sm.maximize(f, 3, oracle="highs") for f in (sm.SetFunction(F, F.items), sum(terms))
    )
    assert parts.value == pytest.approx(whole.value)
    assert parts.trace["nodes"].iloc[-1] < whole.trace["nodes"].iloc[-1]


def test_values_are_cached_in_bounded_memory(monkeypatch):
    seen = []
    f = sm.SetFunction(lambda s: seen.append(s) or F(s), F.items)
    cached = sm.solve(f, G, 3, 0.99)
    assert len(seen) == len(set(seen))
    monkeypatch.setattr("smsc_mip.core.audit.CACHE_BYTES", 2000)
    seen.clear()
    assert sm.solve(f, G, 3, 0.99).selected == cached.selected
    assert len(seen) > len(set(seen))


class Worst:
    """Returns the worst set that its promise allows."""

    def __init__(self, eps, promise=None):
        self.eps, self.slack = promise if promise is not None else eps, eps

    def maximize(self, f, k):
        values = {s: f(s) for s in combinations(f.items, k)}
        floor = (1 - self.slack) * max(values.values())
        return min((s for s in values if values[s] >= floor), key=values.get)


@pytest.mark.parametrize("eps", [0.01, 0.1, 0.3])
def test_a_users_oracle_drives_the_bisection(eps):
    result, sets = sm.solve(F, G, 3, 0.97, oracle=Worst(eps)), list(combinations(F.items, 3))
    needed = 0.97 * max(map(G, sets))
    rho = (1 - eps) * (1 - 2 * eps)
    assert result.guarantee == pytest.approx((rho * (1 - eps**4), rho))
    assert result.value >= result.guarantee[0] * max(F(s) for s in sets if G(s) >= needed)
    assert result.cover_value >= rho * needed
    assert (result.oracle, result.solver_runs) == ("Worst", result.oracle_calls)


def test_an_oracle_seen_to_break_its_promise_is_refused():
    with pytest.raises(sm.SolverError, match="declares eps"):
        sm.solve(F, G, 3, 0.5, oracle=Worst(0.2, promise=0.001))
    with pytest.raises(sm.InputError, match="side constraints"):
        sm.maximize(F, 3, oracle=Worst(0.1), include=[0])


class Location(sm.Objective):
    def __init__(self):
        super().__init__(range(9))

    def evaluate(self, state):
        return BENEFIT[:, state].max(axis=1, initial=0).sum()


def test_wrong_gains_are_caught():
    class Halved(Location):
        def gains(self, state, candidates):
            return super().gains(state, candidates) / 2

    for call in (sm.check, lambda f: sm.maximize(f, 3)):
        with pytest.raises(sm.InputError, match="gains says"):
            call(Halved())


@pytest.mark.parametrize(("factor", "fault"), [(0.9, "cuts off a true value"), (1.1, "not tight")])
def test_wrong_cuts_are_caught(factor, fault):
    class Own(Location):
        pass

    @sm.formulation(Own)
    def build(f, block, x):
        block.eta = pyo.Var(bounds=(0, 30))

        def separate(point, estimates):
            s = np.flatnonzero(point > 0.5)
            gains = [F({*s, j}) - F(s) for j in range(9)]
            return sm.Cuts([0], [factor * F(s)], [gains])

        return sm.Formulation(block.eta, [block.eta], separate)

    with pytest.raises(sm.InputError, match=fault):
        sm.check(Own())
    if factor < 1:
        with pytest.raises(sm.InputError, match=fault):
            sm.maximize(Own(), 3, oracle="highs")


@pytest.mark.parametrize("n", [6, 40])
def test_check_says_how_it_checked_and_shows_its_sets(n):
    report = sm.check(sm.SetFunction(lambda s: len(s) ** 0.5, range(n)))
    assert report.exhaustive == (n == 6) == ("exhaustive" in report.summary())
    with pytest.raises(sm.NotSubmodularError) as caught:
        sm.check(sm.SetFunction(lambda s: len(s) + ({1, 2} <= s), range(n)))
    assert {1, 2} <= caught.value.sets[-1]
    with pytest.raises(sm.InputError, match="nonnegative"):
        sm.check(sm.SetFunction(lambda s: len(s) - 2, range(n)))


def test_a_changed_built_in_objective_is_not_taken_for_its_parent():
    class Bonus:
        def evaluate(self, state):
            return super().evaluate(state) + 10 * (3 in state)

    class Mixed(Bonus, sm.Modular):
        pass

    class Doubled(sm.FacilityLocation):
        def extend(self, state, item):
            return np.maximum(state, (1 + (item == 8)) * BENEFIT[:, item])

    doubled = max(map(sm.FacilityLocation(BENEFIT * [*[1] * 8, 2]), combinations(range(9), 2)))
    for oracle in ("search", "highs"):
        assert sm.maximize(Mixed([5, 4, 3, 1]), 2, oracle=oracle).value == 16
        assert sm.maximize(Doubled(BENEFIT), 2, oracle=oracle).value == pytest.approx(doubled)
