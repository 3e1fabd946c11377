"""What commands print. Users' text is never taken for markup or for terminal codes."""

import ctypes
import json
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout, suppress
from pathlib import Path
from typing import Any

import pandas as pd
import typer
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from smsc_mip.cli.saving import save_result
from smsc_mip.results import Frontier, Status
from smsc_mip.results.base import Selection, Series
from smsc_mip.results.frontier import UNPROVEN

INTERRUPTED = 130
_UNFOLDED = 10_000  # the width of a line that goes to a file or a pipe


def say(text: str, *, err: bool = False) -> None:
    """Print lines as they are, unwrapped: to standard output or, with `err`, standard error."""
    typer.echo("\n".join(map(_printable, text.split("\n"))), err=err)


def show_frame(frame: pd.DataFrame, title: str | None = None) -> None:
    """Print a table without its index."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for name, dtype in frame.dtypes.items():
        numeric = pd.api.types.is_numeric_dtype(dtype)
        table.add_column(Text(_cell(name)), justify="right" if numeric else "left", overflow="fold")
    for row in frame.itertuples(index=False):
        table.add_row(*(Text(_cell(value)) for value in row))
    console = Console()
    if not console.is_terminal:
        console.width = _UNFOLDED
    if title:
        say(title)
    console.print(table)


def show_json(data: object) -> None:
    """Print JSON in ASCII, which no terminal, pipe or code page can garble."""
    typer.echo(json.dumps(data, indent=2, allow_nan=False))


@contextmanager
def prints_aside() -> Iterator[None]:
    """Send what the user's own code or a solver prints to standard error, away from the result."""
    with ExitStack() as undo:
        _flush()
        with suppress(OSError):  # a closed stream cannot be spoilt
            saved = os.dup(1)
            undo.callback(os.close, saved)
            os.dup2(2, 1)
            undo.callback(os.dup2, saved, 1)
        undo.callback(_flush)
        with redirect_stdout(sys.stderr):
            yield


def show_warning(message: str) -> None:
    say(f"warning: {' '.join(message.splitlines())}", err=True)


def report(result: Selection | Series[Any], as_json: bool, out: Path | None) -> None:
    """Print a result and then save it, so that a path that cannot be written loses nothing."""
    if as_json:
        show_json(result.to_dict())
    elif isinstance(result, Series) and len(result):
        frame = result.to_frame().assign(gap=[f"{point.gap:.2%}" for point in result])
        show_frame(frame, title=result.summary().partition("\n")[0])
        if isinstance(result, Frontier) and result.unproven:
            gaps = [f"{point.gap:.2%}" for point in result.unproven]
            show_frame(result.unproven_frame().assign(gap=gaps), title=f"\n{UNPROVEN}")
    else:
        say(result.summary())
    save_result(result, out)


def exit_if_interrupted(status: Status) -> None:
    if status is Status.INTERRUPTED:
        raise typer.Exit(INTERRUPTED)


def _flush() -> None:
    """Empty Python's buffer for standard output, and the C library's, which solvers use."""
    with suppress(AttributeError, OSError, ValueError):
        sys.stdout.flush()
    with suppress(AttributeError, OSError):
        ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None).fflush(None)


def _cell(value: object) -> str:
    if isinstance(value, tuple | list):
        return ", ".join(repr(part) if "," in str(part) else _cell(part) for part in value)
    if value is None or value is pd.NA or value != value:
        return ""
    return f"{value:.7g}" if isinstance(value, float) else _printable(str(value))


def _printable(line: str) -> str:
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in line)
