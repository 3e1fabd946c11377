"""The problem that a call of `pyomo_model` or `export` describes, and its model."""

import math
import time
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, TypeVar

from smsc_mip.arguments import number, positive
from smsc_mip.constraints import Constraint
from smsc_mip.core.feasible_set import feasible_set
from smsc_mip.core.progress import ProgressOption
from smsc_mip.errors import InputError, SolverError, unknown_name
from smsc_mip.methods.api import checked_betas, maximize
from smsc_mip.objectives.base import Objective, aligned, labels_of, require_objective
from smsc_mip.oracles import MipOracle
from smsc_mip.results import Result, Status

R = TypeVar("R", bound=Result)
#: The paper's models, by the name of each one's problem.
MODELS = {
    "sfm": "Submodular function maximisation",
    "decision": "The decision problem, Eq. 2",
    "direct": "Submodular maximisation under submodular cover",
}


class Selection:
    """The allowed sets, and the time that is left for solves over them."""

    def __init__(
        self,
        f: Objective,
        k: int | None,
        include: Iterable[Hashable],
        exclude: Iterable[Hashable],
        constraints: Iterable[Constraint],
        time_limit: float | None,
        progress: ProgressOption,
    ) -> None:
        limit = math.inf if time_limit in (None, math.inf) else positive(time_limit, "time_limit")
        self._deadline, self.progress = time.monotonic() + limit, progress
        listed = constraints if isinstance(constraints, Iterable) else [constraints]
        self.items, self.constraints = labels_of(f), [] if constraints is None else list(listed)
        self.feasible = feasible_set(self.items, k, include, exclude, self.constraints)

    def seconds(self, share: float = 1.0) -> float:
        """A time limit of some share of what is left."""
        return max(1e-9, share * (self._deadline - time.monotonic()))

    def solved(
        self, method: Callable[..., R], *functions: Any, share: float = 1.0, **more: Any
    ) -> R:
        """An exact solve over the allowed sets. Ctrl-C is passed on."""
        feasible, items = self.feasible, self.items
        kept = {*feasible.include.tolist(), *feasible.free.tolist()}
        result = method(
            *functions,
            k=feasible.k,
            eps=0.0,
            time_limit=self.seconds(share),
            progress=self.progress,
            include=items.at(feasible.include.tolist()),
            exclude=[label for place, label in enumerate(items) if place not in kept],
            constraints=self.constraints,
            **more,
        )
        if result.status is Status.INTERRUPTED:
            raise KeyboardInterrupt
        return result

    def best(self, f: Objective, name: str) -> Result:
        """A function's optimum, which is a number in the model."""
        if (result := self.solved(maximize, f)).status is Status.TIME_LIMIT:
            raise SolverError(
                f"stopped (time_limit) before there was a model, which needs the optimum of {name}"
            )
        return result

    def model(self, name: str) -> Any:
        from smsc_mip.formulations.named_models import selection_model  # Pyomo is slow to import

        return selection_model(name, self.items, self.feasible, self.constraints)


class PaperProblem:
    """SFM, the direct problem or Eq. 2, from checked arguments."""

    def __init__(
        self, f: Objective, g: Any, beta: Any, model: str | None, alpha: Any, cuts: str
    ) -> None:
        self.kind = model or ("sfm" if g is None else "direct")
        if not isinstance(self.kind, str) or self.kind not in MODELS:
            raise unknown_name("model", model, MODELS)
        self.f, self.cuts = require_objective(f, "f"), MipOracle(cuts=cuts).cuts
        self.several = isinstance(g, Sequence)
        covers = [] if g is None or self.kind == "sfm" else list(g) if self.several else [g]
        if self.kind != "sfm" and not covers:
            raise InputError(f"the {self.kind} model needs g and beta")
        if self.kind != "decision" and alpha is not None:
            raise InputError('alpha belongs to model="decision"')
        self.alpha = number(alpha, "alpha", high=1) if self.kind == "decision" else 1.0
        self.covers = [aligned(require_objective(cover, "g"), f, "f and g") for cover in covers]
        self.betas = checked_betas(beta, len(covers)) if covers else []

    def optima(self, selection: Selection) -> list[Result]:
        """The solves that the model rests on: of f for Eq. 2, and then of each cover."""
        first = [selection.best(self.f, "f")] if self.kind == "decision" else []
        return first + [selection.best(g, "g") for g in self.covers]

    def model(self, selection: Selection, optima: Sequence[Result]) -> Any:
        from smsc_mip.formulations import named_models as named

        model, values = selection.model(MODELS[self.kind]), [best.value for best in optima]
        named.add_functions(model, "f", self.f, self.cuts)
        if self.kind == "sfm":
            named.pose_sfm(model)
            return model
        named.add_functions(model, "g", self.covers if self.several else self.covers[0], self.cuts)
        if self.kind == "direct":
            named.pose_direct(model, self.betas, values)
        else:
            named.pose_decision(model, self.alpha, self.betas, values)
        return model
