"""Writing files whole or not at all, with users' text kept as text."""

import csv
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd

from smsc_mip.errors import InputError

StrPath = str | os.PathLike[str]
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def user_path(path: StrPath) -> Path:
    """A path as the user means it, with ~ expanded."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"a path was expected, not {type(path).__name__}")
    return Path(os.path.expanduser(path))  # noqa: PTH111 - pathlib raises on an unknown ~name


@contextmanager
def replacing(path: StrPath) -> Iterator[Path]:
    """A scratch path with the same suffix, which replaces `path` if the block succeeds."""
    target = user_path(path)
    scratch = target.parent / f".{target.stem}.{secrets.token_hex(4)}{target.suffix}"
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {target}: {error.strerror or error}") from error


def write_text(path: StrPath, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8")


def write_csv(path: StrPath, frame: pd.DataFrame) -> None:
    """Write a table with its text quoted, and an apostrophe before what could run as a formula."""
    inert = frame.astype(object).map(_inert).rename(columns=_inert)
    with replacing(path) as scratch:
        inert.to_csv(scratch, index=False, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")


def _inert(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell
