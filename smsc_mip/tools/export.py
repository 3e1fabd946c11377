"""Write a problem's model, with the cuts that prove its optimum, as an LP or MPS file."""

import json
import math
import sys
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from smsc_mip.arguments import number
from smsc_mip.constraints import Constraint
from smsc_mip.core.run import Run
from smsc_mip.core.state import SolveState
from smsc_mip.core.subproblem import Subproblem
from smsc_mip.errors import InfeasibleError, InputError, SolverError, unknown_name
from smsc_mip.methods.api import checked_betas
from smsc_mip.methods.context import SolveContext, canonical_problem
from smsc_mip.objectives import Objective
from smsc_mip.oracles import MipOracle
from smsc_mip.output import StrPath, replacing, user_path
from smsc_mip.results.encoding import FORMAT, encode, encode_label
from smsc_mip.results.printing import escaped
from smsc_mip.tolerances import OPTIMAL

if TYPE_CHECKING:
    from smsc_mip.core.program import Program

MODELS = ("sfm", "decision", "direct")
#: Outside this range of values, a file's objective is scaled. Below it, solvers' absolute
#: tolerances of up to 1e-5 hide the optimum; above it, they take coefficients for infinite.
_PLAIN_VALUES = (1e-2, 1e12)


@dataclass(frozen=True)
class Export:
    """What was written. `value` is the best set's, and `bound` is on the file's optimum.

    An `exact` file gives every set its true value. Any other is a relaxation, whose optimum is
    still the true one unless a time limit left `bound` above `value`.

    A solver's objective stands for the value `offset + scale * objective`. The two are the same in
    an LP file of ordinary values. An MPS file minimises, so its `scale` is negative, and its
    `offset` is such that the minimum is the maximum sought, in units of `abs(scale)`.
    """

    path: Path
    labels_path: Path
    exact: bool
    value: float
    bound: float
    scale: float = 1.0
    offset: float = 0.0

    def to_dict(self) -> dict[str, Any]:
        return {
            name: str(entry) if isinstance(entry, Path) else encode(entry)
            for name, entry in asdict(self).items()
        }

    def summary(self) -> str:
        kind = "an exact model" if self.exact else "a relaxation: it may overrate other sets"
        optimum = f"its optimum lies between {self.value:.10g} and {self.bound:.10g}"
        if self.bound <= self.value * (1 + 2 * OPTIMAL):
            optimum = f"its optimum is the true one, {self.value:.10g}"
        lines = [f"{self.path} is {kind}", optimum]
        if (unit := abs(self.scale)) != 1:
            lines.append(f"its objective is in units of {unit:g}: {self.value / unit:.10g} there")
        if self.scale < 0:
            times = "" if unit == 1 else f"{unit:g} * "
            lines.append(f"it minimises: a set is worth {self.offset:.10g} - {times}its objective")
        return escaped("\n".join([*lines, f"{self.labels_path} maps its variables to labels"]))


def export(
    path: StrPath,
    f: Objective,
    g: Objective | Sequence[Objective] | None = None,
    *,
    k: int | None = None,
    beta: float | Sequence[float] | None = None,
    model: str | None = None,
    alpha: float | None = None,
    cuts: str = "decomposed",
    time_limit: float | None = None,
    include: Iterable[Hashable] = (),
    exclude: Iterable[Hashable] = (),
    constraints: Iterable[Constraint] = (),
) -> Export:
    """Solve a problem, and write its model to a .lp or .mps file with a label map beside it.

    `model` is "sfm" (the default without g), "direct" (the default with g), or "decision", which
    is the paper's Eq. 2 at `alpha`.
    """
    path, model = user_path(path), model or ("sfm" if g is None else "direct")
    covers = [] if g is None or model == "sfm" else list(g) if isinstance(g, Sequence) else [g]
    _check_request(path, model, len(covers), alpha)
    betas = checked_betas(beta, len(covers)) if covers else []
    with Run(time_limit) as run:
        problem = canonical_problem(f, covers, k, run, include, exclude, constraints)
        if any(costs and costs.unit > 1 for costs in problem.costs):
            raise InputError("costs above 1e200 are too large for a model file; lower unserved")
        draft = _Draft(SolveContext(problem, "auto", 0.0, betas), MipOracle(cuts=cuts).cuts)
        with run.until_stopped():
            draft.generate(alpha)
        draft.context.review()
        return draft.write(path)


