"""Where a benchmark's instances come from: problem files, published sets and generators."""

import hashlib
import inspect
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from smsc_mip.arguments import whole
from smsc_mip.bench.formats import TABLES, format_of
from smsc_mip.bench.published import Published, published_for
from smsc_mip.bench.settings import matching_files
from smsc_mip.errors import InputError, unknown_name
from smsc_mip.files import Problem, load_problem
from smsc_mip.files.text import read_toml, reading
from smsc_mip.instances import generators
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
    published: Published | None = None
    in_costs: bool = False  # is the published figure a cost?

    @property
    def published_cost(self) -> float | None:
        return self.published.value if self.published and self.in_costs else None

    def published_columns(self) -> dict[str, Any]:
        if self.published is None:
            return {}
        return {
            "published_cost" if self.in_costs else "published_value": self.published.value,
            "published_proven": self.published.proven,
            "published_seconds": self.published.seconds,
        }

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
    """The instances of a generator, a path or a pattern, which `:key=value,…` may follow."""
    pattern, colon, text = entry.rpartition(":")
    if not colon or (folder / entry).exists() or not (pattern in GENERATORS or "=" in text):
        pattern, text = entry, ""
    elif pattern.isidentifier() and (pattern in GENERATORS or not (folder / pattern).is_file()):
        return [_generated(pattern, text, seed)]
    sources = []
    for path in matching_files(pattern, folder):
        if path.suffix.lower() == ".toml":
            if text:
                raise InputError(f"a problem file holds its own settings, so {entry} takes none")
            sources.append(_problem_file(path, allow_code))
        elif path.name not in TABLES:
            sources += _published_file(path, text, seed)
    return sources


def _generated(kind: str, text: str, seed: int) -> Source:
    if kind not in GENERATORS:
        raise unknown_name("generator", kind, GENERATORS)
    parameters = inspect.signature(GENERATORS[kind]).parameters
    keys = [*(key for key in parameters if key != "seed"), "k", "seed"]
    given = {"seed": seed} | _settings(f"{kind}:{text}", keys, f"the {kind} generator")
    for key in [*(key for key, p in parameters.items() if p.default is p.empty), "k"]:
        if key not in given:
            raise InputError(f"{kind}:{text} needs {key}=…")
        whole(given[key], f"{key} in {kind}:{text}", 1)
    return Source(_name(kind, keys, given), partial(_generate, kind, **given))


def _generate(kind: str, k: int, **arguments: float) -> Problem:
    return Problem(f=GENERATORS[kind](**arguments), k=k)


def _published_file(path: Path, text: str, seed: int) -> list[Source]:
    """A source for each published setting that agrees with the entry's, or else for that alone."""
    kind, entry = format_of(path), f"{path.name}:{text}"
    _, *parameters = inspect.signature(kind.build).parameters.values()
    keys = [parameter.name for parameter in parameters]
    needed = [p.name for p in parameters if p.default is p.empty and p.name != "seed"]
    given = _settings(entry, [*keys, "optimum"], f"this {kind.name}")
    if "k" in given:
        whole(given["k"], f"k in {entry}", 1)
    optimum = given.pop("optimum", None)
    table = published_for(path, kind, needed) if optimum is None else [Published(optimum)]
    matches: list[Published | None] = [
        own for own in table if own.settings | given == given | own.settings
    ]
    sources, digests = [], _digests([path])
    for published in matches or [None]:
        settings: dict[str, Any] = {"seed": seed} if "seed" in keys else {}
        settings |= (published.settings if published else {}) | given
        if missing := [key for key in needed if key not in settings]:
            wanted = ",".join(f"{key}=…" for key in missing)
            raise InputError(
                f"this {kind.name} needs settings, as in {entry}{',' * bool(text)}{wanted}"
            )
        name, build = _name(path.stem, keys, settings), partial(kind.build, path, **settings)
        sources.append(Source(name, build, digests, published, kind.in_costs))
    return sources


def _settings(entry: str, keys: Sequence[str], owner: str) -> dict[str, Any]:
    """The numbers after an entry's last colon. As in the literature, p may stand for k."""
    given: dict[str, Any] = {}
    for pair in filter(str.strip, entry.rpartition(":")[2].split(",")):
        key, _, value = map(str.strip, pair.partition("="))
        if (key := "k" if key == "p" and "k" in keys else key) not in keys:
            raise unknown_name(f"key of {owner}", key, keys)
        try:
            given[key] = int(value) if value.isdecimal() else float(value)
        except ValueError:
            raise InputError(f"{entry} needs a number for {key}, not {value!r}") from None
    return given


def _name(stem: str, keys: Sequence[str], settings: Mapping[str, float]) -> str:
    text = ",".join(f"{key}={settings[key]}" for key in keys if key in settings)
    return f"{stem}:{text}" if text else stem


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
