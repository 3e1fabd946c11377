"""Use an objective's value inside your own Pyomo model."""

import json
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from smsc_mip.arguments import some
from smsc_mip.core.progress import ProgressOption
from smsc_mip.core.run import Run
from smsc_mip.errors import InputError
from smsc_mip.methods.context import checked_eps
from smsc_mip.objectives.base import Objective, require_objective
from smsc_mip.oracles import MipOracle, OracleOption, detached
from smsc_mip.results import Status
from smsc_mip.results.encoding import encode, encode_label


@dataclass(frozen=True, kw_only=True)
class EmbeddedResult:
    """The model's objective, with a proven bound on its optimum, in the objective's own sense.

    `selected` and `values` have an entry for each embedded function. If the run was stopped before
    it found a solution they are empty, and `objective` is None.
    """

    status: Status
    objective: float | None
    bound: float
    selected: tuple[tuple[Hashable, ...], ...]
    values: tuple[float, ...]
    solver_runs: int
    evaluations: int
    seconds: float = field(compare=False)

    def to_dict(self) -> dict[str, Any]:
        """The result as JSON-ready data."""
        data = {name: encode(value) for name, value in vars(self).items() if name != "selected"}
        return data | {"selected": [list(map(encode_label, labels)) for labels in self.selected]}

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), indent=2, ensure_ascii=False)


def embed(
    model: Any, f: Objective, x: Any, *, cuts: str = "decomposed", name: str | None = None
) -> Any:
    """Put f's formulation in a concrete Pyomo model, and return the variable for its value.

    `x` maps each label to a binary variable, or lists the variables in the order of `f.items`.
    The formulation, in the style of `cuts`, goes on a new block: the result's `parent_block()`,
    which you may `name`. Use the result linearly, wherever more of it is better. Then call
    `solve_embedded`, or solve with any solver until `add_cuts` returns 0.

        worth = sm.embed(model, f, model.open, name="revenue")
        model.profit = pyo.Objective(expr=worth - fixed_costs, sense=pyo.maximize)

    Raises InputError if the model is not concrete, `x` lacks an item or is not binary, or the name
    is taken. The model is then as it was.
    """
    from pyomo.common.modeling import unique_component_name
    from pyomo.core import Block
    from pyomo.core.base.block import BlockData

    from smsc_mip.formulations.embedding import Embedding

    if not isinstance(model, BlockData) or not model.parent_component().is_constructed():
        raise InputError(f"model must be a concrete Pyomo model, not {type(model).__name__}")
    variables, style = _binaries(require_objective(f, "f"), x), MipOracle(cuts=cuts).cuts
    if name is None:
        name = unique_component_name(
            model, f"smsc_{len(list(model.component_objects(Block, descend_into=False)))}"
        )
    elif not isinstance(name, str) or hasattr(model, name):
        raise InputError(f"name must be text that the model does not use yet, not {name!r}")
    Embedding(f, block := Block(concrete=True), variables, style)
    model.add_component(name, block)
    return block.value


def solve_embedded(
    model: Any,
    eps: float = 0.0,
    oracle: OracleOption = "highs",
    *,
    time_limit: float | None = None,
    seed: int = 0,
    progress: ProgressOption = False,
    threads: int = 1,
    tee: bool = False,
) -> EmbeddedResult:
    """Run the cut loop on a linear model with embedded objectives, and load the solution into it.

    It stops once objective and bound differ by at most eps of the larger. `oracle` is a MIP solver.
    """
    from smsc_mip.oracles.mip.embedded import Embedded

    oracle = detached(oracle)
    if oracle in ("greedy", "search") or not isinstance(oracle, str | MipOracle):
        raise InputError(f"a Pyomo model needs a MIP solver as its oracle, not {oracle!r}")
    if isinstance(oracle, str):
        oracle = MipOracle("highs" if oracle == "auto" else oracle)
    with Run(time_limit, seed, progress, threads, tee) as run:
        embedded = Embedded(model, oracle, checked_eps(eps), run)
        with run.until_stopped():
            embedded.solve()
        selected, values = embedded.load()
        short = Status.WITHIN_GAP if embedded.closed(eps) else Status.HEURISTIC
        return EmbeddedResult(
            status=run.stopped or (Status.OPTIMAL if embedded.closed(0.0) else short),
            objective=embedded.sign * embedded.value if selected else None,
            bound=embedded.sign * embedded.bound,
            selected=selected,
            values=values,
            solver_runs=run.solver_runs,
            evaluations=run.evaluations,
            seconds=run.seconds,
        )


def _has(x: Any, label: Hashable) -> bool:
    """A Pyomo variable holds a nested tuple under its flattened form."""
    return label in x or (
        hasattr(x, "index_set") and isinstance(label, tuple) and label in x.index_set()
    )


def _binaries(f: Objective, x: Any) -> list[Any]:
    if isinstance(x, Sequence):
        if len(x) != len(f.items):
            raise InputError(f"x lists {len(x)} variables for {len(f.items)} items")
        x = dict(zip(f.items, x, strict=True))
    if not isinstance(x, Mapping) and not hasattr(x, "keys"):
        raise InputError("x must map each item to a binary variable")
    if missing := [label for label in f.items if not _has(x, label)]:
        raise InputError(f"x has no variable for {some(missing)}")
    for label in f.items:
        if not getattr(x[label], "is_binary", bool)():
            raise InputError(f"x[{label!r}] must be a binary variable")
    if len({id(x[label]) for label in f.items}) < len(f.items):
        raise InputError("each item needs a variable of its own in x")
    return [x[label] for label in f.items]
