"""smsc frontier"""

from typing import Annotated

import typer

from smsc_mip import methods
from smsc_mip.cli import drawing, options, saving
from smsc_mip.cli.display import exit_if_interrupted, prints_aside, report
from smsc_mip.errors import InputError


def frontier(
    path: options.ProblemFile,
    betas: Annotated[
        str | None,
        typer.Option(help="Solve only for these shares of the best g, such as 0.25,0.5,1."),
    ] = None,
    k: options.K = None,
    eps: options.Eps = None,
    oracle: options.Oracle = None,
    time_limit: options.TimeLimit = None,
    seed: options.Seed = None,
    threads: options.Threads = None,
    tee: options.Tee = False,
    start: options.Start = None,
    allow_code: options.AllowCode = False,
    as_json: options.Json = False,
    out: options.Out = None,
    csv: options.Csv = None,
    plot: options.Plot = None,
    progress: options.Progress = True,
) -> None:
    """Find every best trade-off between f and g."""
    drawing.check_plot(plot)
    saving.check_out_and_csv(out, csv)
    problem = options.open_problem(
        path, allow_code, k=k, eps=eps, oracle=oracle, time_limit=time_limit, seed=seed,
        threads=threads, tee=tee, start=start,
    )  # fmt: skip
    if len(problem.covers) != 1:
        raise InputError(f"a frontier needs one [g], but {path} has {len(problem.covers)}")
    shares = None if betas is None else options.numbers(betas, "--betas")
    settings = options.run_settings(problem, progress)
    with prints_aside():
        curve = methods.frontier(problem.f, problem.covers[0], problem.k, betas=shares, **settings)
    report(curve, as_json, out)
    if csv is not None:
        curve.to_csv(csv)
    drawing.save_plot(curve, plot)
    exit_if_interrupted(curve.status)
