"""Whether 1.234 and 1,234 are about one or about a thousand."""

import re
from collections.abc import Iterable

import numpy as np

from smsc_mip.arrays import Floats
from smsc_mip.errors import InputError
from smsc_mip.files.numerals import Stored, Texts, marks_shown, parse
from smsc_mip.files.text import warn_of_file

_ADVICE = 'say which it is with decimal = "." or decimal = ","'
_POINT_IN_DOUBT = re.compile(r"(?<![\d.])[1-9]\d{0,2}\.\d{3}(?!\d)")
_POINT_FOR_CERTAIN = re.compile(r"\.(?:\d{1,2}|\d{4,})(?![\d.])|(?<![\d.])0\.")


def to_numbers(cells: Texts, others: Iterable[Texts], separator: str | None) -> Floats:
    """The cells' values, with NaN for all that is no number.

    The decimal mark is the one that fits more cells or else the one that the `others`, the table's
    remaining columns, show. Failing both, a point is taken on trust unless it stands between
    semicolons or is a spreadsheet's text, where 1.234 is as likely to be a thousand and more.
    """
    by_point = parse(cells, ".")
    written = "\n".join(cell for cell in cells.ravel().tolist() if type(cell) is not Stored)
    commas = re.search(r",\d", written) is not None
    if not commas and (_POINT_FOR_CERTAIN.search(written) or not _POINT_IN_DOUBT.search(written)):
        return by_point
    by_comma = parse(cells, ",")
    if lead := np.isnan(by_comma).sum() - np.isnan(by_point).sum():
        return by_point if lead > 0 else by_comma
    disputed = cells[~np.isclose(by_point, by_comma, rtol=0, atol=0, equal_nan=True)]
    if not disputed.size:
        return by_point
    example = max(disputed, key=lambda cell: "," in cell)
    shown = marks_shown(others)
    if not commas and (separator not in (";", None) or _stores_fractions(cells)):
        if "," in shown or not (separator or shown):
            warn_of_file(
                f"{example!r} is read with a decimal point, though the rest of the table suggests "
                f"that the point may group thousands; {_ADVICE}"
            )
        return by_point
    if len(shown) != 1:
        raise InputError(f"the decimal mark is in doubt, as in {example!r}; {_ADVICE}")
    return by_point if shown == {"."} else by_comma


def _stores_fractions(cells: Texts) -> bool:
    return any(type(cell) is Stored and "." in cell for cell in cells.ravel().tolist())
