"""A benchmark's rows, checked and summed up."""

from collections.abc import Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd

from smsc_mip.arguments import positive
from smsc_mip.bench.checks import cross_check
from smsc_mip.bench.journal import Row
from smsc_mip.bench.plot import save_profile
from smsc_mip.output import write_csv

SOLVED = ("optimal", "within_gap", "infeasible")
FAILED = ("error", "crash", "timeout", "memory_limit")
MACHINE = ["cpu", "cores", "ram_gb", "system", "versions"]

_FLOATS = [
    "seconds", "peak_mb", "value", "reported", "bound", "gap", "promise",
    "cost", "cost_bound", "published_cost", "cover_value", "cover_needed",
]  # fmt: skip
_COLUMNS = [
    "instance", "profile", "eps", "seed", "status", "solved", *_FLOATS, "cover_met", "allowed",
    "feasible", "backend", "oracle", "method", "solver_runs", "evaluations", "selected",
    "conflict", "message", "time_limit", "memory_limit", "finished", *MACHINE, "key", "format",
]  # fmt: skip


@dataclass(frozen=True)
class Report:
    """`runs` has a row for each finished run, out of `planned`."""

    runs: pd.DataFrame
    planned: int

    @staticmethod
    def from_rows(rows: Sequence[Row], planned: int) -> "Report":
        runs = pd.DataFrame(list(rows), columns=_COLUMNS, dtype=object)
        runs = runs.astype(dict.fromkeys([*_FLOATS, "eps", "time_limit"], float))
        runs["conflict"] = pd.Series(cross_check(runs), dtype=object)
        in_time = runs["seconds"] <= runs["time_limit"]
        runs["solved"] = runs["status"].isin(SOLVED) & in_time & runs["conflict"].eq("")
        return Report(runs, planned)

    @property
    def partial(self) -> bool:
        return len(self.runs) < self.planned

    @property
    def failures(self) -> pd.DataFrame:
        """The runs that ended without a result."""
        return self.runs[self.runs["status"].isin(FAILED)]

    @property
    def conflicts(self) -> pd.DataFrame:
        """The runs whose claims another run, or a published optimum, contradicts."""
        return self.runs[self.runs["conflict"].ne("")]

    def comparable(self) -> pd.DataFrame:
        """The runs of those cases (instance, ε and seed) that every profile has finished."""
        entrants = self.runs.groupby(["instance", "eps", "seed"])["profile"].transform("size")
        return self.runs[entrants == self.runs["profile"].nunique()]

    def summary(self, shift: float = 1.0) -> pd.DataFrame:
        """A row for each ε and profile, fastest first. An unsolved run counts as its time limit."""
        shift, runs = positive(shift, "shift"), self.comparable()
        charged = runs["seconds"].where(runs["solved"], runs["time_limit"])
        runs = runs.assign(log=np.log(charged + shift), failed=runs["status"].isin(FAILED))
        table = runs.groupby(["eps", "profile"], as_index=False).agg(
            runs=("solved", "size"),
            solved=("solved", "sum"),
            failed=("failed", "sum"),
            seconds=("log", "mean"),
            peak_mb=("peak_mb", "max"),
        )
        table["seconds"] = np.exp(table["seconds"]) - shift
        table["ratio"] = table["seconds"] / table.groupby("eps")["seconds"].transform("min")
        return table.sort_values(["eps", "seconds"], ignore_index=True)

    def warnings(self) -> list[str]:
        """What to know before quoting these figures."""
        gurobi = self.runs["backend"].str.contains("gurobi", case=False).any()
        mixed = len(self.runs[MACHINE].drop_duplicates()) > 1
        done = len(self.runs)
        notes = {
            "Gurobi's free licence forbids publishing benchmark results, such as these.": gurobi,
            "The runs come from more than one machine or set of versions.": mixed,
            f"Only {done} of {self.planned} runs finished; a rerun resumes.": self.partial,
        }
        return [note for note, applies in notes.items() if applies]

    def save(self, folder: Path, shift: float = 1.0) -> None:
        """Write runs.csv, summary.csv and, where matplotlib is installed, profile.png."""
        write_csv(folder / "runs.csv", self.runs)
        write_csv(folder / "summary.csv", self.summary(shift))
        if find_spec("matplotlib"):
            save_profile(self.comparable(), folder / "profile.png")
