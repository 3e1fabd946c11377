"""smsc alternatives"""

from typing import Annotated

import typer

from smsc_mip import methods
from smsc_mip.cli import options, saving
from smsc_mip.cli.display import exit_if_interrupted, prints_aside, report


def alternatives(
    path: options.ProblemFile,
    k: options.K = None,
    count: Annotated[
        int | None, typer.Option(help="How many sets to find. The default is 5.")
    ] = None,
    differ: Annotated[
        int | None,
        typer.Option(
            help="Each set must hold this many items that any one earlier set lacks. The default "
            "is 1."
        ),
    ] = None,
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
    progress: options.Progress = True,
) -> None:
    """List the best sets in order, or good sets that differ from each other."""
    saving.check_out_and_csv(out, csv)
    problem = options.open_problem(
        path, allow_code, k=k, count=count, differ=differ, eps=eps, oracle=oracle,
        time_limit=time_limit, seed=seed, threads=threads, tee=tee, start=start,
    )  # fmt: skip
    options.warn_of_covers(problem, path, "alternatives")
    settings = options.run_settings(problem, progress)
    settings |= options.given(count=problem.count, differ=problem.differ)
    with prints_aside():
        found = methods.alternatives(problem.f, problem.k, **settings)
    report(found, as_json, out)
    if csv is not None:
        found.to_csv(csv)
    exit_if_interrupted(found.status)
