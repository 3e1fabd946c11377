"""A first problem file, written from one or two tables of points."""

import json
import os
import re
import tomllib
from dataclasses import dataclass
from pathlib import Path

from smsc_mip.arguments import some, whole
from smsc_mip.data.units import read_radius
from smsc_mip.errors import InputError
from smsc_mip.files.point_columns import PointColumns
from smsc_mip.files.problem import FORMAT, problem_from
from smsc_mip.results.printing import printable

_TIME_LIMIT = 300  # seconds: a newcomer's first solve should end by itself


@dataclass(frozen=True)
class Starter:
    """A problem file that is known to load, and how many clients and sites it has."""

    text: str
    clients: int
    sites: int


def starter(
    clients: PointColumns, sites: PointColumns | None, k: int, radius: str | None, folder: Path
) -> Starter:
    """Covering if there is a radius, and else p-median. File names are relative to `folder`."""
    if sites is not None and sites.degrees != clients.degrees:
        raise InputError(
            f"{clients.path} has the coordinates {some(clients.axes)}, but {sites.path} has "
            f"{some(sites.axes)}; both need latitude and longitude, or both x and y"
        )
    text = _text(clients, sites, whole(k, "--k", 1), radius, folder)
    f = problem_from(tomllib.loads(text), folder).f
    if k > len(f.items):
        raise InputError(f"--k is {k}, but {(sites or clients).path} has only {len(f.items)} sites")
    return Starter(text, len(f.__clients__.weights), len(f.items))  # type: ignore[attr-defined]


def _text(
    clients: PointColumns, sites: PointColumns | None, k: int, radius: str | None, folder: Path
) -> str:
    if radius is None:
        kind, aim = "facility_location", "the total of weight × distance to the nearest is least"
    else:
        kind, aim = "coverage", "the most weight lies within the radius of one"
    lines = [
        f"# Choose k sites so that {aim}.",
        f"format = {FORMAT}",
        _commented(f"k = {k}", "how many sites to choose"),
        _commented(
            f"time_limit = {_TIME_LIMIT}", "seconds, after which the best so far is returned"
        ),
        _commented('# include = ["…"]', "the names of sites that must be chosen"),
        _commented('# exclude = ["…"]', "and of those that must not"),
        "",
        "[f]",
        f'type = "{kind}.from_points"',
    ]
    if clients.degrees:
        lines.append(_commented('metric = "haversine"', "distances on the globe, in metres"))
    else:
        lines.append(_commented('metric = "euclidean"', "straight lines, in the coordinates' unit"))
    if radius is not None:
        lines.append(_commented(f"radius = {_radius(radius, clients)}", "how far a site reaches"))
    if clients.weight is None:
        lines.append(_commented('# weights = "…"', "a column; without one, each client counts 1"))
    else:
        lines.append(
            _commented(f"weights = {_weights(clients, folder)}", "how much each client counts")
        )
    lines += _table(
        "points", clients, folder, "the clients" + ", each a possible site" * (not sites)
    )
    if sites is not None:
        lines += _table("candidates", sites, folder, "the possible sites")
    return "\n".join(lines) + "\n"


def _table(key: str, table: PointColumns, folder: Path, meaning: str) -> list[str]:
    order = "latitude, then longitude" if table.degrees else "the coordinates"
    naming = "the column of names" if table.index else "rows are numbered from 0"
    return [
        "",
        _commented(f"[f.{key}]", meaning),
        f"file = {_file_name(table.path, folder)}",
        _commented(f"index = {_toml(table.index)}", naming),
        _commented(f"columns = {_toml(table.axes)}", order),
        *(f"{option} = {_toml(value)}" for option, value in table.options.items()),
    ]


def _weights(clients: PointColumns, folder: Path) -> str:
    """A name that could pass for a file's is spelt out as a column of the clients' file."""
    assert clients.weight is not None
    if not re.search(r"[./\\~]", clients.weight) and not (folder / clients.weight).exists():
        return _toml(clients.weight)
    keys = {"index": clients.index, "columns": clients.weight, **clients.options}
    pairs = ", ".join(f"{key} = {_toml(value)}" for key, value in keys.items())
    return f"{{ file = {_file_name(clients.path, folder)}, {pairs} }}"


def _radius(radius: str, clients: PointColumns) -> str:
    try:
        length = float(radius)
    except ValueError:
        read_radius(radius)
        return _toml(radius)
    if clients.degrees:
        raise InputError(
            f'--radius needs a unit, as in "{radius} km", "{radius} m" or "{radius} mi"'
        )
    return f"{read_radius(length):.15g}"


def _file_name(path: Path, folder: Path) -> str:
    try:
        name = Path(os.path.relpath(path.parent.resolve() / path.name, folder.resolve()))
    except ValueError:  # on another drive
        name = path.resolve()
    return _toml(name.as_posix())


def _toml(value: object) -> str:
    """Text, a flag or a list as JSON writes it, which TOML reads alike."""
    text = json.dumps(value, ensure_ascii=False)
    return "".join(c if printable(c) == c else f"\\U{ord(c):08x}" for c in text)


def _commented(line: str, comment: str) -> str:
    return f"{line:<28}  # {comment}"
