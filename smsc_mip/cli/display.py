"""What commands print. Users' text is never taken for markup or for terminal codes."""

import ctypes
import json
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout, suppress
from pathlib import Path

import pandas as pd
import typer

from smsc_mip.cli.saving import save_result
from smsc_mip.results import Status
from smsc_mip.results.encoding import Document
from smsc_mip.results.layout import frame_text, paragraphs_text
from smsc_mip.results.printing import printable

INTERRUPTED = 130


def say(text: str, *, err: bool = False) -> None:
    """Print lines as they are, unwrapped: to standard output or, with `err`, standard error."""
    typer.echo("\n".join(map(printable, text.split("\n"))), err=err)


def show_frame(frame: pd.DataFrame, title: str | None = None) -> None:
    """Print a table without its index."""
    if title:
        say(paragraphs_text(title.split("\n")))
    say(frame_text(frame))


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


def report(result: Document, as_json: bool, out: Path | None) -> None:
    """Print a result and then save it, so that a path that cannot be written loses nothing."""
    if as_json:
        show_json(result.to_dict())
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
