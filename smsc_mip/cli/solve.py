"""smsc solve"""

from pathlib import Path
from typing import Annotated

import typer

from smsc_mip.cli import options, saving
from smsc_mip.cli.display import exit_if_interrupted, prints_aside, report
from smsc_mip.errors import InputError


def solve(
    path: options.ProblemFile,
    k: options.K = None,
    beta: options.Beta = None,
    eps: options.Eps = None,
    method: options.Method = None,
    oracle: options.Oracle = None,
    time_limit: options.TimeLimit = None,
    seed: options.Seed = None,
    threads: options.Threads = None,
    tee: options.Tee = False,
    start: options.Start = None,
    allow_code: options.AllowCode = False,
    as_json: options.Json = False,
    out: options.Out = None,
    table: Annotated[
        Path | None, typer.Option(help="Save a row for each chosen item to this .xlsx or .csv.")
    ] = None,
    progress: options.Progress = True,
) -> None:
    """Maximise f, subject to g ≥ β·OPT_g if the problem has a g."""
    saving.check_out_and_table(out, table)
    problem = options.open_problem(
        path, allow_code, k=k, beta=beta, eps=eps, method=method, oracle=oracle,
        time_limit=time_limit, seed=seed, threads=threads, tee=tee, start=start,
    )  # fmt: skip
    options.require_beta(problem, path)
    if problem.g is None and problem.method is not None:
        raise InputError(f"{path} has no [g] for the method {problem.method!r} to apply to")
    with prints_aside():
        result = problem.solve(progress=options.shown(progress))
    report(result, as_json, out)
    if table is not None:
        saving.save_table(result, table)
    exit_if_interrupted(result.status)
