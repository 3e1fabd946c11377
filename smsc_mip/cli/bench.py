"""smsc bench"""

from pathlib import Path
from typing import Annotated

import pandas as pd
import typer

from smsc_mip.bench import Report, Suite, load_suite, run_suite
from smsc_mip.cli import options
from smsc_mip.cli.display import INTERRUPTED, say, show_frame, show_json, show_warning
from smsc_mip.cli.sweep import Scheduler, Workers, cluster
from smsc_mip.errors import InputError

_DIGITS = {"seconds": 4, "ratio": 2, "peak_mb": 0, "primal_integral": 4, "nodes": 0}


def bench(
    instances: Annotated[
        list[str] | None,
        typer.Argument(
            help="Problem files, published files such as rl1304.tsp:k=5, or generators such as "
            "location:clients=61,items=60,k=5."
        ),
    ] = None,
    suite: Annotated[
        Path | None,
        typer.Option(help="A TOML file with the benchmark's settings. Flags override it."),
    ] = None,
    profile: Annotated[
        list[str] | None,
        typer.Option(
            help="A way of solving: an oracle's name, or a profile file. Repeat the flag for more."
        ),
    ] = None,
    eps: Annotated[
        list[float] | None, typer.Option(help="A relative gap to prove. Repeat the flag for more.")
    ] = None,
    seed: Annotated[
        list[int] | None, typer.Option(help="A random seed. Repeat the flag for more.")
    ] = None,
    time_limit: Annotated[float | None, typer.Option(help="Seconds for each run.")] = None,
    memory_limit: Annotated[float | None, typer.Option(help="Megabytes for each run.")] = None,
    out: Annotated[
        Path,
        typer.Option(help="The folder for the results. Runs that it already holds are skipped."),
    ] = Path("out/bench"),
    shift: Annotated[
        float,
        typer.Option(
            help="The seconds added to each time before the geometric mean, and taken off after it."
        ),
    ] = 1.0,
    retry: Annotated[bool, typer.Option("--retry", help="Repeat the runs that failed.")] = False,
    threads: options.Threads = None,
    tee: Annotated[bool, typer.Option("--tee", help="Keep each run's log in the folder.")] = False,
    as_json: options.Json = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
    allow_code: options.AllowCode = False,
    progress: options.Progress = True,
) -> None:
    """Time several ways of solving, each run in its own process under limits."""
    if suite is None and not instances:
        raise InputError("name some instances, or a suite file with --suite")
    flags = options.given(
        instances=instances or None, profiles=profile or None, eps=eps or None, seeds=seed or None,
        time_limit=time_limit, memory_limit=memory_limit, threads=threads, tee=tee or None,
    )  # fmt: skip
    plan = Suite(**flags) if suite is None else load_suite(suite, **flags)
    with cluster(scheduler, workers) as executor:
        report = run_suite(
            plan,
            out,
            executor=executor,
            workers=1 if workers is None else workers,
            shift=shift,
            retry=retry,
            allow_code=allow_code,
            progress=options.shown(progress),
        )
    if as_json:
        show_json(report.to_dict(shift))
    else:
        _show(report, shift, out)
    for warning in report.warnings():
        show_warning(warning)
    if report.partial:
        raise typer.Exit(INTERRUPTED)
    if not report.conflicts.empty or len(report.failures) == report.planned:
        raise typer.Exit(1)


def _show(report: Report, shift: float, out: Path) -> None:
    title = f"seconds: geometric mean, shifted by {shift:g}; an unsolved run counts as its limit"
    summary = report.summary(shift).round(_DIGITS)
    quality = ["gap", "primal_gap", "primal_integral", "nodes"]
    show_frame(summary.drop(columns=quality), title)
    title = "\nMeans. The gaps are of unsolved runs: to their own bound, and to the best set known"
    if summary[["gap", "primal_gap"]].isna().all(axis=None):
        title, quality = "\nMeans", ["primal_integral", "nodes"]
    show_frame(_in_percent(summary[["eps", "profile", *quality]]), title)
    run = ["instance", "profile", "eps", "seed"]
    if not report.unsolved.empty:
        show_frame(_answers(report.unsolved, run), "\nUnsolved runs")
    if not report.records.empty:
        title = "\nRuns that beat or prove a published figure that was not proven"
        show_frame(_answers(report.records, [*run, "status"]), title)
    if not report.failures.empty:
        show_frame(
            report.failures[[*run, "status", "message"]], "\nFailed runs; --retry repeats them"
        )
    if report.conflicts.empty:
        say("\nCross-check: no value contradicts a bound or a claim.")
    else:
        show_frame(report.conflicts[[*run, "conflict"]], "\nCross-check: contradicted runs")
    say(f"Results are in {out}")


def _answers(runs: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    """Each run's answer and bound beside the published figure: as costs, where it has a cost."""
    figures = {
        "value or cost": runs["cost"].fillna(runs["value"]),
        "bound": runs["bound"].where(runs["cost"].isna(), runs["cost_bound"]),
        "gap": runs["proven_gap"],
        "published": runs["published_cost"].fillna(runs["published_value"]),
    }
    return _in_percent(runs[names].assign(**figures).dropna(axis=1, how="all"))


def _in_percent(frame: pd.DataFrame) -> pd.DataFrame:
    gaps = [name for name in frame.columns if name.endswith("gap")]
    return frame.assign(**{n: frame[n].map("{:.3%}".format, na_action="ignore") for n in gaps})
