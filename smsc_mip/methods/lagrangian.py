"""Search for a λ at which maximising f + λ·g just meets the constraint.

This does not solve SMSC (the paper's Observation 3): it only reaches sets on the convex hull of
the trade-off. It is here to show that.
"""

import math
from typing import Any

import pandas as pd

from smsc_mip.arrays import Floats, Indices
from smsc_mip.core.problem import Problem
from smsc_mip.methods.reporting import Finding
from smsc_mip.methods.setting import Setting
from smsc_mip.objectives.base import Sum

_STEPS = 30
_COLUMNS = ["step", "weight", "value", "cover_value", "feasible", "seconds"]


def lagrangian(setting: Setting) -> Finding:
    finding, rows = Finding(), list[tuple[Any, ...]]()

    def record(weight: float, chosen: Indices) -> Floats:
        values = setting.problem.evaluate(chosen)
        assert values is not None
        feasible = bool(values[1] >= floor)
        rows.append((len(rows) + 1, weight, *values.tolist(), feasible, setting.run.seconds))
        if feasible and values[0] >= max(row[2] for row in rows if row[4]):
            finding.chosen = chosen
        return values

    with setting.run.until_stopped():
        best_g = setting.best(1, setting.eps)
        floor = setting.floor(1, setting.betas[0], best_g.value)
        above = record(math.inf, best_g.chosen)
        below = record(0.0, setting.best(0, setting.eps).chosen)
        while below[1] < floor and below[0] > above[0] and len(rows) < _STEPS:
            # The λ at which the two sets that bracket the constraint are worth the same.
            weight = float((below[0] - above[0]) / (above[1] - below[1]))
            chosen, bound = _best_blend(setting, weight)
            finding.bound = min(finding.bound, bound * (1 + 1e-12) - weight * floor)
            values = record(weight, chosen)
            if values @ (1, weight) <= above @ (1, weight) * (1 + 1e-9):
                break
            above, below = (values, below) if values[1] >= floor else (above, values)
    finding.trace = pd.DataFrame(rows, columns=_COLUMNS)
    return finding


def _best_blend(setting: Setting, weight: float) -> tuple[Indices, float]:
    """The oracle's set for f + λ·g, and its bound."""
    f, g = setting.problem.functions
    blend = Sum([(1.0, f), (weight, g)])
    own = Setting(blend, Problem([blend], setting.problem.rules, setting.run), setting.oracle, 0.0)
    hunt = own.best(0, setting.eps)
    own.engine.review()
    setting.calls += 1
    return hunt.chosen, hunt.bound
