"""smsc sweep"""

import json
from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext
from typing import Annotated

import pandas as pd
import typer

from smsc_mip.cli import options, saving
from smsc_mip.cli.display import INTERRUPTED, prints_aside, say, show_frame, show_json
from smsc_mip.errors import InputError
from smsc_mip.output import write_csv
from smsc_mip.tools.executors import dask_cluster
from smsc_mip.tools.sweep import sweep as run_sweep

Workers = Annotated[int | None, typer.Option(help="How many local processes work at once.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
]

_COLUMNS = ["beta", "value", "cover_value", "cover_met", "bound", "status", "seconds", "selected"]


def sweep(
    path: options.ProblemFile,
    betas: Annotated[
        str | None,
        typer.Option(
            help="The shares of the best g to require, such as 0.25,0.5,1. By default they run "
            "from 0.05 to 1 in steps of 0.05."
        ),
    ] = None,
    k: options.K = None,
    eps: options.Eps = None,
    method: options.Method = None,
    oracle: options.Oracle = None,
    time_limit: Annotated[float | None, typer.Option(help="Seconds for each solve.")] = None,
    seed: options.Seed = None,
    threads: options.Threads = None,
    tee: options.Tee = False,
    start: options.Start = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    allow_code: options.AllowCode = False,
    as_json: options.Json = False,
    csv: options.Csv = None,
    progress: options.Progress = True,
) -> None:
    """Solve for several shares of the best g, on local processes or a Dask cluster."""
    saving.check_out_and_csv(None, csv)
    problem = options.open_problem(
        path, allow_code, k=k, eps=eps, method=method, oracle=oracle, time_limit=time_limit,
        seed=seed, threads=threads, tee=tee, start=start,
    )  # fmt: skip
    if len(problem.covers) != 1:
        raise InputError(f"a sweep needs one [g], but {path} has {len(problem.covers)}")
    shares = [n / 20 for n in range(1, 21)] if betas is None else options.numbers(betas, "--betas")
    settings = options.run_settings(problem, progress) | options.given(method=problem.method)
    with cluster(scheduler, workers) as executor, prints_aside():
        settings |= {"executor": executor, "workers": workers}
        results = run_sweep(problem.f, problem.covers[0], problem.k, shares, **settings)

    documents = [result.to_dict() for result in results]
    costs = ["cost", "cost_bound"] * any(result.cost is not None for result in results)
    table = pd.DataFrame(documents, columns=[*_COLUMNS[:-1], *costs, _COLUMNS[-1]])
    if as_json:
        show_json(documents)
    else:
        show_frame(table.round({"seconds": 3}))
    if csv is not None:
        selections = [json.dumps(labels, ensure_ascii=False) for labels in table["selected"]]
        write_csv(csv, table.assign(selected=selections))
    if len(results) < len(shares):
        say(f"interrupted: {len(results)} of {len(shares)} solves finished", err=True)
        raise typer.Exit(INTERRUPTED)


def cluster(scheduler: str | None, workers: int | None) -> AbstractContextManager[Executor | None]:
    """The executor that --scheduler asks for, or None for local processes."""
    if scheduler is not None and workers is not None:
        raise InputError("--workers counts local processes, so it cannot go with --scheduler")
    return nullcontext() if scheduler is None else dask_cluster(scheduler)
