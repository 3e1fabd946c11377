"""Where a benchmark's instances come from: problem files, OR-Library files and generators."""

import hashlib
import inspect
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from smsc_mip.arguments import whole
from smsc_mip.bench.settings import matching_files
from smsc_mip.errors import InputError, unknown_name
from smsc_mip.files import Problem, load_problem
from smsc_mip.files.text import read_toml, reading
from smsc_mip.instances import generators
from smsc_mip.instances.orlib import load_pmedian, read_optima
from smsc_mip.objectives import Objective

GENERATORS: dict[str, Callable[..., Objective]] = {
    "location": generators.random_location,
    "planar": generators.planar_location,
    "coverage": generators.random_coverage,
    "influence": generators.random_influence,
}


@dataclass(frozen=True)
class Source:
    """An instance that is not loaded yet, with a digest of each file that it is built from."""

    name: str
    build: Callable[[], Problem]
    digests: Mapping[Path, str] = field(default_factory=dict)
    published_cost: float | None = None

    @property
    def digest(self) -> str:
        return "".join(self.digests.values())

    def load(self) -> Problem:
        """Build it, unless a file has been edited since, or differs on this machine."""
        for path, digest in _digests(self.digests).items():
            if digest != self.digests[path]:
                raise InputError(f"{path} is not the file that the benchmark started with")
        return self.build()


def find_sources(entry: str, folder: Path, seed: int, allow_code: bool = False) -> list[Source]:
    """The instances that a path, a pattern or a `generator:key=value,…` stands for."""
    kind, colon, arguments = entry.partition(":")
    if colon and (kind in GENERATORS or "=" in arguments) and not (folder / entry).exists():
        return [_generated(kind, arguments, seed)]
    return [
        _problem_file(path, allow_code) if path.suffix.lower() == ".toml" else _pmedian_file(path)
        for path in matching_files(entry, folder)
        if path.name != "pmedopt.txt"
    ]


def _generated(kind: str, text: str, seed: int) -> Source:
    if kind not in GENERATORS:
        raise unknown_name("generator", kind, GENERATORS)
    parameters = inspect.signature(GENERATORS[kind]).parameters
    keys = [*(key for key in parameters if key != "seed"), "k", "seed"]
    given: dict[str, Any] = {"seed": seed}
    for pair in filter(str.strip, text.split(",")):
        key, _, value = map(str.strip, pair.partition("="))
        if key not in keys:
            raise unknown_name(f"key of the {kind} generator", key, keys)
        try:
            given[key] = int(value) if value.isdecimal() else float(value)
        except ValueError:
            raise InputError(f"{kind}:{text} needs a number for {key}, not {value!r}") from None
    for key in [*(key for key, p in parameters.items() if p.default is p.empty), "k"]:
        if key not in given:
            raise InputError(f"{kind}:{text} needs {key}=…")
        whole(given[key], f"{key} in {kind}:{text}", 1)
    name = ",".join(f"{key}={given[key]}" for key in keys if key in given)
    return Source(f"{kind}:{name}", partial(_generate, kind, **given))


def _generate(kind: str, k: int, **arguments: float) -> Problem:
    return Problem(f=GENERATORS[kind](**arguments), k=k)


def _pmedian_file(path: Path) -> Source:
    optima = path.with_name("pmedopt.txt")
    published = read_optima(optima).get(path.stem) if optima.is_file() else None
    return Source(path.stem, partial(_pmedian, path), _digests([path]), published)


def _pmedian(path: Path) -> Problem:
    f, p = load_pmedian(path)
    return Problem(f=f, k=p)


def _problem_file(path: Path, allow_code: bool) -> Source:
    load = partial(load_problem, path, allow_code=allow_code)
    with reading(path):
        named = _named_files(read_toml(path), path.parent)
    return Source(f"{path.parent.name}/{path.stem}", load, _digests([path, *named]))


def _named_files(value: Any, folder: Path) -> Iterator[Path]:
    """The tables and the code that a problem file mentions."""
    if isinstance(value, dict | list):
        for part in value.values() if isinstance(value, dict) else value:
            yield from _named_files(part, folder)
    elif isinstance(value, str):
        paths = (folder / name for name in (value, value.rpartition(":")[0]))
        yield from filter(os.path.isfile, paths)


def _digests(paths: Iterable[Path]) -> dict[Path, str]:
    digests = {}
    for path in paths:
        with reading(path), path.open("rb") as file:
            digests[path] = hashlib.file_digest(file, "sha256").hexdigest()
    return digests
