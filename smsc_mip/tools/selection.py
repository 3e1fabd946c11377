"""The allowed sets of a call of `pyomo_model` or `export`, and the solves that it makes on them."""

import math
import time
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from smsc_mip.arguments import positive
from smsc_mip.constraints import Constraint
from smsc_mip.core.feasible_set import FeasibleSet
from smsc_mip.core.progress import ProgressOption, reporter
from smsc_mip.core.run import Run
from smsc_mip.labels import Labels
from smsc_mip.results import Status

R = TypeVar("R")


class Selection:
    """Its solves share one time limit. Ctrl-C in any of them raises KeyboardInterrupt."""

    def __init__(
        self,
        items: Labels,
        rules: Callable[..., FeasibleSet],
        include: Iterable[Hashable],
        exclude: Iterable[Hashable],
        constraints: Iterable[Constraint],
        time_limit: float | None,
        progress: ProgressOption,
    ) -> None:
        limit = math.inf if time_limit in (None, math.inf) else positive(time_limit, "time_limit")
        reporter(progress)  # which checks it
        self._deadline, self._progress = time.monotonic() + limit, progress
        listed = constraints if isinstance(constraints, Iterable) else [constraints]
        self.items, self.constraints = items, [] if constraints is None else list(listed)
        self.feasible = rules(items, include=include, exclude=exclude, constraints=self.constraints)

    def solved(self, call: Callable[..., R], *functions: Any, part: float = 1.0, **more: Any) -> R:
        """An exact solve over the allowed sets, in some part of the time that is left."""
        feasible, items = self.feasible, self.items
        kept = {*feasible.include.tolist(), *feasible.free.tolist()}
        result: R = call(
            *functions,
            eps=0.0,
            time_limit=self._seconds(part),
            progress=self._progress,
            include=items.at(feasible.include.tolist()),
            exclude=[label for place, label in enumerate(items) if place not in kept],
            constraints=self.constraints,
            **more,
        )
        if getattr(result, "status", None) is Status.INTERRUPTED:
            raise KeyboardInterrupt
        return result

    @contextmanager
    def run(self) -> Iterator[Run]:
        """A run for the time that is left, which keeps its work if that is not enough."""
        with Run(self._seconds(1.0), progress=self._progress) as run:
            yield run
        if run.interrupted or run.stopped is Status.INTERRUPTED:
            raise KeyboardInterrupt

    def _seconds(self, part: float) -> float:
        return max(1e-9, part * (self._deadline - time.monotonic()))
