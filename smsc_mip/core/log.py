"""What `tee=True` prints: a table of our own progress, and between its rows the solver's log."""

import math
import sys

_QUIET_SECONDS = 1.0  # between rows that bring no better set, so that a long search stays readable
_ROW = "{:>9} {:<8} {:<7} {:>17} {:>17} {:>8} {:>11} {:>8}\n"
_HEADER = _ROW.format("seconds", "solving", "phase", "value", "bound", "gap", "nodes", "cuts")


class Log:
    """Writes to `sys.stdout`, which a notebook shows, unlike the file descriptor behind it."""

    def __init__(self) -> None:
        self._stream = sys.stdout
        self._in_table = False
        self._last, self._due = ("", ""), 0.0

    def write(self, text: str) -> None:
        """Pass on a solver's own text."""
        self._in_table = False
        self._show(text)

    def row(
        self,
        seconds: float,
        subproblem: str,
        phase: str,
        value: float,
        bound: float,
        nodes: int = 0,
        cuts: int = 0,
    ) -> None:
        """Show a new subproblem, a better set and the end at once, and anything else seldom."""
        news = (subproblem, _figure(value))
        if news == self._last and phase != "end" and seconds < self._due:
            return
        self._last, self._due = news, seconds + _QUIET_SECONDS
        size = max(abs(value), abs(bound))
        gap = f"{abs(bound - value) / size if size else 0:.2%}"
        known = math.isfinite(value) and math.isfinite(bound)
        cells = (_figure(value), _figure(bound), gap if known else "-", f"{nodes:,}", f"{cuts:,}")
        self._show(
            _HEADER * (not self._in_table)
            + _ROW.format(f"{seconds:.2f}", subproblem, phase, *cells)
        )
        self._in_table = True

    def _show(self, text: str) -> None:
        print(text, end="", file=self._stream, flush=True)


def _figure(number: float) -> str:
    return f"{number:.10g}" if math.isfinite(number) else "-"
