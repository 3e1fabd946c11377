"""SMSC under a time limit. The clock is one that the test moves, so nothing here is timed."""

from itertools import count
from types import SimpleNamespace

import numpy as np
import pytest
from matplotlib.figure import Figure

import smsc_mip as sm
from smsc_mip.cli.display import report
from smsc_mip.core import run as run_module
from smsc_mip.core.state import SolveState
from smsc_mip.files import Problem
from smsc_mip.files.verification import verify
from tests.truth import nondominated, subsets

LIMIT = 1e5
RNG = np.random.default_rng(11)
BENEFIT, COVER = RNG.random((2, 25, 14)) ** 3
F, G = sm.FacilityLocation(BENEFIT), sm.FacilityLocation(COVER)
SETS = list(subsets(14, [4]))
PAIRS = [(BENEFIT[:, s].max(axis=1).sum(), COVER[:, s].max(axis=1).sum()) for s in SETS]
OPT_G = max(g for _, g in PAIRS)


@pytest.fixture
def clock(monkeypatch):
    """Each look at the clock takes `tick` seconds."""
    clock = SimpleNamespace(now=0.0, tick=0.0)

    def monotonic():
        clock.now += clock.tick
        return clock.now

    monkeypatch.setattr(run_module, "time", SimpleNamespace(monotonic=monotonic))
    return clock


@pytest.fixture
def make_hard(clock, monkeypatch):
    """Makes the subproblems that a test picks use up all their time, once swaps have had a turn."""
    note = SolveState.note

    def make(is_hard):
        def slow_note(state, phase):
            note(state, phase)
            if phase == "swaps" and is_hard(state.subproblem):
                clock.now += state.problem.run.remaining + 1e-6
                state.problem.run.check()

        monkeypatch.setattr(SolveState, "note", slow_note)

    return make


def best_f(least_g):
    return max(f for f, g in PAIRS if g >= least_g - 1e-9)


def check_claims(result, beta):
    best = best_f(beta * OPT_G)
    assert (result.value, result.cover_value) == pytest.approx(PAIRS[SETS.index(result.selected)])
    assert result.cover_best - 1e-9 <= OPT_G <= result.cover_bound + 1e-9
    assert result.bound >= best - 1e-9
    assert result.cover_met in (None, result.cover_value >= beta * OPT_G - 1e-9)
    if result.status == "optimal":
        assert (result.value, result.cover_met) == (pytest.approx(best), True)
    if result.guarantee:
        assert result.value >= result.guarantee[0] * best - 1e-9
        assert result.cover_value >= result.guarantee[1] * beta * OPT_G - 1e-9


def check_frontier(curve):
    true = nondominated(PAIRS)
    for point, pair in zip(curve, true, strict=False):
        assert curve.betas or (point.value, point.cover_value) == pytest.approx(pair)
    for point in curve.unproven:
        check_claims(point, point.beta)
        assert point.bound >= best_f(point.cover_value) - 1e-9
    pairs = [(point.value, point.cover_value) for point in (*curve.points, *curve.unproven)]
    assert pairs == (nondominated(pairs) if pairs else [])
    assert not verify(curve, Problem(f=F, g=G, k=4)).faults


@pytest.mark.parametrize("oracle", ["auto", "highs", "gurobi"])
@pytest.mark.parametrize("method", ["direct", "bisection"])
def test_a_hard_cover_leaves_time_for_f(make_hard, method, oracle):
    make_hard(lambda subproblem: subproblem.main == 1)
    result = sm.solve(F, G, 4, 0.9, 0.0, method, oracle, time_limit=LIMIT)
    check_claims(result, 0.9)
    assert (result.status, result.cover_met, result.guarantee) == ("time_limit", None, None)
    assert result.value == pytest.approx(best_f(0.9 * result.cover_best))
    assert result.value > F(sm.maximize(G, 4, oracle="greedy").selected)
    assert result.seconds < LIMIT


def test_a_set_that_meets_the_bound_on_the_cover_needs_no_more_proof(make_hard):
    make_hard(lambda subproblem: subproblem.main == 1)
    result = sm.solve(F, G, 4, 0.3, 0.0, "direct", time_limit=LIMIT)
    assert result.status == "optimal"
    assert result.cover_best < result.cover_bound
    check_claims(result, 0.3)


