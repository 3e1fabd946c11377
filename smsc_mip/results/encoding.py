"""Results as strict JSON: no NaN or Infinity, and labels that come back as they went in."""

import json
import math
from abc import ABC, abstractmethod
from collections.abc import Hashable
from dataclasses import fields, is_dataclass
from datetime import date, datetime
from typing import Any, ClassVar

import pandas as pd

from smsc_mip.arguments import plain
from smsc_mip.errors import InputError
from smsc_mip.output import StrPath, check_json_name, user_path, write_text

FORMAT = 1


class Document(ABC):
    """A dataclass that prints as its summary, and can be saved as JSON."""

    #: Its name in saved files.
    kind: ClassVar[str]
    #: The properties that are saved beside the fields, for other programs to read.
    derived: ClassVar[tuple[str, ...]] = ()

    @abstractmethod
    def summary(self) -> str:
        """The content as text for people."""

    def __repr__(self) -> str:
        return self.summary()

    def to_dict(self) -> dict[str, Any]:
        """Return the result as data that is ready for JSON. A bound never proven is None there."""
        derived = {name: getattr(self, name) for name in self.derived}
        return {"format": FORMAT, "kind": self.kind, **encode_fields(self), **derived}

    def to_json(self) -> str:
        """Return the data of `to_dict()` as JSON text."""
        return self._dumps(self.to_dict(), indent=2)

    def save(self, path: StrPath) -> None:
        """Write the result as a JSON file, which `load_result` reads back.

        Args:
            path: The file to write. Any file of that name is replaced.

        Raises:
            InputError: The file cannot be written, or its name ends in .toml like a problem file's.
        """
        if user_path(path).suffix.lower() == ".toml":
            raise InputError(f"a result is JSON, and would overwrite or pass for a problem: {path}")
        check_json_name(path, "to_csv" if hasattr(self, "to_csv") else "pandas on its `selected`")
        write_text(path, self.to_json() + "\n")

    @staticmethod
    def _dumps(data: Any, indent: int | None = None) -> str:
        return json.dumps(data, indent=indent, ensure_ascii=False, allow_nan=False)


def encode_fields(record: Any) -> dict[str, Any]:
    """A dataclass's fields, of which `selected` holds labels."""
    data = {entry.name: getattr(record, entry.name) for entry in fields(record)}
    return {
        name: list(map(encode_label, value)) if name == "selected" else encode(value)
        for name, value in data.items()
    }


def encode(value: Any) -> Any:
    value = plain(value)
    if isinstance(value, Document):
        return value.to_dict()
    if is_dataclass(value):
        return encode_fields(value)
    if isinstance(value, pd.DataFrame):
        return {name: encode(value[name].tolist()) for name in value.columns}
    if isinstance(value, tuple | list):
        return [encode(entry) for entry in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return str(value) if isinstance(value, str) else value


def encode_label(label: Hashable) -> Any:
    """Text and numbers as they are, tuples as lists, dates tagged, and anything else as text."""
    if isinstance(label, tuple):
        return [encode_label(part) for part in label]
    if isinstance(label, date):
        return {"datetime" if isinstance(label, datetime) else "date": label.isoformat()}
    if isinstance(label, str | int) or (isinstance(label, float) and math.isfinite(label)):
        return label
    return str(label)


def decode_label(data: Any) -> Hashable:
    match data:
        case list():
            return tuple(map(decode_label, data))
        case {"datetime": str(text)}:
            return pd.Timestamp(text)
        case {"date": str(text)}:
            return date.fromisoformat(text)
        case str() | int() | float():
            return data
    raise ValueError(f"{data!r} is not a label")
