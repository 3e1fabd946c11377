"""Open five shops where they win the most customers from a rival."""

import numpy as np

import smsc_mip as sm

rng = np.random.default_rng(0)
homes, sites, rivals = rng.random((300, 2)), rng.random((60, 2)), rng.random((4, 2))
demand = rng.integers(10, 100, len(homes))


def attraction(shops):
    return np.exp(-8 * np.linalg.norm(homes[:, None] - shops, axis=2))


# With our shops t times as attractive as the rival's, a home spends t / (1 + t) with us.
loads = attraction(sites) / attraction(rivals).sum(axis=1, keepdims=True)
share = sm.ConcaveOverModular(loads, concave="share", weights=demand)
print(sm.maximize(share, k=5))

# Any rising concave curve will do. With this one, customers switch sooner.
eager = sm.ConcaveOverModular(loads, concave=lambda t: 1 - (1 + t) ** -2, weights=demand)
print(sm.maximize(eager, k=5))
