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
    """One method's row. None stands for what is unknown, not promised, or does not apply."""

    method: str
    status: Status
    value: float
    cost: float | None = None  # for an objective built from costs
    f_ratio: float | None = None  # value / the exact optimum; over 1 only by missing the constraint
    f_guarantee: float | None = None  # the least f_ratio that the method promises
    cover_value: float | None = None
    g_ratio: float | None = None  # cover_value / (β·OPT_g)
    g_guarantee: float | None = None
    cover_met: bool | None = None
    oracle_calls: int
    evaluations: int
    solver_runs: int
    seconds: float = field(compare=False)
    selected: tuple[Hashable, ...]

    def to_dict(self) -> dict[str, Any]:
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
    """The answers of `compare`, which `comparison["Greedy(f)"]` looks up by method."""

    kind: ClassVar[str] = "compare"

    answers: tuple[Answer, ...]
    status: Status  # why it stopped early; else `optimal` if the exact optimum is among the answers
    k: int | None
    beta: float | None  # None for a problem without g
    cover_optimum: float | None  # OPT_g, where it was proven
    notes: tuple[str, ...]  # which methods did not run or finish, and why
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
        """A row per method."""
        columns = [entry.name for entry in fields(Answer)]
        frame = pd.DataFrame([vars(answer) for answer in self], columns=columns)
        about_g = ["cover_value", "g_ratio", "g_guarantee", "cover_met"]
        return frame.drop(columns=about_g if self.beta is None else []).astype({"status": str})

    def table(self) -> pd.DataFrame:
        """The main columns as text, rounded for reading."""
        return pd.DataFrame([answer._cells() for answer in self])

    def caption(self) -> list[str]:
        """How to read the table, and what is missing from it."""
        ratios = "f ratio is f as a share of the best possible f."
        if self.beta is not None:
            ratios = (
                "f ratio is f as a share of the best f that meets the constraint. g ratio is g as "
                f"a share of the g required, with β = {self.beta:g}."
            )
        work = "The guaranteed ratio is in brackets. Work is in evaluations and solver runs."
        return [ratios, work, *self.notes] if self.answers else list(self.notes)

    def summary(self) -> str:
        table = [frame_text(self.table())] if self.answers else []
        return "\n".join([*table, paragraphs_text(map(readable, self.caption()))])

    def _repr_html_(self) -> str:
        return frame_html(self.table()) + paragraphs_html(self.caption())


def _against(achieved: float | None, guaranteed: float | None) -> str:
    """A ratio and its guarantee, which is rounded down so as to promise no more than it does."""
    promise = "none" if guaranteed is None else f"{math.floor(guaranteed * 100 + 1e-9) / 100:.2f}"
    return f"{'-' if achieved is None else format(achieved, '.4f')} ({promise})"
