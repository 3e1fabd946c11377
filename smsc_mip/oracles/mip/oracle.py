"""The MIP oracle's settings."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from smsc_mip.backends.solver_object import SolverObject, is_solver_object, read_solver
from smsc_mip.errors import InputError, unknown_name

CUT_STYLES = ("decomposed", "textbook", "icg", "compact")


@dataclass(frozen=True)
class MipOracle:
    """A MIP solver, a style of cuts, and options that go to the solver as they are.

    `solver` is "highs", "gurobi", "scip", the name of any other MIP solver that Pyomo knows, or a
    Pyomo solver object. Its settings are noted now, and `options` are added to them.
    `cuts` is "decomposed" (the tuned path) or a baseline: "textbook", "icg" or "compact".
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
