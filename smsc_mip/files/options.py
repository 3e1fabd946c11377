"""The keys that say how to read a table, where the file itself cannot."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, Literal, Self

from smsc_mip.arguments import whole
from smsc_mip.errors import InputError, unknown_name
from smsc_mip.files.text import tidy

#: What a table is read for: cells that may hold spaces, numbers, or pairs of nodes.
Content = Literal["words", "numbers", "edges"]

_CHOICES = {
    "decimal": (".", ","),
    "empty": ("zero", "cannot_serve", "interpolate"),
    "totals": ("drop", "keep"),
}


@dataclass(frozen=True, kw_only=True)
class TableOptions:
    """None means: go by the file, and stop if it can be read in two ways."""

    encoding: str | None = None
    separator: str | None = None
    sheet: str | None = None
    skip: Sequence[int] = ()  # numbers of lines to ignore; a single n means the first n
    header: bool | None = None  # does the first row name the columns?
    index: bool | str | None = None  # the column of row labels: the first, none, or this one
    columns: Sequence[str] | None = None  # the only columns to read
    drop: Sequence[str] = ()  # columns to ignore
    totals: str | None = None
    decimal: str | None = None
    text: bool = False  # are the cells categories exactly as typed, even 1 and 1.0, or a and A?
    missing: Sequence[str] = ()  # texts that count as empty cells
    empty: str | None = None  # what an empty cell means
    transpose: bool = False

    @classmethod
    def checked(cls, given: Mapping[str, Any]) -> Self:
        valid = [entry.name for entry in fields(cls)]
        for key in given:
            if key not in valid:
                raise unknown_name("key", key, valid)
        return cls(**{key: _check(key, value) for key, value in given.items() if value is not None})


def _check(key: str, value: Any) -> Any:
    match key, value:
        case "header" | "index" | "text" | "transpose", bool():
            return value
        case "header" | "text" | "transpose", _:
            raise InputError(f"{key} must be true or false, not {value!r}")
        case "skip", list() | tuple():
            return tuple(whole(line, "a line in skip", 1) for line in value)
        case "skip", _:
            return range(1, whole(value, "skip") + 1)
        case "columns" | "drop" | "missing", _:
            listed = value if isinstance(value, list | tuple) else [value]
            return tuple(_name(key, entry) for entry in listed)
        case "separator", _:
            if not isinstance(value, str) or len(value) != 1 or value in '"\r\n\0':
                raise InputError(f'separator must be one character, such as ";", not {value!r}')
            return value
    if key in _CHOICES and value not in _CHOICES[key]:
        raise unknown_name(f"value of {key}", value, _CHOICES[key])
    return _name(key, value)


def _name(key: str, value: Any) -> str:
    if type(value) not in (str, int):
        raise InputError(f"{key} takes text, not {value!r}")
    return tidy(str(value))
