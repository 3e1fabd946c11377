"""smsc export"""

from pathlib import Path
from typing import Annotated

import typer

from smsc_mip.cli import options
from smsc_mip.cli.display import prints_aside, say, show_json
from smsc_mip.tools.export import export as export_model


def export(
    path: options.ProblemFile,
    target: Annotated[Path, typer.Argument(metavar="FILE", help="The .lp or .mps file to write.")],
    model: Annotated[
        str | None,
        typer.Option(help="sfm, decision (Eq. 2) or direct. By default direct, if there is a g."),
    ] = None,
    alpha: Annotated[float | None, typer.Option(help="The decision model's α.")] = None,
    cuts: Annotated[
        str | None, typer.Option(help="decomposed (the default), textbook, icg or compact.")
    ] = None,
    k: options.K = None,
    beta: options.Beta = None,
    time_limit: Annotated[float | None, typer.Option(help="Seconds for finding cuts.")] = None,
    allow_code: options.AllowCode = False,
    as_json: options.Json = False,
) -> None:
    """Write the MIP with its final cuts as an LP or MPS file, and a map of its labels."""
    problem = options.open_problem(path, allow_code, k=k, beta=beta, time_limit=time_limit)
    g, shares = (None, None) if model == "sfm" else (problem.g, problem.beta)
    if g is not None:
        options.require_beta(problem, path)
    cuts = cuts or getattr(problem.oracle, "cuts", None)
    settings = options.given(model=model, alpha=alpha, cuts=cuts, time_limit=problem.time_limit)
    with prints_aside():
        written = export_model(
            target, problem.f, g, k=problem.k, beta=shares, **settings, **problem.side_constraints()
        )
    if as_json:
        show_json(written.to_dict())
    else:
        say(written.summary())
