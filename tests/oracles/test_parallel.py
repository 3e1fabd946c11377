"""The search in several threads: nothing is lost or found twice, and every thread ends."""

import signal
import threading
from contextlib import closing

import numpy as np
import pytest

import smsc_mip as sm
from smsc_mip.arrays import indices
from smsc_mip.core.run import Run
from smsc_mip.core.state import SolveState
from smsc_mip.core.subproblem import Subproblem
from smsc_mip.instances.generators import random_location
from smsc_mip.methods.context import canonical_problem
from smsc_mip.oracles.heuristics import start_greedily
from smsc_mip.oracles.search.branch_and_bound import BranchAndBound
from smsc_mip.oracles.search.parallel import ParallelSearch
from smsc_mip.oracles.search.tree import FINISHED, PAUSED
from smsc_mip.oracles.swaps import swap_values
from tests.differential.trial import EAGER_THREADS, EVERYTHING_CONVEX, NO_SWAPS
from tests.kernels import gram
from tests.truth import subsets

N = 11
#: One for each kernel.
OBJECTIVES = {
    "dense rows": lambda rng: sm.FacilityLocation(rng.random((20, N))),
    "sparse rows": lambda rng: sm.Coverage(rng.random((200, N)) < 0.05, rng.random(200)),
    "curves": lambda rng: sm.ConcaveOverModular(rng.random((9, N)) ** 4),
    "assignment": lambda rng: sm.Matching(rng.random((5, N))),
    "partition": lambda rng: sm.Entropy(rng.integers(3, size=(30, N))),
    "pairwise": lambda rng: sm.GraphCut(gram(rng.random((N, 3)))),
    "log-determinant": lambda rng: sm.LogDeterminant(gram(rng.normal(size=(N, 5)))),
    "composed": lambda rng: (
        OBJECTIVES["dense rows"](rng).concave("sqrt")
        + OBJECTIVES["curves"](rng).capped(8)
        + sm.Modular(rng.random(N))
    ),
}


@pytest.fixture(autouse=True)
def _eager(monkeypatch):
    for target, value in (EAGER_THREADS | NO_SWAPS).items():
        monkeypatch.setattr(target, value)
    yield
    assert not workers()


def workers():
    return [thread for thread in threading.enumerate() if thread.name.startswith("smsc")]


def search_for_the_better_half(kind, budget):
    """A compiled search with a fixed requirement, and each set's value less that."""
    rng = np.random.default_rng([list(OBJECTIVES).index(kind), budget])
    rules = [sm.Budget(rng.uniform(1, 2, N), 6)] * budget
    f, k = OBJECTIVES[kind](rng), None if budget else 4
    problem = canonical_problem(f, [], k, Run(), constraints=rules)
    sets = [s for s in subsets(N, [k] if k else range(1, 7)) if problem.feasible.allows(indices(s))]
    values = np.array([problem.functions[0].value(indices(s)) for s in sets])
    floor = 0.9999 * np.median(values)
    start_greedily(problem, 0)
    search = BranchAndBound(SolveState(problem, Subproblem.best("f", 0, [floor], 0), 1e-9))
    search.compile()
    return search, dict(zip(sets, values - floor, strict=True))


def assert_complete(found, margins):
    assert len(found) == len(set(found))
    assert set(found) >= {s for s, margin in margins.items() if margin > 0}
    assert min(margins[s] for s in found) > -1e-3 * max(1, *margins.values())


@pytest.mark.parametrize("budget", [False, True])
@pytest.mark.parametrize("kind", OBJECTIVES)
def test_the_parts_of_a_tree_hold_each_set_once(kind, budget):
    search, margins = search_for_the_better_half(kind, budget)
    parts, found, splits = [search], [], 0
    while parts:
        part = parts.pop(0)  # in turns, so that any state which they shared would be spoilt
        if (outcome := part.advance(0.0)) > 0:
            found.append(tuple(sorted(part.found(outcome).tolist())))
        elif outcome == PAUSED and len(parts) < 3 and (other := part.split()):
            parts, splits = [*parts, other], splits + 1
        parts += [part] * (outcome != FINISHED)
    assert splits > 3
    assert_complete(found, margins)


@pytest.mark.parametrize("threads", [2, 5])
@pytest.mark.parametrize("kind", ["dense rows", "pairwise", "composed"])
def test_threads_report_each_set_once_and_bound_the_rest(kind, threads):
    search, margins = search_for_the_better_half(kind, False)
    found, floor = [], search.state.target
    with closing(ParallelSearch(search, threads)) as shared:
        while (outcome := shared.advance(1e-6)) != FINISHED:
            if outcome == PAUSED:
                left = max((margins[s] for s in margins.keys() - set(found)), default=0.0)
                assert shared.open_bound() >= (floor + left) * (1 - 1e-12)
            else:
                found.append(tuple(sorted(shared.found(outcome).tolist())))
    assert_complete(found, margins)


