"""The paper's instances and published optima. These need SMSC_DATA."""

import json
import math

import pytest

import smsc_mip as sm
from smsc_mip.instances.mclp import load_mclp
from smsc_mip.instances.movies import load_movies
from smsc_mip.instances.orlib import load_pmedian, read_optima
from smsc_mip.instances.sensors import load_sensors

BETAS = [step / 20 for step in range(1, 21)]


def movies(data_dir):
    """The instance, OPT_g, and the best f at each β."""
    reference = json.loads((data_dir / "movielens/reference.json").read_text())
    by_overlap = reference["best_f_by_min_overlap"]
    optima = {
        beta: by_overlap[math.ceil(16 * beta)] for beta in [*BETAS, *(c / 16 for c in range(17))]
    }
    return load_movies(data_dir / "movielens"), reference["opt_g"], optima


def sensors(data_dir, width=1):
    reference = json.loads((data_dir / "intel-lab/reference.json").read_text())[width - 1]
    optima = {float(beta): value for beta, value in reference["best_f_by_beta"].items()}
    return load_sensors(data_dir / "intel-lab", width), reference["opt_g"], optima


@pytest.mark.parametrize("beta", BETAS)
@pytest.mark.parametrize("load", [movies, sensors])
def test_theorem_6_and_the_direct_method_on_highs(data_dir, load, beta):
    problem, opt_g, optima = load(data_dir)
    for method, share in (("bisection", 0.99 * 0.98), ("direct", 1 - 1e-9)):
        result = sm.solve(problem.f, problem.g, problem.k, beta, 0.01, method, "highs")
        assert result.cover_value >= share * beta * opt_g
        assert result.value >= min(share, 0.99) * (1 - 1e-8) * optima[beta]
        assert result.bound >= optima[beta] * (1 - 1e-9)


@pytest.mark.parametrize(("load", "beta"), [(movies, 0.5), (movies, 0.9), (sensors, 0.5)])
def test_gurobi_where_its_licence_allows(data_dir, load, beta):
    problem, opt_g, optima = load(data_dir)
    result = sm.solve(problem.f, problem.g, problem.k, beta, 0.01, "direct", "gurobi")
    assert result.cover_value >= beta * opt_g
    assert result.value >= 0.99 * optima[beta]


def test_all_17_movie_optima(data_dir):
    problem, _, optima = movies(data_dir)
    expected = pytest.approx([optima[c / 16] for c in range(17)], rel=1e-9)
    direct = (sm.solve(problem.f, problem.g, 16, c / 16, 0, "direct", "highs") for c in range(17))
    assert [result.value for result in direct] == expected
    assert [point.value for point in sm.frontier(problem.f, problem.g, 16)] == expected


@pytest.mark.parametrize(
    ("eps", "oracle", "calls"), [(0.01, "highs", 29), (0.2, "highs", 12), (0.01, "greedy", 8)]
)
def test_the_papers_counts_of_oracle_calls(data_dir, eps, oracle, calls):
    problem = sensors(data_dir)[0]
    assert sm.solve(problem.f, problem.g, 6, 0.5, eps, oracle=oracle).oracle_calls == calls


@pytest.mark.parametrize(("width", "beta"), [(2, 0.7), (3, 0.3), (3, 0.85)])
def test_coarse_sensors(data_dir, width, beta):
    problem, _, optima = sensors(data_dir, width)
    result = sm.solve(problem.f, problem.g, 6, beta, 0.0, "direct")
    assert (result.status, result.value) == ("optimal", pytest.approx(optima[beta], rel=1e-9))


@pytest.mark.parametrize("name", ["pmed1", "pmed2", "pmed6", "pmed10", "pmed16"])
def test_p_median(data_dir, name):
    result = sm.maximize(*load_pmedian(data_dir / f"orlib-pmed/{name}.txt"))
    optimum = read_optima(data_dir / "orlib-pmed/pmedopt.txt")[name]
    assert (result.status, result.cost, result.cost_bound) == ("optimal", optimum, optimum)


def test_manhattan(data_dir):
    result = sm.maximize(load_mclp(data_dir / "mclp/NewYork.txt"), 50)
    assert (result.status, result.value) == ("optimal", 1_153_640)
