"""A problem as an ordinary Pyomo model, and the separation step for a loop of your own."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from smsc_mip.constraints import Constraint
from smsc_mip.core.progress import ProgressOption
from smsc_mip.objectives.base import Objective

#: From this many pairs of an item and an estimate, a model is past reading and rounds are costly.
_LARGE = 10_000


def pyomo_model(
    f: Objective | Sequence[Objective],
    g: Objective | Sequence[Objective] | None = None,
    *,
    k: int | None = None,
    beta: float | Sequence[float] | None = None,
    model: str | None = None,
    alpha: float | None = None,
    share: float | None = None,
    target: float | None = None,
    costs: Any = None,
    cuts: str = "decomposed",
    time_limit: float | None = None,
    progress: ProgressOption = False,
    include: Iterable[Hashable] = (),
    exclude: Iterable[Hashable] = (),
    constraints: Iterable[Constraint] = (),
) -> Any:
    """State a problem as a Pyomo model in your labels and units, to read, change and solve.

    The model has the binary variables `x[label]` and an `objective`. Its blocks `f` and `g` each
    have a `value` and a list of `cuts`, which are linear inequalities that bound that value. A list
    of functions gives an indexed block.

    Solve it with any solver until `add_cuts` returns 0, or pass it to `solve_embedded`. A small
    model starts without cuts. A large one in the default style starts with those that its LP
    relaxation needs.

    Args:
        f: The objective or, for "maximin", a list of objectives.
        g: The cover, which is a second objective that must stay near its own best. It is for
            "direct" and "decision", and may be a list.
        k: How many items to choose. It may be None where `constraints` limit the size.
        beta: The share of each cover's own optimum that it must reach, from 0 to 1.
        model: Which problem to state. "sfm" maximises f alone, and "direct" does so under the
            cover. "decision" is the problem of one step of the bisection, the paper's Eq. 2.
            "min_cover" and "maximin" are the problems of the calls of those names. By default it
            follows from the other arguments, and is "direct" if there is a g.
        alpha: For "decision", the share of the best f to ask for.
        share: For "min_cover", the share to reach of f on all the allowed items. The default is 1.
        target: For "min_cover", the value of f to reach instead.
        costs: For "min_cover", each item's cost. The default is 1.
        cuts: The style of cuts, as for `MipOracle`.
        time_limit: Seconds for finding the optima that the model holds, and its first cuts.
        progress: True shows a status line. Or give a function, which gets each `Progress`.
        include: The labels of items that must be chosen.
        exclude: The labels of items that must not be chosen.
        constraints: A list of `Budget`, `Quota` and linear constraints, as for `maximize`.

    Returns:
        The model, as a Pyomo `ConcreteModel`.

    Raises:
        InputError: An argument is wrong, or belongs to another model.
        InfeasibleError: The side constraints clash, or f cannot reach `target`.
        SolverError: The time ran out before an optimum that the model needs was proven.

    Examples:
        >>> model = sm.pyomo_model(sm.Modular({"a": 3, "b": 5}), k=1)
        >>> print(model.f.link.expr)
        f.value  <=  3.0*x[a] + 5.0*x[b]
    """
    from smsc_mip.formulations.embedding import PLAIN_IN_SHARES, PLAIN_VALUES, embeddings_in
    from smsc_mip.oracles.mip.model_cuts import add_starting_cuts
    from smsc_mip.tools.posing import posed  # Pyomo is slow to import

    options = (include, exclude, constraints, time_limit, progress)
    cover = {"share": share, "target": target, "costs": costs}
    problem = posed(f, g, model, cuts, options, k=k, beta=beta, alpha=alpha, **cover)
    embeddings = embeddings_in(built := problem.model())
    plain = PLAIN_IN_SHARES if problem.kind == "decision" else PLAIN_VALUES
    for embedding in embeddings:
        embedding.warn_of_scale(embedding.block.name, plain)
    estimates = sum(len(part.formulation.estimates) for e in embeddings for part in e.parts)
    if problem.cuts == "decomposed" and estimates * len(built.x) >= _LARGE:
        with problem.selection.run() as run:
            add_starting_cuts(built, run)
    return built


def add_cuts(model: Any) -> int:
    """Add the cuts that a model's loaded solution violates, as one step of a loop of your own.

    Each cut goes into the `cuts` of its function's block. The solution may be that of an LP
    relaxation. If it is a set and no cut is added, each function's `value` is now the true one,
    even where the solver had no reason to raise it so far.

    Args:
        model: A model from `pyomo_model`, or one of your own on which `embed` was called.

    Returns:
        How many cuts were added. Solve again unless it is 0.

    Raises:
        InputError: No solution is loaded, the loaded one is from before the last cuts, or the model
            gains from a value that is lower than the true one.
        NotSubmodularError: A function of your own was seen not to be monotone and submodular.

    Examples:
        >>> import pyomo.environ as pyo
        >>> model = sm.pyomo_model(sm.FacilityLocation([[5, 1, 0], [0, 2, 7]]), k=1)
        >>> solver = pyo.SolverFactory("highs")
        >>> _ = solver.solve(model)
        >>> while sm.add_cuts(model):
        ...     _ = solver.solve(model)
        >>> model.f.value.value
        7.0
    """
    from smsc_mip.oracles.mip.model_cuts import add_violated_cuts

    return add_violated_cuts(model)
