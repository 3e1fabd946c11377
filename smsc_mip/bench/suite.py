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
    """The plan of a benchmark, which runs every instance with every profile, eps and seed.

    Args:
        instances: Problem files, published files such as "rl1304.tsp:k=5", or generators such as
            "location:clients=61,items=60,k=5".
        profiles: The ways of solving to compare. Each is an oracle's name, or a TOML file that
            names an oracle and its settings.
        eps: The relative gaps to prove, each from 0 to below 1.
        seeds: The seeds. Each also gives a generator its own instance.
        time_limit: Seconds for each run.
        memory_limit: Megabytes for each run.
        folders: The folders from which relative paths start, under the keys "instances" and
            "profiles". By default they start from the working folder.
        threads: The most threads for each run, where its profile sets none.
        tee: True keeps the log of every run.

    Raises:
        InputError: A list is empty, or a number is out of range.

    Examples:
        >>> from smsc_mip.bench import Suite
        >>> suite = Suite(["location:clients=9,items=6,k=2"], ["highs", "search"], seeds=[0, 1, 2])
        >>> len(suite.runs())
        6
    """

    instances: Sequence[StrPath]
    profiles: Sequence[StrPath] = ("auto", "highs", "search")
    eps: Sequence[float] = (0.0,)
    seeds: Sequence[int] = (0,)
    time_limit: float = 60.0
    memory_limit: float = 2048.0
    folders: Mapping[str, Path] = field(default_factory=dict, repr=False)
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
        """List the runs that the suite stands for, without running them.

        Args:
            allow_code: True lets the files run the code that they name. Use it only on files you
                trust.

        Returns:
            Every run once. The profiles for one instance, eps and seed come next to each other.

        Raises:
            InputError: An instance or a profile cannot be found, or two different ones share a
                name.
        """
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
    """Read the plan of a benchmark from a TOML file.

    Args:
        path: The suite file. The paths in it start from its folder.
        **overrides: Arguments of `Suite` that replace the file's, such as `time_limit=10`. Their
            paths start from the working folder.

    Returns:
        The suite, for `run_suite`.

    Raises:
        InputError: The file cannot be read, or a setting is missing or wrong.

    Examples:
        >>> from pathlib import Path
        >>> from tempfile import TemporaryDirectory
        >>> from smsc_mip.bench import load_suite
        >>> text = '''
        ... format = 1
        ... instances = ["location:clients=9,items=6,k=2"]
        ... '''
        >>> with TemporaryDirectory() as folder:
        ...     _ = Path(folder, "suite.toml").write_text(text)
        ...     suite = load_suite(f"{folder}/suite.toml", time_limit=10)
        >>> suite.instances, suite.time_limit
        (['location:clients=9,items=6,k=2'], 10)
    """
    with reading(path := user_path(path)):
        settings = read_settings(path, _KEYS, required="instances")
        suite = Suite(**settings, folders=dict.fromkeys(settings.keys() - overrides, path.parent))
    return replace(suite, **overrides)
