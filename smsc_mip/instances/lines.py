"""The lines of benchmark files whose fields are set apart by spaces."""

import math
from pathlib import Path

from smsc_mip.errors import InputError
from smsc_mip.files.text import read_text, reading
from smsc_mip.output import StrPath

Line = tuple[int, list[str]]


def numbered_words(path: StrPath) -> list[Line]:
    """The number and the words of each line that has any."""
    with reading(Path(path)):
        text = read_text(Path(path))
    if not text.strip():
        raise InputError(f"{path} is empty")
    lines = enumerate(map(str.split, text.split("\n")), start=1)
    return [(place, words) for place, words in lines if words]


def finite_numbers(line: Line, layout: str, path: StrPath) -> list[float]:
    """A line's numbers: one for each word of `layout`."""
    place, words = line
    try:
        numbers = [float(word) for word in words]
    except ValueError:
        numbers = []
    if len(numbers) != len(layout.split()) or not all(map(math.isfinite, numbers)):
        found = " ".join(words)[:60]
        raise InputError(f"{path}, line {place}: expected numbers for {layout!r}, not {found!r}")
    return numbers
