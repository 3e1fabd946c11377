"""smsc by-k"""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from smsc_mip import methods
from smsc_mip.cli import drawing, options, saving
from smsc_mip.cli.display import exit_if_interrupted, prints_aside, report
from smsc_mip.errors import InputError
from smsc_mip.files import Problem
from smsc_mip.files.questions import sizes


def by_k(
    path: options.ProblemFile,
    ks: Annotated[
        str | None,
        typer.Option(
            metavar="SIZES",
            help="The numbers of items to choose, such as 1-10 or 2,4,8. By default they run up to "
            "the file's k.",
        ),
    ] = None,
    eps: options.Eps = None,
    oracle: options.Oracle = None,
    time_limit: options.TimeLimit = None,
    seed: options.Seed = None,
    threads: options.Threads = None,
    tee: options.Tee = False,
    allow_code: options.AllowCode = False,
    as_json: options.Json = False,
    out: options.Out = None,
    csv: options.Csv = None,
    plot: options.Plot = None,
    progress: options.Progress = True,
) -> None:
    """Maximise f for each of several k, to see what one more item buys."""
    drawing.check_plot(plot)
    saving.check_out_and_csv(out, csv)
    problem = options.open_problem(
        path, allow_code, needs_k=False, eps=eps, oracle=oracle, time_limit=time_limit, seed=seed,
        threads=threads, tee=tee,
    )  # fmt: skip
    options.warn_of_covers(problem, path, "by-k")
    asked = _stated_sizes(problem, path) if ks is None else sizes(ks, len(problem.f.items))
    settings = options.run_settings(problem, progress)
    settings.pop("start", None)  # it has one size
    with prints_aside():
        curve = methods.by_k(problem.f, asked, **settings)
    report(curve, as_json, out)
    if csv is not None:
        curve.to_csv(csv)
    drawing.save_plot(curve, plot)
    exit_if_interrupted(curve.status)


def _stated_sizes(problem: Problem, path: Path) -> Sequence[int]:
    if problem.ks is not None:
        return problem.ks
    if problem.k is None:
        raise InputError(f"{path} does not say which sizes to try; set ks there, or pass --ks 1-10")
    return range(min(len(set(problem.include)) or 1, problem.k), problem.k + 1)
