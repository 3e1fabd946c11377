"""Lines and tables for a terminal or a notebook. Nothing is cut off, and no number is broken."""

import re
import shutil
from collections.abc import Iterable, Sequence
from html import escape

import pandas as pd

from smsc_mip.results.printing import escaped, printable

WIDTH = 80
_NAME_WIDTH = 11  # "guarantee" and its gap
_GAP = "  "
_INDENT = "    "
_LEAST_TEXT_WIDTH = 24  # a narrower column of text goes under its row instead
_LEFT = ' style="text-align: left"'


def wrapped(text: str, width: int = WIDTH) -> list[str]:
    """Break a line at spaces, but not inside a quoted label. A longer word stays whole."""
    lines = [""]
    for word in re.findall(r"""\s*(?:'[^']*'\S*|"[^"]*"\S*|\S+)""", text):
        for part in [word] if _width(word) <= width else re.findall(r"\s*\S+", word):
            if lines[-1] and _width(lines[-1] + part) > width:
                lines.append(part.lstrip())
            else:
                lines[-1] += part
    return lines


def paragraphs_text(paragraphs: Iterable[str]) -> str:
    return "\n".join(line for paragraph in paragraphs for line in wrapped(paragraph))


def paragraphs_html(paragraphs: Iterable[str]) -> str:
    return "".join(f"<p>{escape(paragraph)}</p>" for paragraph in paragraphs)


def lines_text(lines: Iterable[tuple[str, str]]) -> str:
    """Named lines, with their texts aligned."""
    return "\n".join(
        f"{'' if place else name:<{_NAME_WIDTH - 1}} {line}"
        for name, text in lines
        for place, line in enumerate(wrapped(text, WIDTH - _NAME_WIDTH))
    )


def lines_html(lines: Iterable[tuple[str, str]]) -> str:
    return _table(f"<th{_LEFT}>{name}</th><td{_LEFT}>{escape(text)}</td>" for name, text in lines)


def frame_html(frame: pd.DataFrame) -> str:
    styles = ["" if numeric else _LEFT for numeric in _numeric(frame)]

    def row(tag: str, cells: Iterable[object]) -> str:
        pairs = zip(styles, cells, strict=True)
        return "".join(f"<{tag}{style}>{escape(cell_text(cell))}</{tag}>" for style, cell in pairs)

    body = (row("td", cells) for cells in frame.itertuples(index=False))
    return _table([row("th", frame.columns), *body])


def frame_text(frame: pd.DataFrame) -> str:
    """A table without its index, as wide as the terminal at most.

    A last column of text is wrapped, or goes under its row. If the other columns are still too
    wide they are split into several tables, each of which repeats the first.
    """
    width, numeric = shutil.get_terminal_size((WIDTH, 0)).columns, _numeric(frame)
    columns = [[escaped(cell_text(cell)) for cell in (name, *own)] for name, own in frame.items()]
    text = columns.pop() if len(columns) > 1 and not numeric[-1] else None
    tables: list[list[str]] = []
    first, *rest = map(_padded, columns, numeric)
    rows = first
    for column in rest:
        if rows is not first and _width(rows[0] + _GAP + column[0]) > width:
            tables.append(rows)
            rows = first
        rows = [row + _GAP + cell for row, cell in zip(rows, column, strict=True)]
    tables.append(rows if text is None else _with_text(rows, text, width))
    return "\n\n".join("\n".join(row.rstrip() for row in table) for table in tables)


def cell_text(value: object) -> str:
    if isinstance(value, tuple | list):
        return ", ".join(repr(part) if "," in str(part) else cell_text(part) for part in value)
    if value is None or value is pd.NA or value != value:
        return ""
    if isinstance(value, float):
        return f"{value:.0f}" if 1e7 <= abs(value) < 1e12 else f"{value:.7g}"
    return printable(str(value))


def _with_text(rows: list[str], texts: list[str], width: int) -> list[str]:
    used = _width(rows[0] + _GAP)
    beside = width - used >= min(_LEAST_TEXT_WIDTH, max(map(_width, texts)))
    lines = []
    for row, text in zip(rows, texts, strict=True):
        if beside:
            first, *rest = wrapped(text, width - used)
            lines += [row + _GAP + first, *(" " * used + line for line in rest)]
        else:
            below = wrapped(text, width - len(_INDENT))
            lines += [row, *(_INDENT + line for line in below if line)]
    return lines


def _padded(cells: Sequence[str], to_right: bool) -> list[str]:
    widths = list(map(_width, cells))
    widest = max(widths)
    spaces = (" " * (widest - width) for width in widths)
    return [pad + cell if to_right else cell + pad for cell, pad in zip(cells, spaces, strict=True)]


def _numeric(frame: pd.DataFrame) -> list[bool]:
    return [
        pd.api.types.is_numeric_dtype(column)
        or all(isinstance(cell, str) and re.match(r"\d[\d.,e+-]*%?$|-?$", cell) for cell in column)
        for _, column in frame.items()
    ]


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def _table(rows: Iterable[str]) -> str:
    """The classes keep a notebook from typesetting labels with dollar signs as mathematics."""
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    return f'<table class="tex2jax_ignore mathjax_ignore">{body}</table>'
