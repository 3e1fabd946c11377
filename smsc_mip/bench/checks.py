"""Hold each entrant's claims against what the others found on the same instance."""

import math

import pandas as pd

from smsc_mip.tolerances import OPTIMAL


def cross_check(runs: pd.DataFrame) -> list[str]:
    """For each run, what contradicts it, or "" if nothing does."""
    needed = runs.groupby("instance")["cover_needed"].transform("max")
    runs = runs.assign(cover_needed=needed)
    faults = [_against_itself(run) or _against_cover(run) for _, run in runs.iterrows()]
    sound = runs["feasible"].eq(True) & pd.Series(faults, runs.index, dtype=object).eq("")
    best = {run["instance"]: run for _, run in runs[sound].sort_values("value").iterrows()}
    costed = runs[sound].sort_values("cost", ascending=False, na_position="first")
    cheapest = {run["instance"]: run for _, run in costed.iterrows()}
    return [
        fault
        or _against_published_cost(run)
        or _against_published_value(run)
        or _against(run, best.get(run["instance"]))
        or _against_cost(run, cheapest.get(run["instance"]))
        for fault, (_, run) in zip(faults, runs.iterrows(), strict=True)
    ]


def _against_itself(run: pd.Series) -> str:
    if run["allowed"] is False:
        return "its selection breaks the size or the side constraints"
    if _under(run["value"], run["reported"]) or _under(run["reported"], run["value"]):
        return f"it reported {run['reported']:.10g} for a selection worth {run['value']:.10g}"
    return ""


def _against_cover(run: pd.Series) -> str:
    value, needed = run["cover_value"], run["cover_needed"]
    if run["cover_met"] is True and _under(value, needed):
        return f"it claims that g = {value:.10g} meets the cover, but β·OPT_g ≥ {needed:.10g}"
    return ""


def _against_published_cost(run: pd.Series) -> str:
    """A published figure that was not proven may be beaten, but no bound may rule it out."""
    cost, known, proven = run["cost"], run["published_cost"], run["published_proven"] is not False
    if (proven and _under(cost, known)) or (run["status"] == "optimal" and _under(known, cost)):
        return f"its cost is {cost:.10g}, but the published {_word(proven)} is {known:.10g}"
    if _under(known, run["cost_bound"]):
        return f"its cost bound {run['cost_bound']:.10g} is over the published {known:.10g}"
    return ""


def _against_published_value(run: pd.Series) -> str:
    value, known, proven = run["value"], run["published_value"], run["published_proven"] is True
    if proven and _under(known, value):
        return f"its value is {value:.10g}, but the published optimum is {known:.10g}"
    if _under(run["bound"], known):
        return (
            f"its bound is {run['bound']:.10g}, but the published {_word(proven)} is {known:.10g}"
        )
    return ""


def _word(proven: bool) -> str:
    return "optimum" if proven else "best"


def _against_cost(run: pd.Series, best: pd.Series | None) -> str:
    if best is not None and _under(best["cost"], run["cost_bound"]):
        found = f"{best['profile']} found {best['cost']:.10g}"
        return f"its cost bound is {run['cost_bound']:.10g}, but {found}"
    return ""


def _against(run: pd.Series, best: pd.Series | None) -> str:
    if best is None:
        return ""
    found = f"{best['profile']} found {best['value']:.10g}"
    if run["status"] == "infeasible":
        return f"it claims that no selection exists, but {found}"
    if _under(run["bound"], best["value"]):
        return f"its bound is {run['bound']:.10g}, but {found}"
    if _under(run["value"], run["promise"] * best["value"]):
        return f"it claims {run['value']:.10g} is {run['promise']:.4g} of the optimum, but {found}"
    return ""


def _under(low: float, high: float) -> bool:
    """Is `low` really the smaller? Never where either is missing, and so NaN."""
    return low < high and not math.isclose(low, high, rel_tol=OPTIMAL)