def test_a_cover_gets_a_second_try(make_hard):
    tries = count()
    make_hard(lambda subproblem: subproblem.main == 1 and not next(tries))
    result = sm.solve(F, G, 4, 0.9, 0.0, "direct", time_limit=LIMIT)
    assert result.status == "optimal"
    check_claims(result, 0.9)


@pytest.mark.parametrize("hard", ["f", "step 3"])
def test_a_stuck_bisection_hands_over_to_the_direct_method(make_hard, hard):
    make_hard(
        lambda own: own.name >= hard and own.main != 1 and not (own.main == 0 and own.floors.any())
    )
    result = sm.solve(F, G, 4, 0.9, 0.001, time_limit=LIMIT)
    check_claims(result, 0.9)
    assert result.seconds >= LIMIT / 2
    assert (result.cover_met, result.guarantee) == (True, (0.999, 1.0))


@pytest.mark.parametrize("betas", [None, [0.5, 0.9, 1]])
def test_a_frontier_with_a_hard_cover_has_only_unproven_points(make_hard, betas, tmp_path):
    make_hard(lambda subproblem: subproblem.main == 1)
    curve = sm.frontier(F, G, 4, betas=betas, time_limit=LIMIT)
    check_frontier(curve)
    assert (curve.status, curve.points, curve.cover_optimum) == ("time_limit", (), None)
    assert curve.unproven[0].value == pytest.approx(best_f(0))
    for beta in betas or [0.8, 0.9, 1]:
        floor = beta * curve.unproven[0].cover_best
        found = max(point.value for point in curve.unproven if point.cover_value >= floor - 1e-9)
        assert found == pytest.approx(best_f(floor))
    with pytest.raises(sm.InputError, match="unproven"):
        curve.at(0.9)
    curve.save(tmp_path / "frontier.json")
    assert sm.load_result(tmp_path / "frontier.json") == curve
    assert len(curve.unproven_frame()) == len(curve.unproven)
    assert "may yet be beaten" in curve.summary()
    assert "may yet be beaten" in curve._repr_html_()


def test_a_frontier_with_a_hard_middle_still_reaches_its_far_end(make_hard, capsys):
    middle = nondominated(PAIRS)[2][1]
    make_hard(lambda subproblem: subproblem.floors[1] > middle)
    curve = sm.frontier(F, G, 4, time_limit=LIMIT)
    check_frontier(curve)
    assert curve.points
    assert len(curve.plot(Figure().subplots()).lines[1].get_xdata()) == len(curve.unproven)
    report(curve, as_json=False, out=None)
    assert "may yet be beaten" in capsys.readouterr().out
    assert curve.unproven[-1].cover_value == curve.cover_optimum == pytest.approx(OPT_G)


@pytest.mark.parametrize("oracle", ["search", "highs"])
@pytest.mark.parametrize("method", ["direct", "bisection", "frontier"])
def test_claims_hold_wherever_the_time_runs_out(clock, method, oracle):
    def call(limit):
        if method == "frontier":
            return sm.frontier(F, G, 4, oracle=oracle, time_limit=limit)
        return sm.solve(F, G, 4, 0.9, 0.01, method, oracle, time_limit=limit)

    call(None)  # so that nothing is left to load
    clock.tick = 1.0
    whole = call(1e9)
    for limit in np.geomspace(1, 1.5 * whole.seconds, 7):
        check_frontier(call(limit)) if method == "frontier" else check_claims(call(limit), 0.9)
    assert call(2.1 * whole.seconds) == whole


@pytest.mark.parametrize("method", ["direct", "bisection", "frontier"])
def test_bounds_hold_in_costs_that_the_saving_hides(make_hard, method):
    make_hard(lambda subproblem: subproblem.main == 1)
    f, g = (sm.FacilityLocation.from_costs(1 - own, unserved=1e6) for own in (BENEFIT, COVER))
    if method == "frontier":
        results = sm.frontier(f, g, 4, time_limit=LIMIT).unproven
    else:
        results = [sm.solve(f, G, 4, 0.9, 0.0, method, time_limit=LIMIT)]
    assert results
    for result in results:
        least_g = G(result.selected) if method == "frontier" else 0.9 * OPT_G
        assert result.cost == pytest.approx(25 - F(result.selected))
        assert 0 < result.cost_bound <= 25 - best_f(least_g) + 1e-6
