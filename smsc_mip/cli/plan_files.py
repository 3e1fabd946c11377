"""What --out, --table and --report write of one selection. All are checked before the solve."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from smsc_mip import methods
from smsc_mip.cli import options, saving
from smsc_mip.cli.display import exit_if_interrupted, prints_aside, report, say
from smsc_mip.errors import InputError, SmscError, warn
from smsc_mip.files import Problem
from smsc_mip.files.text import read_toml
from smsc_mip.output import user_path
from smsc_mip.results import CoverResult, Frontier, Status
from smsc_mip.results.base import Selection
from smsc_mip.tools.explain import explain
from smsc_mip.tools.explain.tables import is_workbook, require_table_fits

#: The report's trade-off is traced at so many steps of β, for at most so many seconds.
_TRADE_OFF_STEPS = 50
_TRADE_OFF_SECONDS = 30.0


@dataclass(frozen=True)
class PlanFiles:
    problem_file: Path
    out: Path | None
    table: Path | None
    page: Path | None

    def __post_init__(self) -> None:
        if self.table is not None:
            is_workbook(self.table, "--table")
        if self.page is not None:
            from smsc_mip.report import require_report_name

            require_report_name(self.page, "--report")
        saving.check_out(self.out, self.table, "--table")
        if self.out and self.page and _resolved(self.out) == _resolved(self.page):
            raise InputError(f"--out and --report both name {self.out}; give each its own")

    def require_room(self, problem: Problem) -> None:
        """Stop if the table is too long, or would overwrite the problem's own data."""
        if self.table is None:
            return
        require_table_fits(self.table, problem.f)
        source, target = user_path(self.problem_file), user_path(self.table)
        names = (name.replace("\\", "/") for name in _texts(read_toml(source)))
        for name in names if target.exists() else ():
            data = source.parent / user_path(name)
            if (
                name.lower().endswith(target.name.lower())
                and data.exists()
                and data.samefile(target)
            ):
                raise InputError(f"--table would overwrite {target}, which {source} reads")

    def show_and_save(
        self, problem: Problem, result: Selection, as_json: bool, progress: bool
    ) -> None:
        """Print the result first, and try every file even if an earlier one fails."""
        report(result, as_json, None)
        plan = cache(lambda: explain(problem.f, result))
        traced: list[Frontier] = []

        def save_page(path: Path) -> None:
            traced.extend(filter(None, [_trade_off(problem, result, progress)]))
            plan().save_report(path, frontier=next(iter(traced), None))

        writers: list[tuple[Path | None, Callable[[Path], None]]] = [
            (self.out, lambda path: saving.save_result(result, path)),
            (self.table, lambda path: plan().save_table(path)),
            (self.page, save_page),
        ]
        failures = []
        for path, write in writers:
            try:
                if path is not None:
                    with prints_aside():
                        write(path)
                    if path != self.out:
                        say(f"wrote {path}", err=True)
            except InputError as error:
                failures.append(str(error))
        if failures:
            raise InputError("; ".join(failures))
        for frontier in traced:
            exit_if_interrupted(frontier.status)


def _trade_off(problem: Problem, result: Selection, progress: bool) -> Frontier | None:
    """The frontier under one cover, as far as a short search gets."""
    if not isinstance(result, CoverResult) or not isinstance(result.beta, float):
        return None
    if result.status is Status.INTERRUPTED:
        return None
    settings = options.run_settings(problem, progress)
    settings["time_limit"] = min(problem.time_limit or _TRADE_OFF_SECONDS, _TRADE_OFF_SECONDS)
    settings.pop("start", None)
    if problem.oracle == "greedy":
        del settings["oracle"]  # a frontier needs an exact one
    betas = sorted({result.beta, *(n / _TRADE_OFF_STEPS for n in range(_TRADE_OFF_STEPS + 1))})
    try:
        return methods.frontier(problem.f, problem.covers[0], problem.k, betas=betas, **settings)
    except SmscError as error:
        warn(f"the report has no picture of the trade-off: {error}")
        return None


def _resolved(path: Path) -> Path:
    return user_path(path).resolve()


def _texts(value: object) -> Iterator[str]:
    """Every text in a parsed problem file, among which are the names of its data."""
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for part in value.values() if isinstance(value, dict) else value:
            yield from _texts(part)
