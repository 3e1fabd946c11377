"""Several methods' answers to one problem, side by side."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar

import pandas as pd

from smsc_mip.errors import unknown_name
from smsc_mip.results.base import Status, Table
from smsc_mip.results.encoding import encode_fields
from smsc_mip.results.layout import frame_html, frame_text, paragraphs_html, paragraphs_text
from smsc_mip.results.printing import readable


@dataclass(frozen=True, kw_only=True)
class Answer:
    """One method's row in a `Comparison`. None stands for unknown, not promised or not relevant.

    Attributes:
        method: The name of the row, such as "Greedy(f)".
        status: What the run established, as a `Status`.
        selected: The labels of the chosen items.
        value: The value of f on that set.
        cost: The set's total cost, if f was built from costs.
        f_ratio: `value` divided by the exact optimum. It is above 1 only if the set misses the
            constraint.
        f_guarantee: The least `f_ratio` that the method promises.
        cover_value: The value of g on the set.
        g_ratio: `cover_value` divided by the g required.
        g_guarantee: The least `g_ratio` that the method promises.
        cover_met: Whether the set meets the constraint.
        oracle_calls: How many problems were put to the oracle.
        solver_runs: How many times a solver was called.
        evaluations: How many values and gains of the functions were worked out.
        seconds: How long the call took.

    Examples:
        >>> sm.compare(sm.Modular([3, 5, 4]), k=2)["Greedy(f)"].f_ratio
        1.0
    """

    method: str
    status: Status
    value: float
    cost: float | None = None
    f_ratio: float | None = None
    f_guarantee: float | None = None
    cover_value: float | None = None
    g_ratio: float | None = None
    g_guarantee: float | None = None
    cover_met: bool | None = None
    oracle_calls: int
    evaluations: int
    solver_runs: int
    seconds: float = field(compare=False)
    selected: tuple[Hashable, ...]

    def to_dict(self) -> dict[str, Any]:
        """Return the row as data that is ready for JSON."""
        return encode_fields(self)

    def _cells(self) -> dict[str, str]:
        cover = {
            "g": f"{self.cover_value or 0:.6g}",
            "g ratio": _against(self.g_ratio, self.g_guarantee),
            "met": {True: "yes", False: "no", None: "?"}[self.cover_met],
        }
        return {
            "method": self.method,
            "f": f"{self.value:.6g}",
            **({} if self.cost is None else {"cost": f"{self.cost:.6g}"}),
            "f ratio": _against(self.f_ratio, self.f_guarantee),
            **({} if self.cover_value is None else cover),
            "evals": f"{self.evaluations:,}",
            "runs": f"{self.solver_runs:,}",
            "seconds": f"{self.seconds:.3f}",
        }


@dataclass(frozen=True, kw_only=True, repr=False)
class Comparison(Table[Answer]):
    """Several methods' answers to one problem. `compare` returns one.

    Loop over it for the answers, or look one up by name, as in `comparison["Greedy(f)"]`. An answer
    has its `method`, `selected`, `value` and `cover_value`. Its `f_ratio` is its f as a share of
    the exact optimum, and its `g_ratio` is its g as a share of the g required. `f_guarantee` and
    `g_guarantee` are the least ratios that the method promises.

    Attributes:
        answers: An answer for each method that ran.
        status: Why the run stopped early. Otherwise it is `optimal` if the exact optimum is among
            the answers, and `heuristic` if it is not.
        k: The number of items asked for, or None if the side constraints set it.
        beta: The share of the best g that was required, or None for a problem without g.
        cover_optimum: The best g, or None if it was not proven.
        notes: Which methods did not run or finish, and why.
        seconds: How long the call took.
        kind: The name of this type of result in saved files.

    Examples:
        >>> comparison = sm.compare(sm.Modular({"a": 3, "b": 5, "c": 4}), k=2)
        >>> [answer.method for answer in comparison], comparison["Exact"].selected
        (['Greedy(f)', 'Exact'], ('b', 'c'))
    """

    kind: ClassVar[str] = "compare"

    answers: tuple[Answer, ...]
    status: Status
    k: int | None
    beta: float | None
    cover_optimum: float | None
    notes: tuple[str, ...]
    seconds: float = field(compare=False)

    @property
    def _rows(self) -> tuple[Answer, ...]:
        return self.answers

    def __getitem__(self, method: str) -> Answer:
        for answer in self:
            if answer.method == method:
                return answer
        raise unknown_name("method", method, (answer.method for answer in self))

    def to_frame(self) -> pd.DataFrame:
        """Return a DataFrame with a row for each method, and its figures unrounded."""
        columns = [entry.name for entry in fields(Answer)]
        frame = pd.DataFrame([vars(answer) for answer in self], columns=columns)
        about_g = ["cover_value", "g_ratio", "g_guarantee", "cover_met"]
        return frame.drop(columns=about_g if self.beta is None else []).astype({"status": str})

    def table(self) -> pd.DataFrame:
        """Return a DataFrame of the main columns as text, rounded for reading."""
        return pd.DataFrame([answer._cells() for answer in self])

    def caption(self) -> list[str]:
        """Return the notes that say how to read the table, and what is missing from it."""
        ratios = "f ratio is f as a share of the best possible f."
        if self.beta is not None:
            ratios = (
                "f ratio is f as a share of the best f that meets the constraint. g ratio is g as "
                f"a share of the g required, with β = {self.beta:g}."
            )
        work = "The guaranteed ratio is in brackets. Work is in evaluations and solver runs."
        return [ratios, work, *self.notes] if self.answers else list(self.notes)

    def summary(self) -> str:
        """Return the table and its caption as text."""
        table = [frame_text(self.table())] if self.answers else []
        return "\n".join([*table, paragraphs_text(map(readable, self.caption()))])

    def _repr_html_(self) -> str:
        return frame_html(self.table()) + paragraphs_html(self.caption())


def _against(achieved: float | None, guaranteed: float | None) -> str:
    """A ratio and its guarantee, which is rounded down so as to promise no more than it does."""
    promise = "none" if guaranteed is None else f"{math.floor(guaranteed * 100 + 1e-9) / 100:.2f}"
    return f"{'-' if achieved is None else format(achieved, '.4f')} ({promise})"
