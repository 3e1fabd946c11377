"""Step (b): a subclass that keeps a state and gives all its gains in one NumPy operation."""

import numpy as np

import smsc_mip as sm


class Capture(sm.Objective):
    """The demand that our shops win from a rival, when clients choose in proportion to appeal.

    A state is the total appeal of the chosen shops to each client.
    """

    def __init__(self, appeal, rival, items):
        super().__init__(items)
        self.appeal, self.rival = appeal, rival  # appeal[shop, client] and rival[client]

    def start(self):
        return np.zeros(len(self.rival))

    def extend(self, state, item):
        return state + self.appeal[item]

    def evaluate(self, state):
        return (state / (state + self.rival)).sum()

    def gains(self, state, candidates):
        grown = state + self.appeal[candidates]
        return (grown / (grown + self.rival)).sum(axis=1) - self.evaluate(state)


rng = np.random.default_rng(1)
shops, clients = rng.random((20, 1, 2)), rng.random((60, 2))
appeal = np.exp(-8 * np.linalg.norm(shops - clients, axis=2))
f = Capture(appeal, rival=np.full(60, 0.2), items=[f"shop {j}" for j in range(20)])

if __name__ == "__main__":
    print(sm.check(f))
    print(sm.maximize(f, k=4))
