"""Which columns hold coordinates, by their names."""

import re
from collections.abc import Iterable
from typing import Any

_LATITUDE = ("lat", "latitude")
_LONGITUDE = ("lon", "lng", "long", "longitude")
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+")


def named_axes(columns: Iterable[Any], *, spherical: bool = False) -> tuple[list[Any], bool]:
    """The columns that are named as coordinates, if any, and whether they are in degrees.

    Degrees come as latitude, then longitude. Where the caller asks for `spherical` distances they
    take precedence over x and y, and may have longer names, such as stop_lat and stop_lon.
    """
    columns = list(columns)
    named = {str(column).strip().lower(): column for column in columns}
    globe = [named[name] for names in (_LATITUDE, _LONGITUDE) for name in _first(names, named)]
    if spherical and (degrees := globe if len(globe) == 2 else qualified_degrees(columns)):
        return degrees, True
    if "x" in named and "y" in named:
        return [named[axis] for axis in "xyz" if axis in named], False
    return (globe, True) if len(globe) == 2 else ([], False)


def _first(names: Iterable[str], among: Iterable[str]) -> list[str]:
    return [name for name in names if name in among][:1]


def qualified_degrees(columns: Iterable[Any]) -> list[Any]:
    """The one column with latitude among the words of its name, and the one with longitude."""
    words = [(column, {word.lower() for word in _WORD.findall(str(column))}) for column in columns]
    north = [column for column, own in words if own.intersection(_LATITUDE)]
    east = [column for column, own in words if own.intersection(_LONGITUDE)]
    return north + east if len(north) == len(east) == 1 and north != east else []
