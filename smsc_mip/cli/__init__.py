"""The `smsc` command. Each subcommand is the function of its name in the module of its name."""

import io
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from smsc_mip.cli.display import INTERRUPTED, say, show_warning
from smsc_mip.errors import SmscError
from smsc_mip.tools.diverting import warnings_to

__all__ = ["main"]

_COMMANDS = (
    "demo", "init", "solve", "frontier", "min-cover", "maximin", "alternatives", "by-k",
    "compare", "sweep", "check", "export", "bench", "paper",
)  # fmt: skip
_FAILED, _MISUSED = 1, 2


def main(args: Sequence[str] | None = None) -> int:
    """Run a command line and return its exit code."""
    words = list(sys.argv[1:] if args is None else args) or ["--help"]
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a legacy code page has no β
    try:
        command = typer.main.get_command(_app(words[0]))
        with warnings_to(show_warning):
            return int(command.main(words, prog_name="smsc", standalone_mode=False) or 0)
    except SmscError as error:
        return _fail(str(error), _FAILED)
    except MemoryError:
        return _fail("there is not enough memory for this problem", _FAILED)
    except typer.TyperException as error:
        return _fail(error.format_message(), _MISUSED)
    except (KeyboardInterrupt, typer.Abort):
        return INTERRUPTED


def _app(first_word: str) -> typer.Typer:
    """Only the command that was asked for is imported; all are, for help or a misspelt name."""
    app = typer.Typer(add_completion=False, rich_markup_mode=None)
    app.callback(context_settings={"help_option_names": ["-h", "--help"]})(_smsc)
    for name in [first_word] if first_word in _COMMANDS else _COMMANDS:
        module = name.replace("-", "_")
        run = getattr(import_module(f"{__name__}.{module}"), module)
        # Help that is given as short is wrapped in the list of commands, and not cut off.
        app.command(name, short_help=run.__doc__.partition("\n")[0])(run)
    return app


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        say(f"smsc-mip {version('smsc-mip')}")
        raise typer.Exit


def _smsc(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Choose the best k items, and prove how good the choice is.

    It maximises a submodular function f, while a second one, g, keeps a share of its own best.
    Start with "smsc demo". "smsc COMMAND --help" explains a command.
    """


def _fail(message: str, code: int) -> int:
    say(f"error: {' '.join(message.splitlines())}", err=True)
    return code
