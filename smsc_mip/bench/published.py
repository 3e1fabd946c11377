"""The published values that lie beside an instance's file."""

import csv
import io
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from smsc_mip.bench.formats import COVARIANCE, PMEDIAN, Format
from smsc_mip.errors import InputError
from smsc_mip.files.text import read_text, reading
from smsc_mip.instances.covariance import load_covariance
from smsc_mip.instances.orlib import read_optima


@dataclass(frozen=True)
class Published:
    """The best value or cost that is known, and the settings of the instance that it is for."""

    value: float
    proven: bool = True
    seconds: float | None = None
    settings: dict[str, float] = field(default_factory=dict)


def published_for(path: Path, kind: Format, keys: Sequence[str]) -> list[Published]:
    """What the table beside a file says of it. `keys` are the settings that a row must give."""
    if kind.table is None or not (table := path.with_name(kind.table)).is_file():
        return []
    if kind is PMEDIAN:
        optimum = read_optima(table).get(path.stem)
        return [] if optimum is None else [Published(optimum)]
    size, log_noise = None, 0.0
    if kind is COVARIANCE:  # its table goes by the matrix's size, and gives log det C[S, S]
        f, log_noise = load_covariance(path)
        size = len(f.items)
    with reading(table):
        rows = [
            row
            for row in _rows(table)
            if row.get("instance", path.stem) == path.stem
            and (size is None or _number(row, "n") == size)
        ]
        return [_published(row, kind, keys, log_noise) for row in rows]


def _published(
    row: dict[str, str], kind: Format, keys: Sequence[str], log_noise: float
) -> Published:
    settings = {key: _number(row, kind.columns.get(key, key)) for key in keys}
    value = _number(row, kind.columns.get("value", "value")) - settings.get("k", 0) * log_noise
    proven = "proven" not in row or row["proven"].lower() in ("1", "1.0", "true", "yes")
    try:
        seconds = _number(row, "published_seconds")
    except InputError:  # such as TL, for a run that reached its time limit
        seconds = None
    return Published(value, proven, seconds, settings)


def _rows(table: Path) -> list[dict[str, str]]:
    text = read_text(table).strip()
    mark = max(",;\t", key=text.partition("\n")[0].count)
    try:
        header, *rows = list(csv.reader(io.StringIO(text), delimiter=mark)) or [[]]
    except csv.Error as error:
        raise InputError(f"this is not a table ({error})") from error
    names = [name.strip().lower() for name in header]
    cells = ([cell.strip() for cell in row] for row in rows)
    return [dict(zip(names, row, strict=False)) for row in cells if any(row)]


def _number(row: dict[str, str], column: str) -> float:
    if column not in row:
        raise InputError(f"the column {column!r} is missing")
    try:
        number = float(row[column])
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"the column {column!r} has {row[column]!r}, which is not a number")
    return int(number) if number.is_integer() else number
