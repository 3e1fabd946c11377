"""Telling the caller how a run is going."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from typing import TypeAlias

from smsc_mip.errors import InputError


@dataclass(frozen=True)
class Progress:
    """A report on a run under way, which is given to the function that you pass as `progress`.

    Attributes:
        phase: The name of what is being solved at present, such as "f", "g" or "step 3".
        value: The best value so far in this phase.
        bound: The proven bound so far in this phase.
        seconds: The time since the call began.

    Examples:
        >>> reports = []
        >>> best = sm.maximize(sm.Modular([3, 5, 4]), k=2, progress=reports.append)
        >>> reports[-1].phase, reports[-1].value
        ('f', 9.0)
    """

    phase: str
    value: float
    bound: float
    seconds: float


Listener: TypeAlias = Callable[[Progress], object]
ProgressOption: TypeAlias = bool | Listener


def reporter(progress: ProgressOption) -> AbstractContextManager[Listener | None]:
    if callable(progress):
        return nullcontext(progress)
    if progress not in (True, False, None):
        raise InputError(f"progress must be True, False or a function, not {progress!r}")
    return _status_line() if progress else nullcontext()


@contextmanager
def _status_line() -> Iterator[Listener]:
    from rich.console import Console

    with Console(stderr=True).status("starting") as line:
        yield lambda now: line.update(
            f"{now.phase}: value {now.value:.8g}, bound {now.bound:.8g}, {now.seconds:.1f} s"
        )
