"""A problem as an ordinary Pyomo model, and the separation step for a loop of your own."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from smsc_mip.constraints import Constraint
from smsc_mip.core.progress import ProgressOption
from smsc_mip.objectives.base import Objective
from smsc_mip.tools.posing import PaperProblem, Selection


def pyomo_model(
    f: Objective,
    g: Objective | Sequence[Objective] | None = None,
    *,
    k: int | None = None,
    beta: float | Sequence[float] | None = None,
    model: str | None = None,
    alpha: float | None = None,
    cuts: str = "decomposed",
    time_limit: float | None = None,
    progress: ProgressOption = False,
    include: Iterable[Hashable] = (),
    exclude: Iterable[Hashable] = (),
    constraints: Iterable[Constraint] = (),
) -> Any:
    """A problem as a Pyomo `ConcreteModel`, in your labels and units, to read, change and solve."""
    from smsc_mip.formulations.embedding import embeddings_in  # Pyomo is slow to import

    problem = PaperProblem(f, g, beta, model, alpha, cuts)
    selection = Selection(problem.f, k, include, exclude, constraints, time_limit, progress)
    built = problem.model(selection, problem.optima(selection))
    for embedding in embeddings_in(built):
        embedding.warn_of_scale(embedding.block.name)
    return built


def add_cuts(model: Any) -> int:
    """Add the cuts that a model's loaded solution violates, and return how many there were."""
    from smsc_mip.oracles.mip.model_cuts import add_violated_cuts

    return add_violated_cuts(model)
