"""Step (c): an objective with its own Pyomo formulation and cuts, registered from outside."""

import numpy as np
import pyomo.environ as pyo

import smsc_mip as sm


class TwoBest(sm.Objective):
    """Each client uses its best two chosen depots: a main one and a reserve."""

    def __init__(self, benefit):
        super().__init__(range(benefit.shape[1]))
        self.benefit = benefit  # benefit[client, depot]

    def evaluate(self, state):
        return np.sort(self.benefit[:, state], axis=1)[:, -2:].sum()


@sm.formulation(TwoBest)
def per_client(f, block, x):
    """An estimate for each client. For any level t it is at most 2·t + Σ max(0, w − t)·x."""
    tops = np.sort(f.benefit, axis=1)[:, -2:].sum(axis=1)
    block.served = pyo.Var(range(len(tops)), bounds=lambda _, client: (0, tops[client]))
    order = np.argsort(-f.benefit, axis=1)
    ranked = np.take_along_axis(f.benefit, order, axis=1)

    def separate(point, estimates):
        # The deepest cut has t where the point, summed from the best depot down, reaches 2.
        levels = np.where(point[order].cumsum(axis=1) >= 2 - 1e-9, ranked, 0).max(axis=1)
        slopes = np.maximum(0, f.benefit - levels[:, None])
        return sm.Cuts(terms=np.arange(len(tops)), constants=2 * levels, slopes=slopes)

    served = list(block.served.values())
    return sm.Formulation(value=sum(served), estimates=served, separate=separate)


rng = np.random.default_rng(2)
clients, depots = rng.random((80, 1, 2)), rng.random((16, 2))
f = TwoBest(np.exp(-4 * np.linalg.norm(clients - depots, axis=2)))

if __name__ == "__main__":
    print(sm.check(f, samples=200))
    print(sm.maximize(f, k=5, oracle="highs"))
