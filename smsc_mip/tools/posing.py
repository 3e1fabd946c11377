"""The problem that a call of `pyomo_model` or `export` describes: its model, and its answer."""

import math
from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from operator import add
from typing import Any

import numpy as np

from smsc_mip.arguments import number
from smsc_mip.core.feasible_set import any_size, feasible_set
from smsc_mip.errors import InfeasibleError, InputError, SolverError, unknown_name
from smsc_mip.formulations import named_models as named
from smsc_mip.formulations.embedding import embeddings_in
from smsc_mip.formulations.registry import is_formulated
from smsc_mip.formulations.units import unit_for
from smsc_mip.methods.api import checked_betas, maximize, solve
from smsc_mip.methods.cover_target import checked_prices, checked_share
from smsc_mip.methods.maximin import checked_functions, maximin
from smsc_mip.methods.min_cover import min_cover
from smsc_mip.objectives.base import Objective, aligned, labels_of, require_objective, structure_of
from smsc_mip.oracles import MipOracle
from smsc_mip.results import Result, Status
from smsc_mip.structures import canonicalize
from smsc_mip.tolerances import ROUNDING
from smsc_mip.tools.selection import Selection

TITLES = {
    "sfm": "Submodular function maximisation",
    "decision": "The decision problem, Eq. 2",
    "direct": "Submodular maximisation under submodular cover",
    "min_cover": "Minimum-cost submodular cover",
    "maximin": "Max-min submodular maximisation",
}
#: In a file, a function whose values reach outside this range is counted in a power of ten.
_PLAIN_IN_FILES = (1e-2, 1e8)
_SOLVE_PART = 0.7  # of the time left, so that there is some for the cuts


@dataclass(frozen=True)
class Answer:
    """The best set found, the model's objective there in the user's units, and a bound on that."""

    selected: Sequence[Hashable]
    value: float
    bound: float


def posed(
    f: Any,
    g: Any,
    model: str | None,
    cuts: str,
    options: Sequence[Any],
    *,
    k: int | None,
    beta: Any,
    alpha: Any,
    **cover: Any,
) -> "Posed":
    """Check the arguments. `options` are those of a `Selection`, from `include` on."""
    asked = [name for name, value in cover.items() if value is not None]
    if not model:
        several = isinstance(f, list | tuple)
        model = "maximin" if several else "min_cover" if asked else "sfm" if g is None else "direct"
    kind = "min_cover" if model == "cover" else model
    if not isinstance(kind, str) or kind not in TITLES:
        raise unknown_name("model", model, TITLES)
    if kind != "decision" and alpha is not None:
        raise InputError('alpha belongs to model="decision"')
    if kind != "min_cover" and asked:
        raise InputError(f'{asked[0]} belongs to model="min_cover"')
    if kind in ("min_cover", "maximin") and (g is not None or beta is not None):
        raise InputError(f"the {kind} model takes no g and no beta")
    if kind == "min_cover" and k is not None:
        raise InputError("the min_cover model takes no k: it finds how many items are needed")
    functions = checked_functions(f) if kind == "maximin" else [require_objective(f, "f")]
    rules = any_size if kind == "min_cover" else partial(feasible_set, k=k)
    selection = Selection(labels_of(functions[0]), rules, *options)
    common = (kind, functions, MipOracle(cuts=cuts).cuts, selection)
    if kind == "min_cover":
        return _MinCover(*common).given(**cover)
    if kind in ("direct", "decision"):
        return _WithCovers(*common).given(g, beta, alpha)
    return _Maximin(*common) if kind == "maximin" else _Sfm(*common)


class Posed(ABC):
    def __init__(self, kind: str, functions: list[Objective], cuts: str, selection: Selection):
        self.kind, self.functions, self.cuts, self.selection = kind, functions, cuts, selection
        self.f, self.k = functions[0], selection.feasible.k
        #: What 1 stands for in the value of each function's block, and in the model's objective.
        self.units: dict[str, float] = {}
        self.objective_unit = 1.0
        self._for_file = False

    def model(self, for_file: bool = False) -> Any:
        own, self._for_file = self.selection, for_file
        model = named.selection_model(TITLES[self.kind], own.items, own.feasible, own.constraints)
        self._pose(model)
        self._embeddings = embeddings_in(model)
        return model

    @property
    def _oracle(self) -> str:
        """Finding cuts takes as long as a solve on HiGHS, which never waits for Numba."""
        if all(embedding.exact for embedding in self._embeddings):
            return "auto"
        canonical = (canonicalize(embedding.function) for embedding in self._embeddings)
        return "highs" if all(map(is_formulated, canonical)) else "auto"

    @abstractmethod
    def answer(self) -> Answer:
        """Solve the problem, once its model is built."""

    @abstractmethod
    def _pose(self, model: Any) -> None: ...

    def _add(self, model: Any, name: str, f: Objective | list[Objective]) -> list[float]:
        """Add the block of a function, or of each in a list, and give their units."""
        listed = f if isinstance(f, list) else [f]
        units = list(map(self._unit, listed))
        if self.kind == "maximin":  # they are compared with each other
            units = [min(units)] * len(units)
        pairs = zip(listed, units, strict=True)
        scaled = [own if unit == 1 else own * (1 / unit) for own, unit in pairs]
        blocks = named.add_functions(model, name, scaled if f is listed else scaled[0], self.cuts)
        self.units |= {block.name: unit for block, unit in zip(blocks.values(), units, strict=True)}
        return units

    def _unit(self, f: Objective) -> float:
        if not self._for_file:
            return 1.0
        ceiling, (low, high) = structure_of(f).finite_ceiling(), _PLAIN_IN_FILES
        return 1.0 if low <= ceiling <= high else unit_for(ceiling)


