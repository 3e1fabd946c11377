"""Names for a model file: like Pyomo's, such as f.benefit(Old_Town), but safe in any reader."""

import re
import unicodedata
from collections.abc import Hashable, Iterable
from typing import Any

_LABEL = 24  # characters; CBC takes names of up to 100, and a name may hold two labels
_NAME = 90
_UNSAFE = re.compile(r"[^A-Za-z0-9_.]+")


class FileNames:
    """Gives each label one spelling of its own, so that it reads the same in every name."""

    def __init__(self, items: Iterable[Hashable]) -> None:
        self._spellings: dict[Hashable, str] = {}
        self._words, self._names = _Distinct(), _Distinct()
        self._stems: dict[int, str] = {}
        # A label that is safe as it stands keeps its spelling.
        for label in sorted(items, key=lambda label: _plain(label) != str(label)):
            self._spelling(label)

    def of(self, data: Any) -> str:
        """The name of one variable or constraint. Ask only once for each."""
        stem, index = self.stem(data.parent_component()), data.index()
        if index is None:
            return self._names.claim(stem)
        parts = index if isinstance(index, tuple) and index not in self._spellings else [index]
        return self._indexed(stem, ",".join(map(self._spelling, parts)))

    def numbered(self, component: Any, number: int) -> str:
        """The name of a row that is to join a list of constraints."""
        return self._indexed(self.stem(component), str(number))

    def _indexed(self, stem: str, index: str) -> str:
        return self._names.claim(f"{stem}({index}"[:_NAME], ")")

    def stem(self, component: Any) -> str:
        if id(component) not in self._stems:
            name = component.name.replace("[", "").replace("]", "")  # f[0].value is f0.value
            self._stems[id(component)] = _UNSAFE.sub("_", name)[:_NAME]
        return self._stems[id(component)]

    def _spelling(self, label: Hashable) -> str:
        if label not in self._spellings:
            self._spellings[label] = self._words.claim(_plain(label))
        return self._spellings[label]


class _Distinct:
    def __init__(self) -> None:
        self._counts: dict[str, int] = {}

    def claim(self, text: str, end: str = "") -> str:
        """The text itself, or with a number if it has been claimed before."""
        name = text + end
        while name in self._counts:
            self._counts[text + end] += 1
            name = f"{text}_{self._counts[text + end]}{end}"
        self._counts[name] = 1
        return name


def _plain(label: Hashable) -> str:
    """A label in ASCII. Accents go, and a letter of another script becomes its code, as u6771."""
    if isinstance(label, tuple):
        return ",".join(map(_plain, label))[:_LABEL] or "_"
    letters = (c for c in unicodedata.normalize("NFKD", str(label)) if not unicodedata.combining(c))
    text = "".join(f"u{ord(c):04x}" if c.isalnum() and not c.isascii() else c for c in letters)
    return _UNSAFE.sub("_", text)[:_LABEL].rstrip("_") or "_"
