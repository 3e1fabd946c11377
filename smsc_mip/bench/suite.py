"""What a benchmark runs: instances × profiles × ε × seeds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path
from typing import Any

from smsc_mip.arguments import flag, number, positive, thread_count, whole
from smsc_mip.bench.profiles import find_profiles
from smsc_mip.bench.run import Job
from smsc_mip.bench.settings import read_settings
from smsc_mip.bench.sources import find_sources
from smsc_mip.errors import InputError
from smsc_mip.files.text import reading
from smsc_mip.output import StrPath, user_path

_LISTS = ("instances", "profiles", "eps", "seeds")
_KEYS: dict[str, type] = dict.fromkeys(_LISTS, list)
_KEYS |= dict.fromkeys(("time_limit", "memory_limit", "threads", "tee"), object)


@dataclass(frozen=True)
class Suite:
    """The limits are for each run, in seconds and megabytes.

    `threads` is for the profiles that set none, and `tee` keeps the log of every run.
    """

    instances: Sequence[StrPath]
    profiles: Sequence[StrPath] = ("auto", "highs", "search")
    eps: Sequence[float] = (0.0,)
    seeds: Sequence[int] = (0,)
    time_limit: float = 60.0
    memory_limit: float = 2048.0
    folders: Mapping[str, Path] = field(default_factory=dict, repr=False)  # where lists start from
    threads: int = 1
    tee: bool = False

    def __post_init__(self) -> None:
        for name in _LISTS:
            values = getattr(self, name)
            if isinstance(values, str) or not isinstance(values, Sequence) or not values:
                raise InputError(f"{name} must be a list of one or more entries, not {values!r}")
        for entry in (*self.instances, *self.profiles):
            if not isinstance(entry, str | Path):
                raise InputError(f"instances and profiles are names or paths, not {entry!r}")
        if any(number(eps, "eps", high=1) == 1 for eps in self.eps):
            raise InputError("eps must be below 1")
        for seed in self.seeds:
            whole(seed, "each seed")
        positive(self.time_limit, "time_limit")
        positive(self.memory_limit, "memory_limit")
        thread_count(self.threads)
        flag(self.tee, "tee")

    def runs(self, allow_code: bool = False) -> list[Job]:
        """Every run once, with an instance's entrants next to each other."""
        profile_folder, folder = (
            self.folders.get(name, Path()) for name in ("profiles", "instances")
        )
        profiles = [
            p
            for entry in self.profiles
            for p in find_profiles(str(entry), profile_folder, allow_code)
        ]
        limits = float(self.time_limit), float(self.memory_limit)
        runs: dict[tuple[str, str, float, int], Job] = {}
        for entry, seed in product(self.instances, map(int, self.seeds)):
            sources = find_sources(str(entry), folder, seed, allow_code)
            for source, eps, profile in product(sources, map(float, self.eps), profiles):
                threads, tee = int(profile.threads or self.threads), profile.tee or self.tee
                run = Job(source, profile, eps, seed, *limits, threads, bool(tee))
                twin = runs.setdefault((source.name, profile.name, eps, seed), run)
                if twin.profile != profile:
                    raise InputError(f"two different profiles are named {profile.name!r}")
                if twin.source.digest != source.digest:
                    raise InputError(f"two different instances are named {source.name!r}")
        if not runs:
            raise InputError(f"{self.instances[0]} holds published values, and is not an instance")
        return list(runs.values())


def load_suite(path: StrPath, **overrides: Any) -> Suite:
    """Read a suite file. Its paths start from its own folder, unlike those of `overrides`."""
    with reading(path := user_path(path)):
        settings = read_settings(path, _KEYS, required="instances")
        suite = Suite(**settings, folders=dict.fromkeys(settings.keys() - overrides, path.parent))
    return replace(suite, **overrides)
