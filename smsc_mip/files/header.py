"""Which of a table's first rows is the header, and whether a row of units follows it."""

import re
from collections.abc import Sequence

import numpy as np

from smsc_mip.files.numerals import Texts, is_amount, is_number

_MOST_TITLES = 20
_SAMPLE_ROWS = 20  # the rows that show whether a column holds numbers or text
_NO_VALUE = re.compile(r"[-–—]*|units?", re.IGNORECASE)
_UNIT = re.compile(
    r"\[.*\]|\(.*\)|[kcm]?m|mi|ft|k?g|k?Wh?|s|min|h|°[CF]?|deg(rees)?|[%$€£]|EUR|USD"
)


def header_row(cells: Texts, wanted: Sequence[str] | None) -> int:
    """The first row that names all the wanted columns, or else the first below any titles.

    A title is a lone cell, short of the table's last column, or a row with gaps above a full row
    of names.
    """
    for place, row in enumerate(cells[:_MOST_TITLES] if wanted else ()):
        if {name.lower() for name in wanted or ()} <= {cell.lower() for cell in row}:
            return place
    filled = cells != ""
    last = np.flatnonzero(filled.any(axis=0))[-1]
    top = int(np.argmin((filled.sum(axis=1) == 1) & ~filled[:, last]))
    for place in range(top, min(len(cells) - 1, _MOST_TITLES)):
        used = np.flatnonzero(filled[place:].any(axis=0))
        if filled[place, used[1:]].all():
            names, below = cells[place, used], cells[place + 1, used]
            worded = len(set(names)) == len(names) and not any(map(is_number, names))
            return place if worded and any(map(is_number, below)) else top
    return top


def starts_with_units(body: Texts) -> bool:
    """Is the first row no record: has it words where numbers belong, and no label of its own?"""
    if len(body) < 2 or any(map(_is_figure, body[0])):
        return False
    first, rest = body[0], body[1 : _SAMPLE_ROWS + 1]
    numeric = np.array([all(map(_is_figure, cells)) for cells in rest.T])
    if not any(first[numeric]):
        return False
    labelling = ~numeric & (rest != "").any(axis=0)
    labelling[0] |= counts_up(rest[:, 0])
    if not labelling.any():
        return all(_UNIT.fullmatch(cell) for cell in first if cell)
    return all(
        _NO_VALUE.fullmatch(cell) or cell[0] + cell[-1] in ("[]", "()") for cell in first[labelling]
    )


def counts_up(texts: Texts) -> bool:
    """Are these three or more whole numbers in a row, such as 0, 1, 2 or 1.0, 2.0, 3.0?"""
    if len(texts) < 3 or not re.fullmatch(r"(\d{1,15}(\.0+)?\n)+", "\n".join([*texts, ""])):
        return False
    return bool((np.diff(texts.astype(float)) == 1).all())


def _is_figure(text: str) -> bool:
    return is_number(text) or is_amount(text)
