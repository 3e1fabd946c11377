"""Run whatever a suite still lacks, and report on all of it."""

from concurrent.futures import Executor
from pathlib import Path

from smsc_mip.arguments import positive
from smsc_mip.bench.journal import Journal, Row
from smsc_mip.bench.report import FAILED, Report
from smsc_mip.bench.run import measure
from smsc_mip.bench.suite import Suite
from smsc_mip.output import StrPath, user_path, write_text
from smsc_mip.tools.executors import run_all


def run_suite(
    suite: Suite,
    out: StrPath,
    *,
    executor: Executor | None = None,
    workers: int = 1,
    shift: float = 1.0,
    retry: bool = False,
    allow_code: bool = False,
    progress: bool = False,
) -> Report:
    """Run a benchmark, each run in a process of its own, and write its results to a folder.

    Runs that the folder already records are passed over. So after Ctrl-C, which gives a partial
    report, the same call resumes. A run that fails is recorded in the report, and raises no error.
    The workers import your script, so it must make this call under `if __name__ == "__main__":`.

    Args:
        suite: What to run.
        out: The folder for runs.jsonl, runs.csv, summary.csv and profile.png.
        executor: A `concurrent.futures` executor or a Dask client to run on.
        workers: How many runs go at once, if there is no executor. They slow each other down.
        shift: The seconds added to each time before the geometric mean, and taken off after it.
        retry: True repeats the recorded runs that failed.
        allow_code: True lets the files run the code that they name. Use it only on files you trust.
        progress: True shows a progress bar.

    Returns:
        The report on all the suite's finished runs, the earlier ones included.

    Raises:
        InputError: An instance or a profile cannot be found, or the folder cannot be used.
        SolverError: A worker process died.

    Examples:
        >>> from tempfile import TemporaryDirectory
        >>> from smsc_mip.bench import Suite, run_suite
        >>> suite = Suite(["location:clients=4,items=3,k=1"], profiles=["greedy"])
        >>> if __name__ == "__main__":
        ...     with TemporaryDirectory() as folder:
        ...         report = run_suite(suite, folder)
        ...     print(len(report.runs), len(report.failures))
        1 0
    """
    shift, runs = positive(shift, "shift"), suite.runs(allow_code)
    journal = Journal(user_path(out) / "runs.jsonl")
    kept = {key for key, row in journal.rows.items() if not (retry and row["status"] in FAILED)}
    run_all(
        measure,
        [run for run in runs if run.key not in kept],
        lambda _, row: journal.add(_with_log_saved(row, user_path(out))),
        executor=executor,
        workers=workers,
        progress=progress,
    )
    rows = [journal.rows[run.key] for run in runs if run.key in journal.rows]
    report = Report.from_rows(rows, planned=len(runs))
    report.save(user_path(out), shift)
    return report


def _with_log_saved(row: Row, folder: Path) -> Row:
    """The row, with the name of a file in place of its log's text."""
    if row["log"] is None:
        return row
    write_text(folder / (name := f"logs/{row['key']}.log"), row["log"])
    return row | {"log": name}
