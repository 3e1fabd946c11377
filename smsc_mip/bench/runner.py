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
    """Run the suite into the folder `out`, passing over the runs already recorded there.

    `retry` repeats those that failed. After Ctrl-C the report is partial, and a rerun resumes.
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