class _Sfm(Posed):
    def _pose(self, model: Any) -> None:
        [self.objective_unit] = self._add(model, "f", self.f)
        named.pose_sfm(model)

    def answer(self) -> Answer:
        best = self.selection.solved(
            maximize, self.f, part=_SOLVE_PART, k=self.k, oracle=self._oracle
        )
        return Answer(best.selected, best.value, best.bound)


class _Maximin(Posed):
    def _pose(self, model: Any) -> None:
        self.objective_unit = self._add(model, "f", self.functions)[0]
        named.pose_maximin(model)

    def answer(self) -> Answer:
        best = self.selection.solved(maximin, self.functions, part=_SOLVE_PART, k=self.k)
        return Answer(best.selected, best.value, best.bound)


class _MinCover(Posed):
    def given(self, share: Any, target: Any, costs: Any) -> Posed:
        share, target = checked_share(share, target)
        self._asked = {"share": share, "target": target, "costs": costs}
        self._prices, allowed = checked_prices(costs, self.selection.items), self.selection.feasible
        most = structure_of(self.f).value(np.sort(np.append(allowed.include, allowed.free)))
        self._target = (share or 0.0) * most if target is None else target
        if self._target > most * (1 + ROUNDING):
            raise InfeasibleError(
                f"no selection reaches the target of {self._target:.10g}; "
                f"the most that can be reached is {most:.10g}"
            )
        return self

    def _pose(self, model: Any) -> None:
        [unit] = self._add(model, "f", self.f)
        named.pose_cover(model, self._target / unit, self._prices)

    def answer(self) -> Answer:
        best = self.selection.solved(partial(min_cover, **self._asked), self.f, part=_SOLVE_PART)
        return Answer(best.selected, best.price, best.price_bound)


class _WithCovers(Posed):
    """The direct problem, or Eq. 2."""

    def given(self, g: Any, beta: Any, alpha: Any) -> Posed:
        self._several = isinstance(g, Sequence)
        if not (covers := list(g) if self._several else [] if g is None else [g]):
            raise InputError(f"the {self.kind} model needs g and beta")
        self._alpha = number(alpha, "alpha", high=1) if self.kind == "decision" else 1.0
        self._covers = [aligned(require_objective(own, "g"), self.f, "f and g") for own in covers]
        self._betas = checked_betas(beta, len(covers))
        return self

    def _pose(self, model: Any) -> None:
        self._optima = [self._best(g, "g") for g in self._covers]
        units = self._add(model, "f", self.f)
        units += self._add(model, "g", self._covers if self._several else self._covers[0])
        if self.kind == "direct":
            self.objective_unit = units.pop(0)
        else:
            self._optima.insert(0, self._best(self.f, "f"))
        values = [best.value / unit for best, unit in zip(self._optima, units, strict=True)]
        if self.kind == "direct":
            named.pose_direct(model, self._betas, values)
        else:
            named.pose_decision(model, self._alpha, self._betas, values)

    def answer(self) -> Answer:
        return self._direct() if self.kind == "direct" else self._decision()

    def _direct(self) -> Answer:
        covers = self._covers if self._several else self._covers[0]
        beta = self._betas if self._several else self._betas[0]
        best = self.selection.solved(
            partial(solve, method="direct", oracle=self._oracle),
            self.f,
            covers,
            part=_SOLVE_PART,
            k=self.k,
            beta=beta,
        )
        if best.cover_met:
            return Answer(best.selected, best.value, best.bound)
        if len(self._covers) > 1:
            raise SolverError("stopped (time_limit) before a set was found that meets every cover")
        return Answer(chosen := self._optima[0].selected, self.f(chosen), math.inf)

    def _decision(self) -> Answer:
        shares, functions = [self._alpha, *self._betas], [self.f, *self._covers]
        targets = [share * best.value for share, best in zip(shares, self._optima, strict=True)]
        terms = (
            f.capped(target) * (1 / target) if target else 0 * f + 1
            for f, target in zip(functions, targets, strict=True)
        )
        best = self.selection.solved(maximize, reduce(add, terms), part=_SOLVE_PART, k=self.k)
        return Answer(best.selected, best.value, best.bound)

    def _best(self, f: Objective, name: str) -> Result:
        """A function's optimum, which is a number in the model."""
        if (result := self.selection.solved(maximize, f, k=self.k)).status is Status.TIME_LIMIT:
            raise SolverError(
                f"stopped (time_limit) before there was a model, which needs the optimum of {name}"
            )
        return result
