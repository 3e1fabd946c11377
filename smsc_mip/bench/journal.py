"""The file of finished runs, a line of JSON each, from which a benchmark resumes."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from smsc_mip.errors import InputError
from smsc_mip.results.encoding import encode

FORMAT = 1
Row = dict[str, Any]
_OPENING = b'{"format": '  # how every line that `add` writes begins


class Journal:
    """`rows` holds the latest row for each run's key. The file is created if it is missing."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with self._opened() as file:
            file.seek(0)
            *lines, last = file.read().split(b"\n")
            torn = _decoded(last) is None and _OPENING.startswith(last[: len(_OPENING)])
            numbered = enumerate(lines if torn else [*lines, last], start=1)
            rows = [self._row(line, place) for place, line in numbered if line.strip()]
            if torn:  # by a power cut or a full disk
                file.truncate(file.tell() - len(last))
            else:
                file.write(b"\n")
        self.rows = {row["key"]: row for row in rows}

    def add(self, row: Row) -> None:
        row = {"format": FORMAT, **{name: encode(value) for name, value in row.items()}}
        with self._opened() as file:
            file.write(json.dumps(row, allow_nan=False).encode() + b"\n")
            file.flush()
            os.fsync(file.fileno())
        self.rows[row["key"]] = row

    @contextmanager
    def _opened(self) -> Iterator[BinaryIO]:
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with self.path.open("a+b") as file:
                yield file
        except OSError as error:
            raise InputError(f"cannot write {self.path}: {error.strerror}") from error

    def _row(self, line: bytes, place: int) -> Row:
        match row := _decoded(line):
            case {"format": found} if found != FORMAT:
                problem = f"has format {found!r}, but this version reads format {FORMAT}"
            case {"format": _, "key": str(), "status": str()}:
                return dict(row)
            case _:
                problem = "is not the row of a run"
        raise InputError(f"{self.path}, line {place}, {problem}; use another folder")


def _decoded(line: bytes) -> Any:
    try:
        return json.loads(line)
    except ValueError:
        return None
