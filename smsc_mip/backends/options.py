"""What the solvers call their options, and which of a user's options a proof cannot allow."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class OptionNames:
    """One solver's names for the settings that Pyomo's interfaces keep apart from its options."""

    time_limit: str | None = None
    threads: str | None = None
    log_file: str | None = None
    #: What makes it close the gap, when it is called through Pyomo.
    exact: Mapping[str, float] = field(default_factory=dict)


_CBC_EXACT = {"ratio": 0, "allow": 0, "increment": 1e-7, "integerT": 1e-9, "primalT": 1e-9}
OPTION_NAMES = {
    "highs": OptionNames("time_limit", "threads", "log_file", {"mip_rel_gap": 0}),
    "gurobi": OptionNames("TimeLimit", "Threads", "LogFile", {"MIPGap": 0}),
    "scip": OptionNames("limits/time", "lp/threads", exact={"limits/gap": 0}),
    "cbc": OptionNames("sec", "threads", exact=_CBC_EXACT),
    "glpk": OptionNames("tmlim", exact={"mipgap": 0}),
}

# These match folded names. CBC takes any long enough beginning of a name.
_GAP = re.compile(r".*(mip|rel|abs|limits|allowable).*gap.*|ratio.*|allow|allowa.*|optc[ar]")
#: Limits on the objective, which is scaled and not the user's, and switches that change the model.
_OVERRULED = re.compile(
    r"cuto(f+)?|.*(upper|lower|mipabs)cutoff|best(obj|bd)stop|objective(bound|target)"
    r"|limits(primal|dual|objectivestop)"
    r"|solverelaxation|nomip|direction|reverse|m(in|ax)(imi[sz]e)?"
)
_TOLERANCE = re.compile(
    r".*(feas|optimality|integ|kkt).*tol.*|(dual|primal|integer)t(ol.*)?|numerics(sum)?epsilon"
)
_LOOSEST_TOLERANCE = 1e-6  # the solvers' own default, which our cuts and margins allow for


def folded(name: object) -> str:
    """An option's name without case or punctuation, which most solvers ignore."""
    return re.sub(r"[^a-z0-9]", "", str(name).lower())


def sound(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options, without those under which a solver's "optimal" or "infeasible" may be false."""
    return {
        name: value
        for name, value in options.items()
        if not _OVERRULED.fullmatch(folded(name))
        and not (_GAP.fullmatch(folded(name)) and _is_over(value, 0.0))
        and not (_TOLERANCE.fullmatch(folded(name)) and _is_over(value, _LOOSEST_TOLERANCE))
    }


def _is_over(value: Any, limit: float) -> bool:
    try:
        return float(value) > limit
    except (TypeError, ValueError):
        return False
