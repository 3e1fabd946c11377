"""Cuts for any monotone submodular function: η ≤ f(S) + Σ over j outside S of gain_j(S)·x_j."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from smsc_mip.arrays import Floats, indices, others
from smsc_mip.formulations.expressions import add_variables
from smsc_mip.formulations.registry import Cuts, Formulation
from smsc_mip.structures import Structure

_REMEMBERED_CELLS = 2_000_000


def nemhauser_wolsey(f: Structure, block: Any, x: Sequence[Any]) -> Formulation:
    n = len(x)
    estimate = add_variables(block, "estimate", np.array([f.finite_ceiling()]))

    @lru_cache(maxsize=_REMEMBERED_CELLS // n)
    def cut(key: tuple[int, ...]) -> tuple[float, Floats]:
        chosen = indices(key)
        state, outside, slopes = f.state(chosen), others(chosen, n), np.zeros(n)
        slopes[outside] = f.gains(state, outside)
        return f.evaluate(state), slopes

    def separate(point: Floats, estimates: Floats) -> Cuts:
        # Finding the deepest cut at a fractional point is hard, so try three sets near it.
        order = np.argsort(-point, kind="stable")
        sizes = {int((point > 1 - 1e-6).sum()), int((point > 0.5).sum()), round(point.sum())}
        cuts = [cut(tuple(sorted(order[:size].tolist()))) for size in sorted(sizes)]
        constants, slopes = zip(*cuts, strict=True)
        return Cuts(np.zeros(len(cuts), dtype=np.intp), np.array(constants), np.array(slopes))

    return Formulation(estimate[0], estimate, separate)
