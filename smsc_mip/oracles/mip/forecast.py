"""How much work is left in a branching tree, by the model of Le Bodic and Nemhauser (2017).

If the two branches lower the bound by a and b, a gap of G takes about exp(r·G) nodes to close,
where exp(−r·a) + exp(−r·b) = 1.
"""

import math

import numpy as np

from smsc_mip.arrays import Floats


class Forecast:
    def __init__(self) -> None:
        self._losses, self._counts, self._work = [0.0, 0.0], [0, 0], 0.0

    def record(self, taken: bool, loss: float, work: float) -> None:
        """Note by how much one branch lowered the bound, and the work units that it took."""
        if 0 <= loss < math.inf:
            self._losses[taken] += loss
            self._counts[taken] += 1
            self._work += work

    def work_left(self, gaps: Floats) -> float:
        """Work units to close nodes with these gaps; infinite until both branches are seen."""
        if not all(self._losses):
            return math.inf
        small, large = sorted(np.divide(self._losses, self._counts).tolist())
        rate = math.log(2) / large
        for _ in range(8):  # the geometric mean damps a fixed-point iteration that would swing
            rate = math.sqrt(rate * -math.log(-math.expm1(-rate * small)) / large)
        nodes = 2 * np.exp(np.minimum(rate * gaps[gaps > 0], 100.0)).sum()
        return float(nodes * self._work / sum(self._counts))
