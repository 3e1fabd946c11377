"""Regions that share no row: their exact optimum, and recombining two sets over them."""

import itertools

import numpy as np
import pytest
from scipy.linalg import block_diag

import smsc_mip as sm
from smsc_mip.oracles.location import recombination, reduction, regions
from smsc_mip.oracles.location.layout import CLOSED, FREE, OPEN, Model, Node, reduced_for
from smsc_mip.oracles.location.recombination import worth_exchanging
from smsc_mip.oracles.location.regions import Regions

WIDTHS, N, K = (3, 4, 1, 4), 12, 5
SETS = [list(chosen) for chosen in itertools.combinations(range(N), K)]


def islands(rng):
    blocks = [rng.integers(0, 6, (4, width)) * 1.0 for width in WIDTHS]
    return block_diag(*blocks), rng.integers(0, 3, N) * 1.0


def reduced(benefits, weights, status, lengths):
    """What is left to decide, or None if no set is; and each row's items from best to worst."""
    lists = [np.argsort(-row, kind="stable")[: np.count_nonzero(row)] for row in benefits]
    values = np.concatenate([row[own] for row, own in zip(benefits, lists, strict=True)])
    starts, zeros = np.cumsum([0, *map(len, lists)]), np.zeros(len(benefits))
    goals, lengths = zeros.astype(np.int32), np.minimum(lengths, np.diff(starts))
    model = Model(K, starts, np.concatenate(lists), values, zeros, goals, zeros, weights[None], [1])
    left, demands = reduced_for(model), [own[:n] for own, n in zip(lists, lengths, strict=True)]
    feasible = reduction.reduce(model, Node(status, lengths, zeros, np.ones(1), zeros), left)
    return left if feasible else None, [set(own) for own in demands if len(own)]


def solved(left):
    """How many regions there are in each batch, and the optimum."""
    job, batches = Regions(left).optimum(1.0), []
    try:
        while True:
            batches.append(next(job))
    except StopIteration as end:
        return batches, end.value


def value(benefits, weights, chosen):
    return benefits[:, chosen].max(axis=1).sum() + weights[chosen].sum()


@pytest.mark.parametrize("seed", range(40))
def test_the_optimum_over_regions_is_the_enumerated_one(seed):
    rng = np.random.default_rng(seed)
    benefits, weights = islands(rng)
    status = rng.choice([FREE, OPEN, CLOSED], N, p=[0.8, 0.1, 0.1])
    left, demands = reduced(benefits, weights, status, rng.choice(3, 16, p=[0.7, 0.15, 0.15]))
    opened = np.flatnonzero(status == OPEN).tolist()
    allowed = [
        chosen
        for chosen in SETS
        if set(opened) <= set(chosen)
        and CLOSED not in status[chosen]
        and all(demand & set(chosen) for demand in demands)
    ]
    best = max((value(benefits, weights, chosen) for chosen in allowed), default=-np.inf)
    bound, found = solved(left)[1] if left else (-np.inf, None)
    assert best <= bound <= best + 1e-9
    if allowed:
        chosen = sorted([*opened, *left.item_ids[found]])
        assert chosen in allowed
        assert value(benefits, weights, chosen) == best


@pytest.mark.parametrize("seed", range(20))
def test_recombining_is_as_good_as_any_mix_of_whole_islands(seed):
    rng = np.random.default_rng(seed)
    benefits, weights = islands(rng)
    ours, theirs = (np.isin(range(N), rng.choice(N, K, replace=False)) for _ in range(2))
    status = np.select([ours & theirs, ours | theirs], [OPEN, FREE], CLOSED)
    left, _ = reduced(benefits, weights, status, 0)
    items, child = np.flatnonzero(status == FREE), ours.copy()
    child[items] ^= worth_exchanging(left, theirs[items], np.ones(1))
    mixes = [
        np.where(np.repeat(sides, WIDTHS), theirs, ours)
        for sides in itertools.product([False, True], repeat=len(WIDTHS))
    ]
    best = max(value(benefits, weights, mix) for mix in mixes if mix.sum() == K)
    assert child.sum() == K
    assert value(benefits, weights, child) >= best


def test_many_regions_are_solved_in_batches_so_that_the_clock_is_heeded(monkeypatch):
    monkeypatch.setattr(regions, "_BATCH", 5)
    left, _ = reduced(np.diag(1.0 + np.arange(N)), np.zeros(N), np.full(N, FREE), 0)
    batches, (_, chosen) = solved(left)
    assert batches == [5, 5, 2]
    assert sorted(chosen) == list(range(N - K, N))


def test_of_too_many_uneven_regions_the_most_gainful_are_exchanged(monkeypatch):
    monkeypatch.setattr(recombination, "_MOST_UNEVEN", 2)
    status = np.where(np.arange(N) < 2 * K, FREE, CLOSED)
    left, _ = reduced(np.diag(1.0 + np.arange(N)), np.zeros(N), status, 0)
    exchanged = worth_exchanging(left, np.arange(2 * K) >= K, np.ones(1))
    assert np.flatnonzero(exchanged).tolist() == [0, 1, 8, 9]


def test_countless_tied_optima_do_not_stall_the_proof():
    """Each pair of points needs one median, and either of the two will do."""
    rng = np.random.default_rng(0)
    centres, spans = 100.0 * np.arange(260), 1 + rng.random(260)
    points = np.column_stack([np.append(centres, centres + spans), np.zeros(520)])
    result = sm.maximize(sm.FacilityLocation.from_points(points), 260, oracle="search")
    assert result.status == "optimal"
    assert result.cost == pytest.approx(spans.sum(), rel=1e-9)
