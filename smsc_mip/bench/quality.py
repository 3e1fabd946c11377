"""How good each run's answer is, and how soon it had good ones. A cost goes before a value."""

import json

import numpy as np
import pandas as pd

from smsc_mip.arrays import Floats


def quality(runs: pd.DataFrame) -> pd.DataFrame:
    """For each run: `proven_gap`, `primal_gap`, `primal_integral` and `behind_published`."""
    in_costs = runs["cost"].notna().groupby(runs["instance"]).transform("any").astype(bool)
    # With the sign of a cost turned, more is always better.
    own = (-runs["cost"]).where(in_costs, runs["value"]).where(runs["allowed"].eq(True))
    published = (-runs["published_cost"]).fillna(runs["published_value"])
    sound = own.where(runs["feasible"].eq(True) & runs["conflict"].eq(""))
    best = pd.concat([sound.groupby(runs["instance"]).transform("max"), published], axis=1).max(
        axis=1
    )
    best = best.fillna(own.groupby(runs["instance"]).transform("max"))
    cost_gap = _behind(-runs["cost"], -runs["cost_bound"].clip(lower=0))
    integrals = [
        _primal_integral(run, -1 if costs else 1, known)
        for (_, run), costs, known in zip(runs.iterrows(), in_costs, best, strict=True)
    ]
    return pd.DataFrame(
        {
            "proven_gap": runs["gap"].mask(in_costs, np.maximum(0.0, cost_gap)),
            "primal_gap": np.maximum(0.0, _behind(own, best)),
            "primal_integral": np.array(integrals, dtype=float),
            "behind_published": _behind(own, published),
        },
        index=runs.index,
    )


def _primal_integral(run: pd.Series, sign: int, best: float) -> float:
    """Berthold (2013): the primal gap over the time limit, which is 1 until there is a set."""
    if run["status"] == "infeasible" and not run["conflict"]:
        return float(min(run["seconds"], run["time_limit"]))
    if run["allowed"] is not True:
        return float(run["time_limit"])
    if not isinstance(run["incumbents"], str):  # the row is from a release that kept none
        return np.nan
    seconds, values = np.array(json.loads(run["incumbents"]), dtype=float).reshape(-1, 2).T
    spans = np.diff(np.clip([0.0, *seconds, np.inf], 0, run["time_limit"]))
    return float(spans @ np.append(1.0, np.clip(_behind(sign * values, best), 0, 1)))


def _behind(own: "pd.Series | Floats", best: "pd.Series | float") -> Floats:
    """By what share of the larger in size is `own` under `best`?"""
    ours, theirs = np.asarray(own, dtype=float), np.asarray(best, dtype=float)
    size = np.maximum(np.abs(ours), np.abs(theirs))
    with np.errstate(invalid="ignore"):
        return np.asarray((theirs - ours) / np.where(size == 0, 1.0, size))
