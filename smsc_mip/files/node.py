"""A value in a problem file that knows its key, so that every error can name it."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from smsc_mip.errors import InputError, unknown_name

T = TypeVar("T")
_KINDS = {bool: "true or false", str: "text in quotes", dict: "a table", list: "a list"}


class _KeyedError(InputError):
    """An error that already names its key."""


@dataclass(frozen=True)
class Node:
    value: Any
    key: str = ""

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Put this key before any error that does not yet have one."""
        try:
            yield
        except _KeyedError:
            raise
        except InputError as error:
            raise self.error(str(error)) from error

    def error(self, message: str) -> InputError:
        return _KeyedError(f"{self.key}: {message}" if self.key else message)

    def of(self, kind: type[T]) -> T:
        if not isinstance(self.value, kind):
            raise self.error(f"this must be {_KINDS[kind]}, not {self.value!r:.60}")
        return self.value

    def keyword(self) -> str:
        """One of the format's own words, such as a type, in any letter case or width."""
        return unicodedata.normalize("NFKC", self.of(str)).strip().lower()

    def __contains__(self, name: str) -> bool:
        return name in self.of(dict)

    def __getitem__(self, name: str) -> Node:
        if name not in self:
            raise self.error(f"the key {name!r} is missing")
        return Node(self.value[name], f"{self.key}.{name}" if self.key else name)

    def read(self, name: str, reader: Callable[[Node], T]) -> T | None:
        """What the reader makes of an optional key."""
        if name not in self:
            return None
        with self[name].blamed():
            return reader(self[name])

    def each(self) -> list[Node]:
        """The entries of a list, counted from 1 in errors. Anything else stands for itself."""
        if not isinstance(self.value, list):
            return [self]
        return [Node(entry, f"{self.key}[{n}]") for n, entry in enumerate(self.value, 1)]

    def allow(self, names: Collection[str]) -> None:
        for name in self.of(dict):
            if name not in names:
                raise self.error(str(unknown_name("key", name, names)))
