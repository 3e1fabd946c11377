"""The entrants of a benchmark: oracle names, and profile files that configure one."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from smsc_mip.bench.settings import matching_files, read_settings
from smsc_mip.errors import InputError, unknown_name
from smsc_mip.files.text import reading
from smsc_mip.methods.api import METHODS
from smsc_mip.oracles import ORACLE_NAMES, MipOracle

_KEYS = {"backend": str, "cuts": str, "options": dict, "method": str}
_WITHOUT_MIP = ("auto", "greedy", "search")


@dataclass(frozen=True)
class Profile:
    """A named way to solve. `method`, if given, overrides that of a problem with a cover."""

    name: str
    backend: str
    cuts: str | None = None
    options: dict[str, Any] = field(default_factory=dict)
    method: str | None = None

    def __post_init__(self) -> None:
        if self.method not in (None, *METHODS):
            raise unknown_name("method", self.method, METHODS)
        self.oracle()

    def oracle(self) -> str | MipOracle:
        if self.backend in ORACLE_NAMES and self.cuts is None and not self.options:
            return self.backend
        if self.backend in _WITHOUT_MIP:
            raise InputError(f"cuts and options are for MIP solvers, not for {self.backend!r}")
        return MipOracle(
            self.backend, "decomposed" if self.cuts is None else self.cuts, self.options
        )


def find_profiles(entry: str, folder: Path) -> list[Profile]:
    """The profiles that an oracle's name, a `.toml` file or a pattern of files stands for."""
    if entry.lower().endswith(".toml"):
        return [_read_profile(path) for path in matching_files(entry, folder)]
    if entry not in ORACLE_NAMES:
        raise InputError(f"{unknown_name('profile', entry, ORACLE_NAMES)} Or give a .toml file.")
    return [Profile(entry, entry)]


def _read_profile(path: Path) -> Profile:
    with reading(path):
        return Profile(path.stem, **read_settings(path, _KEYS, required="backend"))
