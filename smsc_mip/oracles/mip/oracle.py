"""The MIP oracle's settings."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from smsc_mip.errors import InputError, unknown_name

CUT_STYLES = ("decomposed", "textbook", "icg", "compact")


@dataclass(frozen=True)
class MipOracle:
    """A MIP solver, a style of cuts, and options that go to the solver as they are.

    `solver` is "highs", "gurobi", "scip", or the name of any other MIP solver that Pyomo knows.
    `cuts` is "decomposed" (the tuned path) or a baseline: "textbook", "icg" or "compact".
    """

    solver: str = "highs"
    cuts: str = "decomposed"
    options: Mapping[str, Any] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        if not isinstance(self.solver, str):
            raise InputError(f"solver must be a name, such as 'highs', not {self.solver!r}")
        if self.cuts not in CUT_STYLES:
            raise unknown_name("style of cuts", self.cuts, CUT_STYLES)
        if not isinstance(self.options, Mapping | None):
            raise InputError(f"options must map names to values, not be {self.options!r}")
        object.__setattr__(self, "options", dict(self.options or {}))
