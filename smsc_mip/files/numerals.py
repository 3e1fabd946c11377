"""Numbers as people write them: 1234.5, 1,234.5, 1.234,5, 1 234,5 or $1,234.50."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from smsc_mip.arrays import Floats

Texts: TypeAlias = NDArray[np.object_]

MARKS = ".,"
_SPACES = " \u00a0\u2009\u202f'\u2019"  # and apostrophes, which group thousands in Switzerland
_INFINITIES = [sign + word for sign in ("", "+", "-") for word in ("inf", "infinity")]
_WORDS = {"true": 1.0, "false": 0.0, "∞": math.inf} | {word: float(word) for word in _INFINITIES}
_CURRENCY = re.compile(r"[$€£¥₹₩]")
_AMOUNT = re.compile(rf"{_CURRENCY.pattern}\s*(.+)|(.+?)\s*{_CURRENCY.pattern}")


class Stored(str):
    """The text of a number that the file stores as a number, so its decimal mark is a point."""

    @staticmethod
    def of(value: float) -> "Stored":
        whole = not isinstance(value, float) or (value.is_integer() and abs(value) < 1e16)
        return Stored(int(value) if whole else float(value))


class _Convention:
    def __init__(self, decimal: str, thousands: str) -> None:
        whole = rf"\d+|[1-9]\d{{0,2}}(?:[{thousands}{_SPACES}]\d{{3}})+"
        digits = rf"(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+"
        self.pattern = re.compile(rf"[-+−]?(?:{digits})(?:[eE][-+]?\d+)?")
        self.plain = str.maketrans(f"{decimal}−", ".-", thousands + _SPACES)

    def __call__(self, text: str) -> float:
        if not text.isascii():
            text = text.translate(_FULL_WIDTH)
        if self.pattern.fullmatch(text):
            return float(text.translate(self.plain))
        return _WORDS.get(text.lower(), math.nan)


_FULL_WIDTH = {code: unicodedata.normalize("NFKC", chr(code)) for code in range(0xFF0B, 0xFF1A)}
_CONVENTIONS = {".": _Convention(".", ","), ",": _Convention(",", ".")}
_NUMBER = re.compile("|".join(convention.pattern.pattern for convention in _CONVENTIONS.values()))


def as_texts(texts: Sequence[str]) -> Texts:
    return np.fromiter(texts, dtype=object, count=len(texts))


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def is_amount(text: str) -> bool:
    """Is this a number with a currency sign?"""
    return text != (bare := _without_currency(text)) and is_number(bare)


def parse(cells: Texts, decimal: str) -> Floats:
    """The cells' values by this decimal mark, with NaN for all that is no number.

    A currency sign is ignored, provided that the cells have no second one.
    """
    texts: list[str] = cells.ravel().tolist()
    joined = "".join(texts)
    if decimal == "." and "_" not in joined:  # float() would take 1_0 for 10
        with suppress(ValueError):
            return np.where(cells == "", "nan", cells).astype(float)
    bare = _without_currency if len(set(_CURRENCY.findall(joined))) == 1 else str
    known = {text: _CONVENTIONS[decimal](bare(text)) for text in set(texts)}
    values = [float(text) if type(text) is Stored else known[text] for text in texts]
    return np.array(values, dtype=float).reshape(cells.shape)


def marks_shown(columns: Iterable[Texts]) -> set[str]:
    """Each decimal mark that is the only one to make numbers of some whole column."""
    shown = set()
    for texts in columns:
        fitting = [mark for mark in MARKS if _fits(texts, mark)]
        if len(fitting) == 1:
            shown.add(fitting[0])
    return shown


def _fits(texts: Texts, mark: str) -> bool:
    written = (_without_currency(text) for text in texts if text and type(text) is not Stored)
    return not any(map(math.isnan, map(_CONVENTIONS[mark], written)))


def _without_currency(text: str) -> str:
    amount = _AMOUNT.fullmatch(text)
    return amount[1] or amount[2] if amount else text
