"""The arguments and flags that several commands share. None leaves the choice to the file."""

import csv
import sys
from collections.abc import Hashable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from smsc_mip.cli.display import prints_aside
from smsc_mip.errors import InputError, warn
from smsc_mip.files import Problem, load_problem
from smsc_mip.files.node import Node
from smsc_mip.files.problem import beta_for
from smsc_mip.files.sources import matched

ProblemFile = Annotated[
    Path, typer.Argument(metavar="PROBLEM", help="The problem file, which is in TOML.")
]
K = Annotated[int | None, typer.Option("--k", help="How many items to choose.")]
Beta = Annotated[
    str | None,
    typer.Option(
        metavar="NUMBER",
        help="The share of its own best that g must reach, from 0 to 1. For several g, give "
        "one share for all or a list such as 0.5,0.8.",
    ),
]
Eps = Annotated[
    float | None,
    typer.Option(help="The relative gap to accept. 0.01 allows 1%, and 0 asks for the best."),
]
Method = Annotated[
    str | None,
    typer.Option(
        help="How to handle g. bisection may fall slightly short of the g required, direct "
        "meets it, and lagrangian has no guarantee."
    ),
]
Oracle = Annotated[
    str | None,
    typer.Option(
        help="What does the solving: auto, search, highs, gurobi, scip, cbc or glpk. Or "
        "greedy, which is quick but proves little."
    ),
]
TimeLimit = Annotated[
    float | None, typer.Option(help="Stop after this many seconds, with the best answer so far.")
]
Seed = Annotated[int | None, typer.Option(help="The seed of every random choice.")]
Threads = Annotated[int | None, typer.Option(help="How many threads a solve may use.")]
Tee = Annotated[bool, typer.Option("--tee", help="Show the solver's log, on standard error.")]
Start = Annotated[
    str | None,
    typer.Option(
        metavar="LABELS",
        help="A set to start from. Give labels such as a,b,c, or a saved result's .json file.",
    ),
]
AllowCode = Annotated[
    bool,
    typer.Option(
        "--allow-code",
        help="Run the Python code that the problem file names. Use it only on a file that you "
        "trust.",
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON, for programs.")]
Out = Annotated[Path | None, typer.Option(help="Save the result to this JSON file.")]
Csv = Annotated[Path | None, typer.Option(help="Save the table to this CSV file.")]
Table = Annotated[
    Path | None, typer.Option(help="Save the items and whom they serve to this .xlsx or .csv file.")
]
Report = Annotated[
    Path | None, typer.Option(help="Save a page with the answer and its map to this .html file.")
]
Plot = Annotated[Path | None, typer.Option(help="Save a plot to this .png, .pdf or .svg file.")]
Progress = Annotated[bool, typer.Option(help="Show progress, if standard error is a terminal.")]


def open_problem(
    path: Path,
    allow_code: bool,
    *,
    beta: str | None = None,
    start: str | None = None,
    tee: bool = False,
    needs_k: bool = True,
    several_f: bool = False,
    **flags: Any,
) -> Problem:
    """The problem in the file, overridden by the flags that were given."""
    with prints_aside():
        problem = load_problem(path, allow_code=allow_code)
    if problem.functions and not several_f:
        raise InputError(f"{path} has several [[f]], which only smsc maximin takes")
    if beta is not None:
        with Node(beta, "--beta").blamed():
            flags["beta"] = beta_for(numbers(beta, "it"), problem.covers)
    if start is not None:
        flags["start"] = _start(start, problem.f.items)
    problem = replace(problem, **given(tee=tee or None, **flags))
    if needs_k:
        require_k(problem, path)
    return problem


def require_k(problem: Problem, path: Path) -> None:
    if problem.k is None and not problem.constraints:
        raise InputError(f"{path} does not say how many items to choose; set k there, or pass --k")


def _start(text: str, items: Sequence[Hashable]) -> tuple[Hashable, ...]:
    """The selection of a saved result, or labels as in a line of CSV."""
    if text.lower().endswith(".json") and "," not in text and text not in items:
        from smsc_mip.results.loading import load_result

        if (selected := getattr(load_result(text), "selected", None)) is None:
            raise InputError(f"--start needs a result with one selection, which {text} is not")
        return tuple(selected)
    cells = next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True))
    return tuple(matched([cell.strip() for cell in cells if cell.strip()], items))


def require_beta(problem: Problem, path: Path) -> None:
    if problem.g is not None and problem.beta is None:
        raise InputError(f"{path} has [g] but no beta; set it there, or pass --beta")


def warn_of_covers(problem: Problem, path: Path, command: str) -> None:
    if problem.covers:
        warn(f"smsc {command} asks about f alone, so the [g] of {path} is ignored")


def run_settings(problem: Problem, progress: bool) -> dict[str, Any]:
    """The keyword arguments that `maximize`, `solve` and `frontier` have in common."""
    return problem._options() | {"progress": shown(progress)}


def shown(progress: bool) -> bool:
    return progress and sys.stderr.isatty()


def given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def numbers(text: str, flag: str) -> list[float]:
    try:
        return [float(part) for part in text.split(",")]
    except ValueError:
        raise InputError(f"{flag} takes numbers such as 0.5 or 0.25,0.5, not {text!r}") from None
