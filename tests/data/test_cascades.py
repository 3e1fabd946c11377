"""Each seed's cascades, against a plain walk along the edges that the seed draws."""

from unittest import mock

import numpy as np
import pytest

import smsc_mip as sm
from smsc_mip.data import cascades
from smsc_mip.structures import Outer
from tests.truth import ANY_HUB


def spread(edges, probability, samples, seed, chosen):
    rng, total = np.random.default_rng(seed), 0
    for _ in range(samples):
        live, reached, size = edges[rng.random(len(edges)) < probability], set(chosen), -1
        while len(reached) > size:
            size = len(reached)
            reached.update(live[np.isin(live[:, 0], list(reached)), 1].tolist())
        total += size
    return total / samples


@pytest.mark.parametrize(
    ("nodes", "probability", "patches"), [(30, 0.15, ANY_HUB), (30, 0.4, ANY_HUB), (1500, 0.3, {})]
)
def test_a_hub_changes_no_value(nodes, probability, patches):
    rng = np.random.default_rng(nodes)
    edges = np.unique(rng.integers(nodes, size=(5 * nodes, 2)), axis=0)
    edges = edges[edges[:, 0] != edges[:, 1]]
    with mock.patch.dict(vars(cascades), patches):
        f = sm.Influence(edges, probability, samples=4, seed=7, items=range(nodes))
    assert any(isinstance(term, Outer) for _, term in f.__structure__.terms)
    for size in (1, 1, 1, 2, 2, 3, 5, 20):
        chosen = rng.choice(nodes, size, replace=False).tolist()
        assert f(chosen) == pytest.approx(spread(edges, probability, 4, 7, chosen), rel=1e-13)
