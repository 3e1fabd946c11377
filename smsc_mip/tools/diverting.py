"""Divert InputWarnings: to the command line, or back from a worker process to its caller."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from smsc_mip.errors import InputWarning


@contextmanager
def warnings_to(take: Callable[[str], object]) -> Iterator[None]:
    """Pass `take` each different message once, instead of showing it. This is not thread-safe."""
    usual, seen = warnings.showwarning, set[str]()

    def divert(message: Warning | str, category: type[Warning], *where: Any, **more: Any) -> None:
        if not issubclass(category, InputWarning):
            usual(message, category, *where, **more)
        elif str(message) not in seen:
            seen.add(str(message))
            take(str(message))

    with warnings.catch_warnings(action="always", category=InputWarning):
        warnings.showwarning = divert
        yield
