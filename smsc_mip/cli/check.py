"""smsc check"""

from pathlib import Path
from typing import Annotated

import typer

from smsc_mip.cli import options
from smsc_mip.cli.display import prints_aside, say, show_json
from smsc_mip.errors import InputError, NotSubmodularError
from smsc_mip.files import Problem, load_problem
from smsc_mip.files.verification import verify
from smsc_mip.results.loading import load_result
from smsc_mip.tools.check import check as check_objective


def check(
    path: options.ProblemFile,
    result: Annotated[
        Path | None, typer.Option(help="Check this saved result against the problem instead.")
    ] = None,
    samples: Annotated[
        int | None,
        typer.Option(help="How many random sets to try, where there are too many to try all."),
    ] = None,
    seed: options.Seed = None,
    allow_code: options.AllowCode = False,
    as_json: options.Json = False,
) -> None:
    """Check that f and g are nonnegative, monotone and submodular, or check a saved result."""
    with prints_aside():
        problem = load_problem(path, allow_code=allow_code)
    if result is None:
        seed = problem.seed if seed is None else seed
        _check_objectives(problem, options.given(samples=samples, seed=seed), as_json)
    else:
        _check_result(problem, path, result, as_json)


def _check_objectives(problem: Problem, settings: dict[str, int], as_json: bool) -> None:
    reports = {}
    for name, objective in (problem.named_functions() | problem.named_covers()).items():
        try:
            with prints_aside():
                reports[name] = check_objective(objective, **settings)
        except NotSubmodularError as error:
            raise NotSubmodularError(f"{name}: {error}", error.sets) from error
        if not as_json:
            say(f"{name}: {reports[name].summary()}")
    if as_json:
        show_json({name: report.to_dict() for name, report in reports.items()})


def _check_result(problem: Problem, path: Path, result: Path, as_json: bool) -> None:
    with prints_aside():
        found = verify(load_result(result), problem)
    if as_json:
        show_json(found.to_dict())
    else:
        say(found.summary())
    if found.faults:
        raise InputError(f"{result} does not agree with {path}")
