"""The errors that this package raises, and its one warning."""

import os
import sys
import warnings
from collections.abc import Hashable, Iterable
from difflib import get_close_matches
from pathlib import Path


class SmscError(Exception):
    """Base class of every error raised on purpose."""


class InputError(SmscError, ValueError):
    """An argument, a table or a file cannot be used as given."""


class InputWarning(UserWarning):
    """Input that can be used as given, but is probably a slip."""


class NotSubmodularError(SmscError):
    """A function is not monotone or not submodular; `sets` holds the sets that prove it."""

    def __init__(self, message: str, sets: tuple[frozenset[Hashable], ...] = ()) -> None:
        super().__init__(message)
        self.sets = sets


class InfeasibleError(SmscError):
    """No selection meets the constraints."""


class SolverError(SmscError):
    """A solver is missing, failed, or contradicted what the objective itself says."""


def unknown_name(kind: str, name: object, valid: Iterable[str]) -> InputError:
    """The error for a misspelt name, with the nearest valid one."""
    names = sorted(valid)
    folded = {known.casefold(): known for known in names}
    nearest = get_close_matches(str(name).casefold(), folded, n=1, cutoff=0.3)
    hint = f"; did you mean {folded[nearest[0]]!r}?" if nearest else "."
    choices = f" Choose from: {', '.join(names)}." if 1 < len(names) <= 20 else ""
    return InputError(f"unknown {kind} {name!r}{hint}{choices}")


def warn(message: str) -> None:
    """Give an InputWarning, as from the nearest line of the caller's own code."""
    package, frame, level = str(Path(__file__).parent) + os.sep, sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)
