"""The errors that this package raises, and its one warning."""

import os
import sys
import warnings
from collections.abc import Hashable, Iterable
from difflib import get_close_matches
from pathlib import Path


class SmscError(Exception):
    """The base class of every error that this package raises on purpose.

    An exception from a function of your own is not wrapped in one. It comes through as it is.

    Examples:
        >>> try:
        ...     sm.maximize(sm.Modular([3, 5]), k=3)
        ... except sm.SmscError as error:
        ...     print(error)
        k = 3 is more than the 2 items
    """


class InputError(SmscError, ValueError):
    """An argument, a table or a file cannot be used as given. It is also a `ValueError`.

    Examples:
        >>> sm.maximize(sm.Modular([3, 5]), k=3)
        Traceback (most recent call last):
        smsc_mip.errors.InputError: k = 3 is more than the 2 items
    """


class InputWarning(UserWarning):
    """A warning of input that can be used as given, but is probably a slip.

    To make these warnings errors, call `warnings.simplefilter("error", sm.InputWarning)`.

    Examples:
        No client lies within this radius of the site.

        >>> import warnings
        >>> with warnings.catch_warnings(record=True, action="always") as caught:
        ...     f = sm.Coverage.from_points([[0, 0]], candidates=[[30, 40]], radius=1)
        >>> caught[0].category is sm.InputWarning
        True
    """


class NotSubmodularError(SmscError):
    """A function was seen not to be monotone, or not to be submodular, so no proof would hold.

    Args:
        message: What was seen, in words.
        sets: The sets of labels whose values prove it. They are kept as the attribute `sets`.

    Examples:
        Here the second item adds more than the first, which a submodular function never allows.

        >>> square = sm.SetFunction(lambda chosen: len(chosen) ** 2, items=["a", "b"])
        >>> try:
        ...     sm.check(square)
        ... except sm.NotSubmodularError as error:
        ...     print(frozenset(["a", "b"]) in error.sets)
        True
    """

    def __init__(self, message: str, sets: tuple[frozenset[Hashable], ...] = ()) -> None:
        super().__init__(message)
        self.sets = sets


class InfeasibleError(SmscError):
    """No set of items meets all the constraints.

    Examples:
        >>> sm.maximize(sm.Modular({"a": 3, "b": 5}), k=1, include=["a", "b"])
        Traceback (most recent call last):
        smsc_mip.errors.InfeasibleError: include holds 2 items, which is more than k = 1
    """


class SolverError(SmscError):
    """A solver is missing, failed, or contradicted what the objective itself says.

    It is also raised when a run is stopped before it has found any allowed set.

    Examples:
        >>> class Careless:
        ...     eps = 0.0
        ...
        ...     def maximize(self, f, k):
        ...         return []
        >>> sm.maximize(sm.Modular([3, 5, 4]), k=2, oracle=Careless())
        Traceback (most recent call last):
        smsc_mip.errors.SolverError: the answer of Careless must be 2 different labels, not []
    """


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
