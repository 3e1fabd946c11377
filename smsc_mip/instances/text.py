"""The lines of benchmark files whose fields are set apart by spaces."""

import math
from pathlib import Path

from smsc_mip.errors import InputError
from smsc_mip.limits import MAX_FILE_BYTES
from smsc_mip.output import StrPath

Line = tuple[int, list[str]]


def numbered_words(path: StrPath) -> list[Line]:
    """The number and the words of each line that has any."""
    try:
        if Path(path).stat().st_size > MAX_FILE_BYTES:
            raise InputError(f"{path} is over the limit of {MAX_FILE_BYTES:,} bytes")
        text = Path(path).read_text(encoding="utf-8-sig", errors="replace")
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    if not text.strip():
        raise InputError(f"{path} is empty")
    lines = enumerate(map(str.split, text.splitlines()), start=1)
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
