"""Numbers as people write them: 1234.5, 1,234.5, 1.234,5 or 1 234,5."""

import math
import re
from contextlib import suppress
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from smsc_mip.arrays import Floats
from smsc_mip.errors import InputError

Texts: TypeAlias = NDArray[np.object_]

_SPACES = " \u00a0\u2009\u202f'\u2019"  # and apostrophes, which group thousands in Switzerland
_WORDS = {"true": 1.0, "false": 0.0, "inf": math.inf, "infinity": math.inf, "∞": math.inf}


class _Convention:
    def __init__(self, decimal: str, thousands: str) -> None:
        whole = rf"\d+|[1-9]\d{{0,2}}(?:[{thousands}{_SPACES}]\d{{3}})+"
        digits = rf"(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+"
        self.pattern = re.compile(rf"[-+−]?(?:{digits})(?:[eE][-+]?\d+)?")
        self.plain = str.maketrans(f"{decimal}−", ".-", thousands + _SPACES)

    def __call__(self, text: str) -> float:
        if self.pattern.fullmatch(text):
            return float(text.translate(self.plain))
        return _WORDS.get(text.lower(), math.nan)


_CONVENTIONS = {".": _Convention(".", ","), ",": _Convention(",", ".")}


def is_number(text: str) -> bool:
    return any(convention.pattern.fullmatch(text) for convention in _CONVENTIONS.values())


def to_numbers(cells: Texts, decimal: str | None, separator: str | None) -> Floats:
    """The cells' values, with NaN for all that is no number.

    Unless `decimal` is given, it is the mark that fits more cells. A point is taken on trust,
    except between semicolons, where 1.234 is as likely to be a thousand and more.
    """
    if decimal or not (separator == ";" or re.search(r",\d", "\n".join(cells.ravel().tolist()))):
        return _parse(cells, decimal or ".")
    by_point, by_comma = _parse(cells, "."), _parse(cells, ",")
    lead = np.isnan(by_comma).sum() - np.isnan(by_point).sum()
    # A workbook's true numbers, which are shown with a point, say nothing of those stored as text.
    if lead and (separator or not any("." in cell for cell in cells.ravel().tolist())):
        return by_point if lead > 0 else by_comma
    disputed = cells[~np.isclose(by_point, by_comma, rtol=0, atol=0, equal_nan=True)]
    if disputed.size:
        example = max(disputed, key=lambda cell: "," in cell)
        raise InputError(
            f"the decimal mark is in doubt, as in {example!r}; "
            'say which it is with decimal = "." or decimal = ","'
        )
    return by_point


def _parse(cells: Texts, decimal: str) -> Floats:
    texts: list[str] = cells.ravel().tolist()
    if decimal == "." and "_" not in "".join(texts):  # float() would take 1_0 for 10
        with suppress(ValueError):
            return np.where(cells == "", "nan", cells).astype(float)
    known = {text: _CONVENTIONS[decimal](text) for text in set(texts)}
    return np.array([known[text] for text in texts], dtype=float).reshape(cells.shape)