def _check_request(path: Path, model: str, covers: int, alpha: float | None) -> None:
    if path.suffix.lower() not in (".lp", ".mps"):
        raise InputError(f"{path} must end in .lp or .mps")
    if model not in MODELS:
        raise unknown_name("model", model, MODELS)
    if model != "sfm" and not covers:
        raise InputError(f"the {model} model needs g and beta")
    if model == "decision":
        number(alpha, "alpha", high=1)
    elif alpha is not None:
        raise InputError('alpha belongs to model="decision"')


class _Draft:
    """The model as far as it has been generated."""

    def __init__(self, context: SolveContext, cuts: str) -> None:
        self.context, self.cuts = context, cuts
        self.state: SolveState | None = None
        self.bound = math.inf

    def generate(self, alpha: float | None) -> None:
        from smsc_mip.backends.base import Request
        from smsc_mip.backends.highs import Highs
        from smsc_mip.formulations.master import Master
        from smsc_mip.oracles.mip.audit import audit
        from smsc_mip.oracles.mip.cut_loop import CutLoop

        context = self.context
        state = context.engine.new_state(self._subproblem(alpha))
        involved, master = state.subproblem.involved, Master(context.problem, self.cuts)
        self.encoding, self.exact = (
            master.encode(state.subproblem, margin=1e-9),
            master.complete(involved),
        )
        self.loop = CutLoop(
            self.encoding.program, lambda z, slack: master.violated(z, involved, slack)
        )
        self.state = state
        state.recall()
        if state.subproblem.main is not None and context.solve(state).best is None:
            raise InfeasibleError("no selection meets all the covers together; lower a beta")
        if self.exact and state.subproblem.main is not None:
            self.bound = state.bound
        else:
            for outcome in self.loop.solves(Highs({}), Request(context.run, absolute_gap=1e-6)):
                self.bound = min(self.bound, self.encoding.score(outcome.bound))
                for z in outcome.points:
                    state.offer(master.rounded(z))
        audit(master)
        if self.bound < state.value * (1 - OPTIMAL):
            raise SolverError("HiGHS finds less in the exported model than a set is worth")

    def _subproblem(self, alpha: float | None) -> Subproblem:
        context = self.context
        covers = [(i, beta, context.best(i, 0.0).value) for i, beta in enumerate(context.betas, 1)]
        if alpha is None:
            context.best(0, 0.9)  # for the model's scale
            return Subproblem.best("f", 0, [0.0, *(context.floor(*cover) for cover in covers)], 0.0)
        targets = [alpha * context.best(0, 0.0).value, *(beta * top for _, beta, top in covers)]
        return Subproblem.decision("Eq. 2", targets, 0.0)

    def write(self, path: Path) -> Export:
        from smsc_mip.backends.pyomo_model import is_mps, write_model

        if self.state is None:
            raise SolverError(f"stopped ({self.context.run.stopped}) before there was a model")
        value = self.state.value
        scale, offset = _unit(value), 0.0
        if is_mps(path):
            scale, offset = -scale, 2 * value if value > 0 else 0.0
        cost = self.loop.program.cost * (self.encoding.unit / scale)
        program: Program = replace(self.loop.program, cost=cost)
        items, labels_path = self.context.problem.items, path.with_name(f"{path.name}.labels.json")
        with replacing(path) as scratch, replacing(labels_path) as labels:
            names = write_model(
                scratch, program, len(items), (self.encoding.offset - offset) / scale
            )
            mapping = dict(zip(names, map(encode_label, items), strict=True))
            content = {
                "format": FORMAT,
                "exact": self.exact,
                "value": encode(value),
                "scale": scale,
                "offset": offset,
                "labels": mapping,
            }
            labels.write_text(json.dumps(content, indent=2, ensure_ascii=False), encoding="utf-8")
        return Export(path, labels_path, self.exact, value, max(value, self.bound), scale, offset)


def _unit(value: float) -> float:
    """1, or the power of ten in which an extreme value lies between 100 and 1,000."""
    if value <= 0 or _PLAIN_VALUES[0] <= value <= _PLAIN_VALUES[1]:
        return 1.0
    return float(f"1e{max(math.floor(math.log10(value)) - 2, sys.float_info.min_10_exp)}")
