"""The MIP oracle's settings."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from smsc_mip.backends.solver_object import SolverObject, is_solver_object, read_solver
from smsc_mip.errors import InputError, unknown_name

CUT_STYLES = ("decomposed", "textbook", "icg", "compact")


@dataclass(frozen=True)
class MipOracle:
    """A mixed-integer programming (MIP) solver with its settings, to pass as `oracle`.

    Args:
        solver: "highs", "gurobi", "scip", the name of any other MIP solver that Pyomo knows, or a
            Pyomo solver object. An object's settings are read now, and it is never changed.
        cuts: The style of cuts, which are the linear inequalities that describe the objective to
            the solver. "decomposed" gives each term its own formulation. The others are baselines
            to compare with. "textbook" adds one Nemhauser–Wolsey cut for each solve, "icg" also
            adds cuts from nearby sets, and "compact" uses the assignment model for location.
        options: The solver's own options by name, which are added to those of a solver object. Any
            that could make a proof false, such as a gap above zero, is left out.

    Raises:
        InputError: `solver` is no name or solver, `cuts` is unknown, or `options` is no mapping.

    Examples:
        >>> f = sm.FacilityLocation([[4, 3, 0], [4, 0, 3], [0, 3, 0], [0, 0, 3]])
        >>> oracle = sm.MipOracle("highs", cuts="textbook", options={"presolve": "off"})
        >>> sm.maximize(f, k=2, oracle=oracle).selected
        (1, 2)
    """

    solver: Any = "highs"
    cuts: str = "decomposed"
    options: Mapping[str, Any] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        if is_solver_object(self.solver):
            object.__setattr__(self, "solver", read_solver(self.solver))
        if not isinstance(self.solver, str | SolverObject):
            raise InputError(
                f"solver must be a name, such as 'highs', or a Pyomo solver, not {self.solver!r}"
            )
        if self.cuts not in CUT_STYLES:
            raise unknown_name("style of cuts", self.cuts, CUT_STYLES)
        if not isinstance(self.options, Mapping | None):
            raise InputError(f"options must map names to values, not be {self.options!r}")
        object.__setattr__(self, "options", dict(self.options or {}))
