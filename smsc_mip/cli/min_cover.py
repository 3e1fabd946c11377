"""smsc min-cover"""

from typing import Annotated

import typer

from smsc_mip import methods
from smsc_mip.cli import options
from smsc_mip.cli.display import exit_if_interrupted, prints_aside
from smsc_mip.cli.plan_files import PlanFiles


def min_cover(
    path: options.ProblemFile,
    share: Annotated[
        float | None,
        typer.Option(help="Reach this share of what all the items give. The default is 1."),
    ] = None,
    target: Annotated[float | None, typer.Option(help="Reach this value of f instead.")] = None,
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
    table: options.Table = None,
    report: options.Report = None,
    progress: options.Progress = True,
) -> None:
    """Find the fewest or cheapest items on which f reaches a target."""
    files = PlanFiles(path, out, table, report)
    problem = options.open_problem(
        path, allow_code, needs_k=False, eps=eps, oracle=oracle, time_limit=time_limit, seed=seed,
        threads=threads, tee=tee, start=start,
    )  # fmt: skip
    options.warn_of_covers(problem, path, "min-cover")
    if share is None and target is None:
        share, target = problem.share, problem.target
    settings = options.run_settings(problem, progress)
    files.require_room(problem)
    with prints_aside():
        result = methods.min_cover(problem.f, share, target, problem.costs, **settings)
    files.show_and_save(problem, result, as_json, progress)
    exit_if_interrupted(result.status)
