"""A benchmark's rows, checked and summed up."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from smsc_mip.arguments import positive
from smsc_mip.bench.checks import cross_check
from smsc_mip.bench.journal import FORMAT, Row
from smsc_mip.bench.plot import save_profile
from smsc_mip.bench.quality import quality
from smsc_mip.output import StrPath, user_path, write_csv
from smsc_mip.results.encoding import encode
from smsc_mip.tolerances import OPTIMAL

SOLVED = ("optimal", "within_gap", "infeasible")
FAILED = ("error", "crash", "timeout", "memory_limit")
MACHINE = ["cpu", "cores", "ram_gb", "system", "versions"]

_FLOATS = [
    "seconds", "peak_mb", "value", "reported", "bound", "gap", "promise",
    "cost", "cost_bound", "published_cost", "cover_value", "cover_needed",
    "published_value", "published_seconds", "nodes",
]  # fmt: skip
_COLUMNS = [
    "instance", "profile", "eps", "seed", "status", "solved", *_FLOATS, "cover_met", "allowed",
    "feasible", "backend", "oracle", "method", "solver_runs", "evaluations", "selected",
    "conflict", "message", "time_limit", "memory_limit", "finished", *MACHINE, "key", "format",
    "threads", "published_proven", "incumbents", "log",
]  # fmt: skip
_NODES_SHIFT = 100  # as is usual, so that differences among tiny trees count for little


@dataclass(frozen=True)
class Report:
    """The runs of a benchmark, checked against each other. `run_suite` returns one.

    Attributes:
        runs: A DataFrame with a row for each finished run, as in runs.csv.
        planned: How many runs the suite has in all.

    Examples:
        >>> from smsc_mip.bench import Report
        >>> report = Report.from_rows([], planned=2)
        >>> report.partial, report.warnings()
        (True, ['Only 0 of 2 runs finished; a rerun resumes.'])
    """

    runs: pd.DataFrame
    planned: int

    @staticmethod
    def from_rows(rows: Sequence[Row], planned: int) -> "Report":
        """Build a report from recorded runs, and check their claims against each other.

        Args:
            rows: A dictionary for each run, as in the lines of runs.jsonl.
            planned: How many runs the suite has in all.

        Returns:
            The report.
        """
        runs = pd.DataFrame(list(rows), columns=_COLUMNS, dtype=object)
        runs = runs.astype(dict.fromkeys([*_FLOATS, "eps", "time_limit"], float))
        runs["conflict"] = pd.Series(cross_check(runs), dtype=object)
        in_time = runs["seconds"] <= runs["time_limit"]
        runs["solved"] = runs["status"].isin(SOLVED) & in_time & runs["conflict"].eq("")
        runs["threads"] = runs["threads"].astype(float).fillna(1).astype(int)
        return Report(runs.join(quality(runs)), planned)

    @property
    def partial(self) -> bool:
        """True if some of the planned runs have not finished."""
        return len(self.runs) < self.planned

    @property
    def failures(self) -> pd.DataFrame:
        """The runs that ended without a result."""
        return self.runs[self.runs["status"].isin(FAILED)]

    @property
    def conflicts(self) -> pd.DataFrame:
        """The runs whose claims another run, or a published optimum, contradicts."""
        return self.runs[self.runs["conflict"].ne("")]

    @property
    def unsolved(self) -> pd.DataFrame:
        """The runs that gave a set, but not the proof asked for within the time limit."""
        return self.runs[~self.runs["solved"] & self.runs["value"].notna()]

    @property
    def records(self) -> pd.DataFrame:
        """The runs that beat, or prove, a published figure that was not proven."""
        runs = self.runs[self.runs["published_proven"].eq(False) & self.runs["conflict"].eq("")]
        return runs[(runs["behind_published"] < -OPTIMAL / 10) | runs["status"].eq("optimal")]

    def comparable(self) -> pd.DataFrame:
        """Return the runs of the cases (instance, eps and seed) that every profile has finished."""
        entrants = self.runs.groupby(["instance", "eps", "seed"])["profile"].transform("size")
        return self.runs[entrants == self.runs["profile"].nunique()]

    def summary(self, shift: float = 1.0) -> pd.DataFrame:
        """Sum up the comparable runs, with a row for each eps and profile, fastest first.

        `seconds` is a shifted geometric mean, in which an unsolved run counts as its time limit.
        `nodes` is such a mean too. `gap` and `primal_gap` are means over the unsolved runs that
        gave a set. They say how far that set is from the run's own bound, and from the best known.

        Args:
            shift: The seconds added to each time before the geometric mean, and taken off after it.

        Returns:
            The summary, as in summary.csv.

        Raises:
            InputError: `shift` is not above 0.
        """
        shift, runs = positive(shift, "shift"), self.comparable()
        charged = runs["seconds"].where(runs["solved"], runs["time_limit"])
        runs = runs.assign(log=np.log(charged + shift), failed=runs["status"].isin(FAILED))
        runs["nodes"] = np.log(runs["nodes"] + _NODES_SHIFT)
        runs[["proven_gap", "primal_gap"]] = runs.loc[~runs["solved"], ["proven_gap", "primal_gap"]]
        table = runs.groupby(["eps", "profile"], as_index=False).agg(
            runs=("solved", "size"),
            solved=("solved", "sum"),
            failed=("failed", "sum"),
            seconds=("log", "mean"),
            peak_mb=("peak_mb", "max"),
            gap=("proven_gap", "mean"),
            primal_gap=("primal_gap", "mean"),
            primal_integral=("primal_integral", "mean"),
            nodes=("nodes", "mean"),
            threads=("threads", "max"),
        )
        table["nodes"] = (np.exp(table["nodes"]) - _NODES_SHIFT).round(6).abs()
        table["seconds"] = np.exp(table["seconds"]) - shift
        fastest = table.groupby("eps")["seconds"].transform("min")
        table.insert(list(table).index("gap"), "ratio", table["seconds"] / fastest)
        return table.sort_values(["eps", "seconds"], ignore_index=True)

    def warnings(self) -> list[str]:
        """Return a sentence for each thing to know before quoting these figures."""
        gurobi = self.runs["backend"].str.contains("gurobi", case=False).any()
        mixed = len(self.runs[MACHINE].drop_duplicates()) > 1
        done = len(self.runs)
        notes = {
            "Gurobi's free licence forbids publishing benchmark results, such as these.": gurobi,
            "The runs come from more than one machine or set of versions.": mixed,
            f"Only {done} of {self.planned} runs finished; a rerun resumes.": self.partial,
        }
        return [note for note, applies in notes.items() if applies]

    def to_dict(self, shift: float = 1.0) -> dict[str, Any]:
        """Give the report as data that is ready for JSON, in which a missing number is None.

        Args:
            shift: The seconds added to each time before the geometric mean, and taken off after it.

        Returns:
            `summary` and `runs` as lists of rows, beside `planned`, `partial` and `warnings`.
        """
        runs = _records(self.runs)
        for row, name in product(runs, ("selected", "incumbents")):
            row[name] = row[name] and json.loads(row[name])
        return {
            "format": FORMAT,
            "kind": "bench",
            "planned": self.planned,
            "partial": self.partial,
            "summary": _records(self.summary(shift)),
            "runs": runs,
            "warnings": self.warnings(),
        }

    def save(self, folder: StrPath, shift: float = 1.0) -> None:
        """Write runs.csv, summary.csv and, where matplotlib is installed, profile.png.

        Args:
            folder: The folder to write them in. It is made if it is missing.
            shift: The seconds added to each time before the geometric mean, and taken off after it.

        Raises:
            InputError: A file cannot be written.
        """
        folder = user_path(folder)
        write_csv(folder / "runs.csv", self.runs)
        write_csv(folder / "summary.csv", self.summary(shift))
        if find_spec("matplotlib"):
            save_profile(self.comparable(), folder / "profile.png")


def _records(frame: pd.DataFrame) -> list[Row]:
    return [{str(name): encode(row[name]) for name in row} for row in frame.to_dict("records")]
