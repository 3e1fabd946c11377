"""The planes above a log-determinant, and its swaps, against enumeration."""

import numpy as np
import pytest

import smsc_mip as sm
from smsc_mip.arrays import indicator, indices, others
from smsc_mip.objectives.base import structure_of
from smsc_mip.structures import canonicalize
from smsc_mip.structures.log_det_bounds import Complement, Covariance, Factorization, Linx
from tests.kernels import KERNELS, exact_log_det
from tests.truth import subsets

N = 7
BOUNDS = (Factorization, Complement, Linx)


def drawn(family, seed, n=N):
    rng = np.random.default_rng(seed)
    return rng, canonicalize(structure_of(sm.LogDeterminant(KERNELS[family](rng, n))))


def points(rng, size):
    """Inside the cube, on its faces and at its corners."""
    inside = rng.random((4, size))
    return [*inside, *(3 * inside - 1).clip(0, 1), *inside.round(), 0 * inside[0], np.ones(size)]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("family", KERNELS)
def test_every_plane_lies_above_every_set(family, seed, monkeypatch):
    if seed == 2:  # as for a large kernel
        monkeypatch.setattr("smsc_mip.structures.log_det_bounds.MOST_COLUMNS", 2)
        monkeypatch.setattr("smsc_mip.structures.log_det_bounds._FRESH_FLOOR", 0)
    rng, f = drawn(family, seed)
    forced, items = np.split(rng.permutation(N)[rng.integers(2) :], [rng.integers(3)])
    places = [indices(s) for s in subsets(len(items), range(len(items) + 1))]
    sets = [np.sort(np.append(forced, items[own])) for own in places]
    values = np.array([max(f.value(s), exact_log_det(f.kernel, s)) for s in sets])
    members = np.array([indicator(own, len(items)) for own in places])
    for kind in BOUNDS:
        bound = kind(Covariance.of(f, forced, items))
        for x in points(rng, len(items)):
            for _ in range(3):
                constant, slopes, _ = bound(x)
                rounding = 1e-15 * (abs(constant) + np.abs(slopes).sum())
                assert (constant + members @ slopes >= values - rounding).all()


@pytest.mark.parametrize("kind", BOUNDS)
@pytest.mark.parametrize("family", ["smooth", "full", "singular", "precision", "nugget"])
def test_the_plane_at_a_set_touches_its_value(family, kind):
    _, f = drawn(family, 0)
    bound = kind(Covariance.of(f, indices(), np.arange(N)))
    for chosen in subsets(N, [1, 3, 6])[::5]:
        x = indicator(indices(chosen), N)
        constant, slopes, _ = bound(x)
        assert constant + slopes @ x == pytest.approx(exact_log_det(f.kernel, chosen), abs=1e-3)


@pytest.mark.parametrize("k", [1, 4])
@pytest.mark.parametrize("family", KERNELS)
def test_swaps_have_the_values_of_their_sets(family, k):
    rng, f = drawn(family, k)
    chosen = rng.permutation(N)[:k]
    outside = others(chosen, N)
    true = [
        [exact_log_det(f.kernel, [*np.delete(chosen, a), j]) for j in outside] for a in range(k)
    ]
    close = 1e-3 if "tiny noise" in family or family == "indefinite" else 1e-7
    assert f.swaps(chosen, lambda: None)[:, outside] == pytest.approx(
        np.array(true), rel=close, abs=0
    )
