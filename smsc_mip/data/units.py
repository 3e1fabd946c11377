"""Lengths with a unit, such as "2 km"."""

import re
from typing import Any

from smsc_mip.arguments import number
from smsc_mip.errors import InputError

_METRES = {
    **dict.fromkeys(["m", "metre", "metres", "meter", "meters"], 1.0),
    **dict.fromkeys(["km", "kilometre", "kilometres", "kilometer", "kilometers"], 1000.0),
    **dict.fromkeys(["mi", "mile", "miles"], 1609.344),
    **dict.fromkeys(["ft", "foot", "feet"], 0.3048),
}
_LENGTH = re.compile(r"\s*((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)\s*([a-z]+)\s*")
#: Digits kept of a converted length, so that "1.001 km" is 1001 and not 1000.9999999999999.
_DIGITS = 15


def read_radius(radius: Any, metres_per_unit: float = 1.0) -> float:
    """A number as it is, or a length with a unit in the units of the distances."""
    if not isinstance(radius, str):
        return number(radius, "radius")
    match = _LENGTH.fullmatch(radius.lower())
    if not match or match[2] not in _METRES:
        raise InputError(
            'radius must be a number, or a length in m, km, mi or ft such as "1.5 km", '
            f"not {radius!r}"
        )
    converted = float(match[1]) * _METRES[match[2]] / metres_per_unit
    return number(float(f"{converted:.{_DIGITS}g}"), "radius")


def unit_doubt(radius: str) -> str:
    """The warning for a length that excludes nothing, where the data states no unit."""
    return (
        f"every pair is within radius={radius!r}, which takes the distances to be in metres. "
        "If they are in another unit, give radius as a plain number in that unit"
    )
