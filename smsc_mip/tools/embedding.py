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
from smsc_mip.results.layout import lines_text
from smsc_mip.results.wording import counted


@dataclass(frozen=True, kw_only=True)
class EmbeddedResult:
    """The solution of a Pyomo model with embedded objectives. `solve_embedded` returns one.

    If the run was stopped before it found a solution, `selected` and `values` are empty.

    Attributes:
        status: What the run established, as a `Status`.
        objective: The value of the model's own objective, or None without a solution.
        bound: A proven bound on its optimum. It is an upper bound if the model maximises, and a
            lower bound if it minimises.
        selected: For each embedded function, the labels of the chosen items.
        values: For each embedded function, its true value on those items.
        solver_runs: How many times a solver was called.
        evaluations: How many values and gains of the functions were worked out.
        seconds: How long the call took.

    Examples:
        >>> result = sm.solve_embedded(sm.pyomo_model(sm.Modular({"a": 3, "b": 5}), k=1))
        >>> result.objective, result.selected, result.values
        (5.0, (('b',),), (5.0,))
    """

    status: Status
    objective: float | None
    bound: float
    selected: tuple[tuple[Hashable, ...], ...]
    values: tuple[float, ...]
    solver_runs: int
    evaluations: int
    seconds: float = field(compare=False)

    def __str__(self) -> str:
        objective = "no solution was found" if self.objective is None else f"{self.objective:.10g}"
        lines = [("status", self.status.value), ("objective", objective)]
        lines.append(("bound", f"{self.bound:.10g}"))
        sets = [", ".join(map(repr, labels)) or "nothing" for labels in self.selected]
        lines += [("selected", text) for text in (sets[:1] if len(set(sets)) == 1 else sets)]
        if self.values:
            lines.append(("values", ", ".join(f"{value:.10g}" for value in self.values)))
        work = f"{self.seconds:.3g} s ({counted(self.solver_runs, 'solver run')})"
        return lines_text([*lines, ("work", work)])

    def to_dict(self) -> dict[str, Any]:
        """Return the result as data that is ready for JSON."""
        data = {name: encode(value) for name, value in vars(self).items() if name != "selected"}
        return data | {"selected": [list(map(encode_label, labels)) for labels in self.selected]}

    def to_json(self) -> str:
        """Return the data of `to_dict()` as JSON text."""
        return json.dumps(self.to_dict(), indent=2, ensure_ascii=False)


def embed(
    model: Any, f: Objective, x: Any, *, cuts: str = "decomposed", name: str | None = None
) -> Any:
    """Put an objective into a Pyomo model of your own, and return a variable for its value.

    Use the variable linearly, wherever more of it is better. Then call `solve_embedded`, or solve
    with any solver until `add_cuts` returns 0.

    Args:
        model: A concrete Pyomo model, or a block of one.
        f: The objective.
        x: A binary variable for each item. It is an indexed variable or a mapping by label, or a
            list in the order of `f.items`.
        cuts: The style of cuts, as for `MipOracle`.
        name: The name of the new block that holds f's formulation. By default one is made up.

    Returns:
        The variable for the value of f. Its `parent_block()` is the new block.

    Raises:
        InputError: The model is not concrete, `x` lacks an item or is not binary, or the name is
            taken. The model is then left as it was.

    Examples:
        Each open site costs 4, so only b is worth opening.

        >>> import pyomo.environ as pyo
        >>> f = sm.FacilityLocation([[5, 2], [0, 7]], items=["a", "b"])
        >>> model = pyo.ConcreteModel()
        >>> model.open = pyo.Var(f.items, domain=pyo.Binary)
        >>> revenue = sm.embed(model, f, model.open)
        >>> rent = 4 * sum(model.open.values())
        >>> model.profit = pyo.Objective(expr=revenue - rent, sense=pyo.maximize)
        >>> sm.solve_embedded(model).selected
        (('b',),)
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
    """Solve a linear Pyomo model with embedded objectives, and load the solution into it.

    It solves the model and adds cuts in turn, until the objectives' values are the true ones.

    Args:
        model: A model from `pyomo_model`, or one of your own on which `embed` was called.
        eps: The run stops once objective and bound differ by at most this share of the larger.
        oracle: The MIP solver, as a name such as "highs", a Pyomo solver or a `MipOracle`.
        time_limit: Seconds for the whole call, after which the best answer so far is returned.
        seed: The seed of every random choice.
        progress: True shows a status line. Or give a function, which gets each `Progress`.
        threads: The most threads that the search or the solver may use.
        tee: True prints the log of the search or the solver.

    Returns:
        The model's objective, a proven bound on its optimum, and each function's chosen items.

    Raises:
        InputError: The oracle is no MIP solver, or the model is not linear or embeds nothing.
        InfeasibleError: The model has no solution.
        NotSubmodularError: A function of your own was seen not to be monotone and submodular.
        SolverError: The solver is missing or failed.

    Examples:
        >>> import pyomo.environ as pyo
        >>> model = sm.pyomo_model(sm.Modular({"a": 3, "b": 5, "c": 4}), k=2)
        >>> model.not_both = pyo.Constraint(expr=model.x["b"] + model.x["c"] <= 1)
        >>> sm.solve_embedded(model).selected
        (('a', 'b'),)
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
