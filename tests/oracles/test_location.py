"""The location search by itself, against enumeration and published optima."""

import csv
import itertools
import threading
from contextlib import ExitStack, contextmanager
from unittest import mock

import numpy as np
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist

import smsc_mip as sm
from smsc_mip.instances.tsplib import load_tsplib
from smsc_mip.oracles.location.tree import LocationSearch
from smsc_mip.presolve.shortlists import ranked_benefit, shortlists
from smsc_mip.structures.benefits import DenseBenefits, DerivedBenefits
from tests.differential.location import location_only
from tests.differential.trial import NO_SWAPS

N, K, ROWS = 18, 5, 40
SETS = np.array(list(itertools.combinations(range(N), K)))


@contextmanager
def only_the_location_search(rng):
    with ExitStack() as stack:
        for target, value in (location_only(rng, steps=(60, 150)) | NO_SWAPS).items():
            stack.enter_context(mock.patch(target, value))
        work = mock.patch.object(
            LocationSearch, "work", autospec=True, side_effect=LocationSearch.work
        )
        yield stack.enter_context(work)


def table(rng, kind):
    distances = cdist(rng.random((ROWS, 2)), rng.random((N, 2)))
    return {
        "planar": 2 - distances,
        "tied": np.rint(6 - 4 * distances),
        "uniform": rng.random((ROWS, N)),
        "covering": (distances < 0.25) * rng.integers(1, 9, (ROWS, 1)),
        "sparse": rng.random((ROWS, N)) * (rng.random((ROWS, N)) < 0.14),
    }[kind] * 1.0


def values_of(benefits):
    return benefits[:, SETS].max(axis=2).sum(axis=0)


KINDS = ["planar", "tied", "uniform", "covering", "sparse"]


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("kind", KINDS)
def test_it_proves_the_enumerated_optimum(kind, threads):
    searches = 0
    for seed in range(6):
        rng = np.random.default_rng([seed, threads])
        benefits, weights = table(rng, kind), rng.random(N) * (seed % 2)
        scale = rng.choice([1e-9, 1, 1e9])
        f = scale * (sm.FacilityLocation(benefits) + sm.Modular(weights) + 3)
        with only_the_location_search(rng) as work:
            result = sm.maximize(f, K, oracle="search", threads=threads)
        best = scale * (3 + (values_of(benefits) + weights[SETS].sum(axis=1)).max())
        assert result.status == "optimal"
        assert result.value == pytest.approx(best, rel=1e-11, abs=0)
        searches += work.call_count
    assert searches >= 3


@pytest.mark.parametrize("method", ["direct", "bisection"])
@pytest.mark.parametrize("kind", KINDS)
def test_it_honours_a_cover_and_side_constraints(kind, method):
    for seed in range(3):
        rng = np.random.default_rng(seed)
        first, second, prices = table(rng, kind), table(rng, "covering"), rng.integers(1, 9, N)
        allowed = (prices[SETS].sum(axis=1) <= 24) & (SETS[:, 0] == 0) & (SETS != 7).all(axis=1)
        f, g = values_of(first)[allowed], values_of(second)[allowed]
        with only_the_location_search(rng):
            result = sm.solve(
                sm.FacilityLocation(first),
                sm.FacilityLocation(sparse.csr_array(second)),
                K,
                beta=0.9,
                method=method,
                eps=0 if method == "direct" else 0.01,
                oracle="search",
                include=[0],
                exclude=[7],
                constraints=[sm.Budget(prices, 24)],
            )
        best = f[g >= 0.9 * g.max()].max()
        assert result.bound >= best * (1 - 1e-11)
        assert result.value >= result.guarantee[0] * best * (1 - 1e-11)
        assert result.cover_value >= result.guarantee[1] * 0.9 * g.max() * (1 - 1e-11)


@pytest.mark.parametrize("kind", KINDS)
def test_every_bound_on_the_way_holds(kind):
    rng = np.random.default_rng(11)
    benefits, seen = table(rng, kind), []
    with only_the_location_search(rng), mock.patch("smsc_mip.oracles.location.turns._SLICE", 1e-9):
        f = sm.FacilityLocation(benefits)
        sm.maximize(f, K, oracle="search", eps=0.001, progress=lambda now: seen.append(now.bound))
    assert min(seen) >= values_of(benefits).max() * (1 - 1e-11)


@pytest.mark.parametrize("derived", [False, True])
def test_shortlists_hold_the_best_entries_and_the_best_of_the_rest(derived):
    rng = np.random.default_rng(0)
    costs, weights = rng.integers(0, 9, (N, ROWS)) * 1.0, rng.integers(1, 4, ROWS) * 1.0
    saved = weights * np.maximum(0, 7 - costs)
    benefits = (
        DerivedBenefits(costs, weights, np.full(ROWS, 7.0)) if derived else DenseBenefits(saved)
    )
    levels = ranked_benefit(benefits, np.arange(6), 3, lambda: None)
    assert (levels == np.sort(saved[:6], axis=0)[-3]).all()
    lists = shortlists(benefits, levels, lambda: None)
    for row, own in enumerate(saved.T):
        kept = (own >= levels[row]) & (own > 0)
        part = slice(*lists.starts[row : row + 2])
        assert lists.items[part].tolist() == sorted(np.flatnonzero(kept), key=lambda j: -own[j])
        assert (lists.values[part] == own[lists.items[part]]).all()
        assert lists.floors[row] == own[~kept].max(initial=0)


def test_a_time_limit_stops_its_threads():
    rng = np.random.default_rng(0)
    f = sm.FacilityLocation(rng.random((300, 300)))
    with only_the_location_search(rng):
        sm.maximize(sm.FacilityLocation(table(rng, "uniform")), K, oracle="search")  # compiles
        result = sm.maximize(f, 20, oracle="search", threads=2, time_limit=0.5)
    assert result.status == "time_limit"
    assert result.value < result.bound
    assert not [t for t in threading.enumerate() if t.name.startswith("smsc-location")]


@pytest.mark.parametrize(("name", "p"), [("rl1304", 100), ("rl1304", 400), ("fl1400", 20)])
def test_published_p_median_optima(data_dir, name, p):
    with (data_dir / "tsplib/optima.csv").open() as file:
        optima = {(row["instance"], int(row["p"])): row["value"] for row in csv.DictReader(file)}
    result = sm.maximize(load_tsplib(data_dir / f"tsplib/{name}.tsp"), p)
    assert result.status == "optimal"
    assert result.cost == int(optima[name, p])