@pytest.mark.parametrize("threads", [2, 4])
def test_the_proven_value_does_not_depend_on_threads(threads):
    f, g = random_location(50, 26, seed=1), random_location(50, 26, seed=2)
    for call in (
        lambda **options: sm.maximize(f, 6, **options),
        lambda **options: sm.solve(f, g, 5, 0.98, 0.0, "direct", **options),
    ):
        one, many = call(oracle="search"), call(oracle="search", threads=threads)
        assert (many.status, many.selected, many.value) == ("optimal", one.selected, one.value)


def test_searches_that_take_turns_share_the_threads():
    problem = canonical_problem(random_location(300, 200), [], 40, Run(threads=2))
    start_greedily(problem, 0)
    searches, counts = [], []
    with problem.run:
        for _ in range(2):
            state = SolveState(problem, Subproblem.best("f", 0, [0], 0), 1e-9)
            state.recall()
            (search := BranchAndBound(state)).compile()
            searches.append(ParallelSearch(search, 2))
        for search in 10 * searches:
            search.advance(1e-4)
            counts.append(len(workers()))
    assert max(counts) == 1


def endless(when_shared=lambda: None, **options):
    """A search that cannot finish. Gives the result, and the most other threads that were seen."""
    counts = [0]

    def progress(_):
        counts.append(len(workers()))
        if counts[-1]:
            when_shared()

    result = sm.maximize(random_location(300, 200), 40, progress=progress, threads=3, **options)
    return result, max(counts)


@pytest.mark.parametrize("oracle", ["search", "auto"])
def test_a_time_limit_ends_every_thread(oracle, monkeypatch):
    def run_out():
        monkeypatch.setattr(Run, "seconds", 1e9)

    result, others = endless(run_out, time_limit=600, oracle=oracle)
    assert result.status == "time_limit"
    assert result.value < result.bound
    assert 1 <= others <= 2


def test_ctrl_c_ends_every_thread():
    result, _ = endless(lambda: signal.raise_signal(signal.SIGINT), oracle="search")
    assert result.status == "interrupted"
    assert len(result.selected) == 40


def test_an_error_in_the_caller_ends_every_thread():
    with pytest.raises(ZeroDivisionError):
        endless(lambda: 1 / 0, oracle="search")


def test_an_error_in_another_thread_reaches_the_caller(monkeypatch):
    search = BranchAndBound.search

    def failing(*arguments):
        if threading.current_thread() in workers():
            raise MemoryError
        return search(*arguments)

    monkeypatch.setattr(BranchAndBound, "search", failing)
    with pytest.raises(MemoryError):
        endless(oracle="search")


@pytest.mark.parametrize("density", [0.1, 1.0])
def test_swaps_in_threads_have_the_values_of_their_sets(density):
    rng, chosen = np.random.default_rng(0), [1, 4, 5, 9]
    loads = rng.random((30, N)) * (rng.random((30, N)) < density)
    f = sm.ConcaveOverModular(loads).capped(25) + sm.Modular(rng.random(N))
    [function] = canonical_problem(f, [], 4, Run(threads=3)).functions
    outside = sorted({*range(N)} - {*chosen})
    true = [[f({*chosen, entering} - {leaving}) for entering in outside] for leaving in chosen]
    assert swap_values(function, indices(chosen))[:, outside] == pytest.approx(np.array(true))


@pytest.mark.parametrize("convex", [False, True])
def test_a_users_curve_is_called_from_the_calling_thread_alone(convex, monkeypatch):
    for target, value in EVERYTHING_CONVEX.items() if convex else ():
        monkeypatch.setattr(target, value)
    monkeypatch.setattr("smsc_mip.oracles.heuristics._MAX_SWAPS", 10**6)
    callers = set()

    def curve(loads):
        callers.add(threading.current_thread())
        return np.sqrt(loads)

    f = sm.ConcaveOverModular(np.random.default_rng(0).random((9, N)) ** 4, curve)
    result = sm.maximize(f, 4, oracle="search", threads=2)
    assert result.value == pytest.approx(max(map(f, subsets(N, [4]))))
    assert callers == {threading.current_thread()}


def test_a_users_function_is_called_from_the_calling_thread_alone():
    f, callers = random_location(30, 14), set()

    def value(chosen):
        callers.add(threading.current_thread())
        return len(chosen) ** 0.5

    result = sm.maximize(f + sm.SetFunction(value, f.items), 4, oracle="search", threads=2)
    assert result.value == pytest.approx(max(map(f, subsets(14, [4]))) + 2)
    assert callers == {threading.current_thread()}
