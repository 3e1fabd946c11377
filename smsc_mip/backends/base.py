"""What is asked of a MIP solver, and what it answers."""

import importlib
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from smsc_mip.arrays import Floats
from smsc_mip.core.program import Program, Rows
from smsc_mip.core.run import Run
from smsc_mip.errors import SolverError


@dataclass(frozen=True)
class Request:
    """How far to solve. A gap is the bound less the incumbent, over the incumbent if relative."""

    run: Run
    relative_gap: float = 0.0
    absolute_gap: float = 0.0
    start: Floats | None = None  # values of the leading columns
    #: Gives the rows that cut off a point. Solvers with lazy constraints call it.
    lazy: Callable[[Floats], Rows] | None = None
    #: Told of solutions and of the bound as they come; True ends the solve.
    halt: Callable[[list[Floats], float], bool] = lambda points, bound: False


@dataclass(frozen=True)
class SolverOutput:
    """The bound is −inf for an infeasible program, and inf where none is known."""

    bound: float = math.inf
    points: list[Floats] = field(default_factory=list)  # the best one last
    failure: str = ""  # why it stopped, unless that was by closing the gap or on request
    nodes: int = 0
    limited: bool = False  # was that failure only a limit on its time or its work?


class Backend(ABC):
    name: str

    @abstractmethod
    def solve(self, program: Program, request: Request) -> SolverOutput:
        """Maximise a program, with or without integer columns."""


class Relay:
    """Solvers swallow what a callback raises. This keeps it, to raise once the solver is back."""

    def __init__(self, abort: Callable[[], object]) -> None:
        self._abort = abort
        self.error: BaseException | None = None

    @contextmanager
    def catching(self) -> Iterator[None]:
        try:
            yield
        except BaseException as error:
            self.error = self.error or error
            self._abort()

    def reraise(self) -> None:
        if self.error:
            raise self.error


def optional_module(module: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError:
        raise SolverError(
            f"{module} is not installed: pip install {module}, "
            'or use HiGHS (oracle="highs"), which is always there'
        ) from None
