"""Which columns of a table of points hold its names, coordinates and weights."""

import codecs
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from smsc_mip.arguments import some
from smsc_mip.data.axes import named_axes
from smsc_mip.errors import InputError
from smsc_mip.files.cells import read_grid
from smsc_mip.files.layout import Layout
from smsc_mip.files.numerals import is_amount, is_number
from smsc_mip.files.options import TableOptions
from smsc_mip.files.row_labels import is_remarks
from smsc_mip.files.text import reading, warn_of_file

#: What a flag takes for "no such column".
NONE = "none"

_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+")
_NAMES = {"name", "label"}
_CODES = {"id", "code", "no", "nr", "zip", "zipcode", "postcode", "geoid", "fid", "fips", "index"}
_WEIGHTS = {
    "weight", "weights", "population", "pop", "demand", "residents", "inhabitants", "people",
    "households", "customers",
}  # fmt: skip
#: Numbers that are no weights, even beside a word of `_WEIGHTS`.
_MEASURES = {"density", "growth", "change", "rank", "year", "elevation", "altitude", "height"}
_PLANE_AXES = [("easting", "northing"), ("east", "north")]
_WESTERN = "cp1252"  # in which Excel saves CSV in western Europe and the Americas
#: Other code pages, read as that one, give other signs than these, or long runs of them.
_NOT_WESTERN = re.compile(r"[^\t-~À-ÿ\u2019–°€\xa0]|[À-ÿ]{3}")
_SNIFFED_BYTES = 50_000_000
_SAMPLE_CELLS = 200  # enough to tell what a column holds


@dataclass(frozen=True)
class PointColumns:
    """`axes` are latitude and longitude if they are in `degrees`. None means no such column."""

    path: Path
    options: Mapping[str, Any]
    name: str | None  # empty for a first column without a header
    axes: list[str]
    degrees: bool
    weight: str | None
    unused: list[str]

    @property
    def index(self) -> str | bool:
        """The column of names, as a problem file states it."""
        return self.name or self.name is not None


@dataclass(frozen=True)
class Choices:
    """What the user has settled. The flags for a table of sites begin with `prefix`."""

    prefix: str = "--"
    name: str | None = None
    lat_lon: str | None = None
    x_y: str | None = None
    weight: str | None = None
    like: PointColumns | None = None  # whose coordinates to take, if this table has the same


def point_columns(path: Path, options: Mapping[str, Any], choices: Choices) -> PointColumns:
    """Raises an InputError that names the flag to set, where the table can be read in two ways."""
    with reading(path):
        if "encoding" not in options and (sample := _western_word(path)):
            options = {**options, "encoding": _WESTERN}
            warn_of_file(
                f"it is not UTF-8, and is read as Windows text, in which it says {sample!r}. If "
                f"that is misspelt, name its encoding, as in {choices.prefix}option encoding=cp1250"
            )
        checked = TableOptions.checked(options)
        layout = Layout(read_grid(path, checked, "numbers"), checked)
        axes, degrees = _axes(layout, choices)
        free = [c for c, name in enumerate(layout.names) if name not in axes]
        weight = _given(layout, choices.weight)
        name = _given(layout, choices.name)
        if clash := [own for own in (weight, name) if own and (own in axes or weight == name)]:
            raise InputError(f"the column {clash[0]!r} cannot play two parts")
        free = [c for c in free if layout.names[c] not in (weight, name) and layout.names[c]]
        if choices.name is None:
            name = _name(layout, free, choices.prefix)
        if choices.weight is None:
            weight = _weight(layout, [c for c in free if layout.names[c] != name])
    unused = [own for own in layout.names if own and own not in (*axes, name, weight)]
    return PointColumns(path, options, name, axes, degrees, weight, unused)


def _western_word(path: Path) -> str | None:
    """A word with an accent, if the file is no UTF-8 and reads well as western Windows text."""
    with path.open("rb") as file:
        data = file.read(_SNIFFED_BYTES)
    try:
        codecs.getincrementaldecoder("utf-8")().decode(data)
    except UnicodeDecodeError:
        text = data.decode(_WESTERN, "replace")
        if not _NOT_WESTERN.search(text) and (accent := re.search(r"[^\t-~]", text)):
            before = re.split(r"\W", text[max(0, accent.start() - 40) : accent.start()])[-1]
            return before + accent[0] + re.split(r"\W", text[accent.end() :][:40])[0]
    return None


def _given(layout: Layout, name: str | None) -> str | None:
    if name is None or (name.lower() == NONE and not layout.has(name)):
        return None
    return layout.names[layout.find(name.strip())]


