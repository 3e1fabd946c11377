"""The entrants of a benchmark: oracle names, and profile files that configure one."""

import os
from collections.abc import Hashable
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from smsc_mip.arguments import thread_count
from smsc_mip.bench.settings import matching_files, read_settings
from smsc_mip.errors import InputError, unknown_name
from smsc_mip.files.text import reading
from smsc_mip.methods.api import METHODS
from smsc_mip.oracles import ORACLE_NAMES, MipOracle
from smsc_mip.results.loading import load_result

_FIRST_KEYS = {"backend": str, "cuts": str, "options": dict, "method": str}
_KEYS = _FIRST_KEYS | {
    "solver_object": bool, "executable": str, "threads": object, "tee": bool, "start": object,
}  # fmt: skip
_WITHOUT_MIP = ("auto", "greedy", "search")


@dataclass(frozen=True)
class Profile:
    """A named way to solve. `method`, `threads` and `start` override the problem's or the suite's.

    With `solver_object` or an `executable`, the oracle is what `SolverFactory(backend)` makes.
    """

    name: str
    backend: str
    cuts: str | None = None
    options: dict[str, Any] = field(default_factory=dict)
    method: str | None = None
    solver_object: bool = False
    executable: str | None = None
    threads: int | None = None
    tee: bool = False
    start: tuple[Hashable, ...] | None = None

    def __post_init__(self) -> None:
        if self.method not in (None, *METHODS):
            raise unknown_name("method", self.method, METHODS)
        if self.threads is not None:
            thread_count(self.threads)
        self.oracle()

    def oracle(self) -> str | MipOracle:
        as_object = self.solver_object or self.executable is not None
        if self.backend in ORACLE_NAMES and self.cuts is None and not (self.options or as_object):
            return self.backend
        if self.backend in _WITHOUT_MIP:
            raise InputError(
                f"cuts, options and solver objects are for MIP solvers, not for {self.backend!r}"
            )
        solver: Any = self.backend
        if as_object:
            from smsc_mip.backends.generic import named_solver  # Pyomo is slow to import

            solver = named_solver(self.backend, self.executable)
        return MipOracle(solver, "decomposed" if self.cuts is None else self.cuts, self.options)

    def facts(self) -> dict[str, Any]:
        """What identifies it, without unset keys that release 0.1 lacked, so its runs resume."""
        own = asdict(self)
        return {key: own[key] for key in own if key in ("name", *_FIRST_KEYS) or own[key]}


def find_profiles(entry: str, folder: Path, allow_code: bool = False) -> list[Profile]:
    """The profiles that an oracle's name, a `.toml` file or a pattern of files stands for."""
    if entry.lower().endswith(".toml"):
        return [_read_profile(path, allow_code) for path in matching_files(entry, folder)]
    if entry not in ORACLE_NAMES:
        raise InputError(f"{unknown_name('profile', entry, ORACLE_NAMES)} Or give a .toml file.")
    return [Profile(entry, entry)]


def _read_profile(path: Path, allow_code: bool) -> Profile:
    with reading(path):
        settings = read_settings(path, _KEYS, required="backend")
        if "executable" in settings:
            settings["executable"] = _program(settings["executable"], path.parent, allow_code)
        if "start" in settings:
            settings["start"] = _start(settings["start"], path.parent)
        return Profile(path.stem, **settings)


def _program(name: str, folder: Path, allow_code: bool) -> str:
    if not allow_code:
        raise InputError(f"it would run the program {name}; if you trust it, pass --allow-code")
    if not (program := folder / os.path.expandvars(name)).is_file():
        raise InputError(f"its executable, {program}, is not a file")
    return str(program)


def _start(start: object, folder: Path) -> tuple[Hashable, ...]:
    """A list of labels, or the selection of a saved result."""
    if isinstance(start, str) and start.lower().endswith(".json"):
        if selected := getattr(load_result(folder / os.path.expandvars(start)), "selected", None):
            return tuple(selected)
    elif isinstance(start, list) and start and all(isinstance(own, Hashable) for own in start):
        return tuple(start)
    raise InputError(f"start must be a list of labels or a saved selection's .json, not {start!r}")
