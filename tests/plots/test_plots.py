import io

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot, rc_context
from matplotlib.figure import Figure

import smsc_mip as sm
from smsc_mip.instances.teaching import greedy_trap, observation_3
from smsc_mip.plots import plot_bisection, plot_frontier, plot_rounds, plot_sites

AWKWARD = ["$a_1$", r"$\nonsense{$", "_private", "_children", "[red]x", "007"]
PROBLEM = observation_3()
F, G = PROBLEM.f, PROBLEM.g


@pytest.fixture
def ax():
    return Figure().subplots()


@pytest.fixture(scope="module")
def curve():
    return sm.frontier(F, G, 1, oracle="highs")


@pytest.fixture(scope="module")
def bisected():
    return sm.solve(F, G, 1, 0.5, eps=0.2, oracle="highs")


def drawn(ax):
    return {line.get_label(): line.get_xydata().tolist() for line in ax.lines}


def as_svg(ax):
    """With text kept as text, so that anything typeset as mathematics no longer matches."""
    with rc_context({"svg.fonttype": "none"}):
        ax.figure.savefig(svg := io.StringIO(), format="svg")
    return svg.getvalue()


def test_the_frontier_shows_each_answer_in_a_shape_of_its_own(curve, ax):
    comparison = sm.compare(F, G, 1, 0.5, "highs")
    assert plot_frontier(curve, comparison, ax) is ax
    lines = drawn(ax)
    assert lines["exact frontier"] == [[0, 32], [15, 1], [30, 0]]
    assert lines["g required at β = 0.5"][0][0] == 15
    for answer in comparison:
        assert lines[answer.method] == [[answer.cover_value, answer.value]]
    assert len({line.get_marker() for line in ax.lines}) == len(ax.lines)


def test_without_axes_a_figure_is_made(curve):
    pyplot.switch_backend("agg")
    ax = curve.plot()
    assert ax is pyplot.gca()
    pyplot.close(ax.figure)


def test_names_in_a_legend_stay_text(curve, bisected, ax):
    svg = as_svg(plot_frontier(curve, dict.fromkeys(AWKWARD, bisected), ax))
    assert [name for name in AWKWARD if f">{name}</text>" not in svg] == []


def test_the_map_puts_labels_as_text_at_their_sites(ax):
    sites = pd.DataFrame(np.arange(-6, 6).reshape(6, 2), AWKWARD, ["$x_1$", "north"])
    assert plot_sites(sites, AWKWARD[::-1], target=["007"], ax=ax) is ax
    assert {text.get_text(): list(text.xy) for text in ax.texts} == sites.T.to_dict("list")
    assert drawn(ax)["target"] == [[4, 5]]
    svg = as_svg(ax)
    assert [name for name in [*AWKWARD, "$x_1$"] if f">{name}</text>" not in svg] == []


def test_rounds_show_the_trace(ax):
    result = sm.maximize(greedy_trap(3), 3, oracle=sm.MipOracle(cuts="textbook"))
    assert plot_rounds(result, ax) is ax
    assert drawn(ax)["best set so far"] == result.trace[["round", "value"]].to_numpy().tolist()
    assert drawn(ax)["upper bound"][-1][1] == pytest.approx(result.bound, rel=1e-6)


def test_each_step_of_the_bisection_lies_midway_in_its_interval(bisected, ax):
    assert plot_bisection(bisected, ax) is ax
    middles = [segment.mean(axis=0) for segment in ax.collections[0].get_segments()]
    tried = sorted(drawn(ax)["accepted"] + drawn(ax)["not found"])
    assert len(tried) == bisected.oracle_calls - 2
    np.testing.assert_allclose(middles, tried)


def test_the_wrong_kind_of_input_is_named(curve, bisected, ax):
    plain = sm.maximize(F, 1, oracle="greedy")
    for plot, arguments, message in [
        (plot_rounds, [bisected], "maximize"),
        (plot_bisection, [plain], "bisection"),
        (plot_frontier, [plain], "takes a frontier"),
        (plot_frontier, [curve, [bisected]], "mapping"),
        (plot_frontier, [curve, {"mine": plain}], "'mine' has no single value of g"),
        (plot_sites, [np.eye(3), [0]], "two columns"),
        (plot_sites, [np.eye(2), ["far"]], "no row for 'far'"),
    ]:
        with pytest.raises(sm.InputError, match=message):
            plot(*arguments, ax=ax)


def test_without_matplotlib_the_error_says_what_to_install(curve, monkeypatch):
    monkeypatch.setattr("smsc_mip.plots.style.find_spec", lambda name: None)
    with pytest.raises(sm.SmscError, match="pip install matplotlib"):
        curve.plot()


def test_the_last_interval_of_a_long_bisection_is_visible(ax):
    result = sm.solve(F, G, 1, 0.5, eps=0.01, oracle="highs")
    plot_bisection(result, ax).figure.draw_without_rendering()
    ends = [ax.transData.transform(bar)[:, 1] for bar in ax.collections[0].get_segments()]
    assert len(ends) > 20
    assert min(high - low for low, high in ends) > 10  # pixels


def test_the_map_joins_clients_to_their_sites_in_true_proportions(ax):
    sites = pd.DataFrame({"lat": [60, 60], "lon": [0, 2]}, ["a", "b"])
    clients = pd.DataFrame({"lat": [59, 61], "lon": [0, 2], "people": [1, 4]}, ["p", "q"])
    plot_sites(sites, ["a"], ax=ax, clients=clients, weights="people", served_by={"q": "a"})
    dots = {
        tuple(xy): line for line in ax.lines if line.get_marker() == "o" for xy in line.get_xydata()
    }
    assert dots[2, 61].get_markersize() == 2 * dots[0, 59].get_markersize()
    assert dots[0, 59].get_markerfacecolor() == "none"  # left out
    assert [[2, 61], [0, 60]] in [line.get_xydata()[:2].tolist() for line in ax.lines]
    assert ax.get_aspect() == pytest.approx(2)  # at 60°, a degree east is half as long
    with pytest.raises(sm.InputError, match="'b', which is not selected"):
        plot_sites(sites, ["a"], ax=ax, clients=clients, served_by={"q": "b"})


def test_a_map_across_the_date_line_stays_together(ax):
    islands = pd.DataFrame({"lat": [-17, -18, -16], "lon": [178, -179, 179.5]})
    sm.explain(sm.FacilityLocation.from_points(islands, metric="haversine"), [0]).plot(ax)
    assert np.ptp(ax.get_xlim()) < 5
    with pytest.raises(sm.InputError, match="from points"):
        sm.explain(F, []).plot(ax)
