"""Text for a standard output that lacks some characters, such as a Windows pipe in cp1252."""

import sys

_IN_ASCII = str.maketrans(
    {"α": "alpha", "β": "beta", "ε": "eps", "≥": ">=", "≤": "<=", "·": "*", "×": "*", "−": "-"}
    | {"–": "-", "…": "...", "∞": "inf", "≈": "~"}
)


def escaped(text: str) -> str:
    """Users' text, with an escape for each character that standard output cannot show."""
    encoding = getattr(sys.stdout, "encoding", None)
    if not isinstance(encoding, str):
        return text
    return text.encode(encoding, "backslashreplace").decode(encoding)


def readable(text: str) -> str:
    """Our own text, with its symbols spelt in ASCII unless standard output can show them all."""
    return text if escaped(text) == text else escaped(text.translate(_IN_ASCII))


def printable(line: str) -> str:
    """A line in which nothing is taken for a terminal code."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in line)
