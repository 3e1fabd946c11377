"""smsc export"""

from pathlib import Path
from typing import Annotated, Any

import typer

from smsc_mip.cli import options
from smsc_mip.cli.display import prints_aside, say, show_json
from smsc_mip.files import Problem
from smsc_mip.tools.export import export as export_model

_COVER = ("min_cover", "cover")


def export(
    path: options.ProblemFile,
    target: Annotated[Path, typer.Argument(metavar="FILE", help="The .lp or .mps file to write.")],
    model: Annotated[
        str | None,
        typer.Option(
            help="Which model to write: sfm (f alone), direct (f under the constraint on g), "
            "decision (one step of the bisection), min-cover or maximin. By default it "
            "follows from the problem file."
        ),
    ] = None,
    alpha: Annotated[
        float | None,
        typer.Option(help="For the decision model, the share of the best f to ask for."),
    ] = None,
    share: Annotated[
        float | None,
        typer.Option(help="For min-cover, the share to reach of what all the items give."),
    ] = None,
    reach: Annotated[
        float | None,
        typer.Option("--target", help="For min-cover, the value of f to reach instead."),
    ] = None,
    cuts: Annotated[
        str | None,
        typer.Option(help="The style of cuts: decomposed (the default), textbook, icg or compact."),
    ] = None,
    k: options.K = None,
    beta: options.Beta = None,
    time_limit: Annotated[
        float | None, typer.Option(help="Seconds for solving and finding cuts.")
    ] = None,
    allow_code: options.AllowCode = False,
    as_json: options.Json = False,
    progress: options.Progress = True,
) -> None:
    """Write the problem as an LP or MPS file, with the cuts that prove its optimum."""
    model = model and model.replace("-", "_")
    problem = options.open_problem(
        path, allow_code, k=k, beta=beta, time_limit=time_limit, needs_k=False,
        several_f=model in (None, "maximin"),
    )  # fmt: skip
    asked = options.given(share=share, target=reach)
    filed = options.given(share=problem.share, target=problem.target)
    if model is None and not problem.functions and (asked or (filed and problem.k is None)):
        model = "min_cover"
    arguments: dict[str, Any]
    if model in _COVER:
        options.warn_of_covers(problem, path, "export --model min-cover")
        arguments = {"f": problem.f, "k": k, "costs": problem.costs} | (asked or filed)
    else:
        arguments = _with_a_size(problem, path, model) | asked
    cuts = cuts or getattr(problem.oracle, "cuts", None)
    settings = options.given(model=model, alpha=alpha, cuts=cuts, time_limit=problem.time_limit)
    settings |= problem.side_constraints() | {"progress": options.shown(progress)}
    with prints_aside():
        written = export_model(target, **arguments, **settings)
    if as_json:
        show_json(written.to_dict())
    else:
        say(written.summary())


def _with_a_size(problem: Problem, path: Path, model: str | None) -> dict[str, Any]:
    options.require_k(problem, path)
    if problem.functions or model == "maximin":
        return {"f": problem.functions or [problem.f], "k": problem.k}
    if model == "sfm" or problem.g is None:
        return {"f": problem.f, "k": problem.k}
    options.require_beta(problem, path)
    return {"f": problem.f, "g": problem.g, "k": problem.k, "beta": problem.beta}