def _axes(layout: Layout, choices: Choices) -> tuple[list[str], bool]:
    flags = f"{choices.prefix}lat-lon", f"{choices.prefix}x-y"
    if choices.lat_lon and choices.x_y:
        raise InputError(f"give {flags[0]} or {flags[1]}, not both")
    if given := choices.lat_lon or choices.x_y:
        names = [layout.names[layout.find(name.strip())] for name in given.split(",")]
        if len(names) != 2 or names[0] == names[1]:
            flag = flags[not choices.lat_lon]
            raise InputError(f"{flag} takes two columns with a comma between, not {given!r}")
        return names, bool(choices.lat_lon)
    if choices.like and all(map(layout.has, choices.like.axes)):
        return [layout.names[layout.find(name)] for name in choices.like.axes], choices.like.degrees
    axes, degrees = named_axes(layout.names, spherical=True)
    for pair in _PLANE_AXES:
        if not axes and all(map(layout.has, pair)):
            axes = [layout.names[layout.find(name)] for name in pair]
    if not axes:
        raise InputError(
            f"which of {some(layout.names, 12)} are the coordinates? Name them with "
            f"{flags[0]} LAT,LON if they are degrees, or else with {flags[1]} X,Y"
        )
    if not degrees and _look_like_degrees(layout, axes):
        x, y = axes[:2]
        raise InputError(
            f"{x!r} and {y!r} may be longitude and latitude. If so, pass {flags[0]} {y},{x}; "
            f"if they are on a plane, pass {flags[1]} {x},{y}"
        )
    return axes[:2], degrees


def _look_like_degrees(layout: Layout, axes: list[str]) -> bool:
    """Do the points lie within a few units of each other, far from 0, where degrees could?"""
    spans = []
    for name, limit in zip(axes, (180, 90), strict=False):
        cells = layout.columns[layout.find(name)].texts[:_SAMPLE_CELLS]
        try:
            values = [float(cell.replace(",", ".")) for cell in cells if cell]
        except ValueError:
            return False
        if not values or max(map(abs, values)) > limit or all(v.is_integer() for v in values):
            return False
        spans.append((max(values) - min(values), min(map(abs, values))))
    return any(3 * span < distance for span, distance in spans)


def _name(layout: Layout, free: list[int], prefix: str) -> str | None:
    """A column of distinct cells: one called a name, else the one of text, else one of codes."""
    names, columns = layout.names, layout.columns
    texts = [c for c in free if not _holds_numbers(layout, c) and not is_remarks(layout, c)]
    called = [c for c in free if _words(names[c]) & _NAMES]
    exactly = [c for c in called if names[c].lower() in _NAMES]
    codes = [c for c in free if _words(names[c]) & _CODES]
    first = [c for c in free if c == 0 and _holds_codes(layout, c)]
    if not (names[0] or called or _holds_numbers(layout, 0)) and _tells_rows_apart(layout, 0):
        return ""  # as pandas and R save an index
    for group in exactly, called, [c for c in texts if c not in codes], codes, first:
        fitting = [names[c] for c in group if _tells_rows_apart(layout, c)]
        if len(fitting) > 1 and group is not codes:
            raise InputError(
                f"{some(fitting)} could each name the rows; choose one, as in "
                f'{prefix}name "{fitting[0]}"'
            )
        if fitting:
            return fitting[0]
    if doubtful := called or texts:
        own = columns[doubtful[0]]
        row = int((own.empty | pd.Series(own.texts).duplicated().to_numpy()).argmax())
        fault = f"repeats {own.texts[row]!r}" if own.texts[row] else "is empty"
        raise InputError(
            f"the column {names[doubtful[0]]!r} cannot name the rows, since {layout.place(row)} "
            f"{fault}. Give each row a name of its own, or number them with {prefix}name {NONE}"
        )
    return None


def _weight(layout: Layout, free: list[int]) -> str | None:
    """The one column that is called a weight, or else the only one of numbers that may be one."""
    names = layout.names
    free = [
        c for c in free if not _words(names[c]) & (_CODES | _MEASURES) and names[c].lower() != "z"
    ]
    called = [
        names[c] for c in free if _words(names[c]) & _WEIGHTS and layout.columns[c].has_numbers
    ]
    if len(called) == 1:
        return called[0]
    if doubtful := called or [names[c] for c in free if _holds_numbers(layout, c)]:
        which = "is " + repr(doubtful[0]) if len(doubtful) == 1 else f"which of {some(doubtful)} is"
        raise InputError(
            f'{which} the weight of a client? Say so, as in --weight "{doubtful[0]}", or let '
            f"each count 1 with --weight {NONE}"
        )
    return None


def _words(name: str) -> set[str]:
    return {word.lower() for word in _WORD.findall(name)}


def _tells_rows_apart(layout: Layout, column: int) -> bool:
    return layout.columns[column].is_distinct and not layout.columns[column].empty.any()


def _holds_numbers(layout: Layout, column: int) -> bool:
    """Are most of its first cells numbers?"""
    if (own := layout.columns[column]).numbers is not None:
        return own.has_numbers
    cells = [text for text in own.texts[:_SAMPLE_CELLS] if text]
    return 2 * sum(is_number(text) or is_amount(text) for text in cells) > len(cells)


def _holds_codes(layout: Layout, column: int) -> bool:
    """Are these whole numbers, under a name that is no weight's?"""
    cells = layout.columns[column].texts[:_SAMPLE_CELLS]
    return all(map(str.isdecimal, cells)) and not _words(layout.names[column]) & _WEIGHTS
