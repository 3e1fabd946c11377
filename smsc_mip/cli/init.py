"""smsc init"""

import re
import shlex
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from smsc_mip.arguments import some
from smsc_mip.cli.display import say
from smsc_mip.errors import InputError
from smsc_mip.files.point_columns import NONE, Choices, PointColumns, point_columns
from smsc_mip.files.starter import starter
from smsc_mip.output import replacing, user_path
from smsc_mip.results.layout import lines_text
from smsc_mip.results.printing import readable
from smsc_mip.results.wording import counted

#: The options of a table that `init` does not set itself.
_OPTIONS = (
    "encoding",
    "separator",
    "decimal",
    "sheet",
    "skip",
    "header",
    "totals",
    "missing",
    "empty",
)


def _text(metavar: str, meaning: str) -> Any:
    return typer.Option(metavar=metavar, help=meaning)


def init(
    clients: Annotated[Path, typer.Argument(help="A table of the clients' points.")],
    sites: Annotated[
        Path | None,
        typer.Argument(help="A table of possible sites. By default the sites are the clients."),
    ] = None,
    *,
    k: Annotated[int, typer.Option("--k", help="How many sites to choose.")],
    radius: Annotated[
        str | None,
        _text(
            "LENGTH",
            'Cover the clients within this distance, such as "2 km". Without it, the total '
            "distance is minimised.",
        ),
    ] = None,
    weight: Annotated[
        str | None, _text("COLUMN", f"The column of the clients' weights, or the word {NONE}.")
    ] = None,
    name: Annotated[
        str | None, _text("COLUMN", f"The column of the clients' names, or the word {NONE}.")
    ] = None,
    lat_lon: Annotated[
        str | None, _text("LAT,LON", "The columns of the clients' latitude and longitude.")
    ] = None,
    x_y: Annotated[
        str | None, _text("X,Y", "The columns of the clients' coordinates on a plane.")
    ] = None,
    site_name: Annotated[
        str | None, _text("COLUMN", f"The column of the sites' names, or the word {NONE}.")
    ] = None,
    site_lat_lon: Annotated[str | None, _text("LAT,LON", "As --lat-lon, for the sites.")] = None,
    site_x_y: Annotated[str | None, _text("X,Y", "As --x-y, for the sites.")] = None,
    option: Annotated[
        list[str] | None,
        _text("KEY=VALUE", "How to read the clients' table, such as encoding=cp1252."),
    ] = None,
    site_option: Annotated[
        list[str] | None, _text("KEY=VALUE", "As --option, for the sites.")
    ] = None,
    out: Annotated[Path, typer.Option(help="The problem file to write.")] = Path("problem.toml"),
    force: Annotated[
        bool, typer.Option("--force", help="Overwrite the problem file if it exists.")
    ] = False,
) -> None:
    """Write a problem file from one or two tables of points."""
    out = user_path(out)
    if out.suffix.lower() != ".toml":
        raise InputError(f"--out takes a file that ends in .toml, not {out}")
    if out.exists() and not force:
        raise InputError(f"{out} exists; overwrite it with --force, or name another with --out")
    if sites is None and (site_name or site_lat_lon or site_x_y or site_option):
        raise InputError("the flags that begin with --site are for a second table, of sites")
    with _naming_flags():
        choices = Choices("--", name, lat_lon, x_y, weight)
        points = point_columns(user_path(clients), _options(option), choices)
        choices = Choices("--site-", site_name, site_lat_lon, site_x_y, NONE, like=points)
        candidates = None
        if sites is not None:
            candidates = point_columns(user_path(sites), _options(site_option), choices)
        with replacing(out) as scratch:  # which makes the folder that file names start from
            written = starter(points, candidates, k, radius, out.parent)
            scratch.write_text(written.text, encoding="utf-8")

    aim = f"the most weight within {radius} of one" if radius else "the least weight × distance"
    lines = [
        ("clients", f"{written.clients:,} in {clients}"),
        *_taken(points),
        ("  weights", repr(points.weight) if points.weight else "none, so each client counts 1"),
        *_unused(points),
        ("sites", f"{written.sites:,} in {sites}" if sites else "any of the clients"),
        *([*_taken(candidates), *_unused(candidates)] if candidates else []),
        ("wrote", f"{out}, which chooses {counted(k, 'site')} for {readable(aim)}"),
    ]
    say(lines_text(lines))
    say(f"\nNext: smsc solve {shlex.quote(str(out))} --report plan.html --table plan.xlsx")


def _options(settings: list[str] | None) -> dict[str, Any]:
    """Each value is read as in a problem file, or else is text."""
    options = {}
    for setting in settings or ():
        key, equals, value = map(str.strip, setting.partition("="))
        if not equals or key not in _OPTIONS:
            raise InputError(
                f"an option is KEY=VALUE with a key among {some(_OPTIONS, 10)}, not {setting!r}"
            )
        try:
            options[key] = tomllib.loads(f"value = {value}")["value"]
        except tomllib.TOMLDecodeError:
            options[key] = value
    return options


@contextmanager
def _naming_flags() -> Iterator[None]:
    """The table readers name the keys of a problem file, which does not exist yet."""
    try:
        yield
    except InputError as error:
        if not (
            found := re.search(rf'\b({"|".join(_OPTIONS)}) = ("[^"]*"|\[.*?\]|\w+)', str(error))
        ):
            raise
        setting = shlex.quote(f"{found[1]}={found[2].strip(chr(34))}")
        raise InputError(
            f"{error}. Here that is --option {setting}, or --site-option for the sites"
        ) from error


def _taken(table: PointColumns) -> list[tuple[str, str]]:
    roles = ("latitude", "longitude") if table.degrees else ("x", "y")
    places = " and ".join(
        f"{axis!r} as {role}" for axis, role in zip(table.axes, roles, strict=True)
    )
    unnamed = "the first column" if table.index else "none, so the rows are numbered from 0"
    names = repr(table.name) if table.name else unnamed
    return [("  names", names), ("  places", places)]


def _unused(table: PointColumns) -> list[tuple[str, str]]:
    return [("  unused", some(table.unused))] if table.unused else []
