"""What the result types share: `Selection` for one set, and `Table` for several."""

import math
from abc import abstractmethod
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import ClassVar, Generic, TypeVar, overload

import pandas as pd

from smsc_mip.arguments import some
from smsc_mip.output import StrPath, write_csv
from smsc_mip.results.encoding import Document, encode_label
from smsc_mip.results.layout import (
    frame_html,
    frame_text,
    lines_html,
    lines_text,
    paragraphs_html,
    paragraphs_text,
)
from smsc_mip.results.printing import escaped, readable
from smsc_mip.results.wording import at_most, counted, figure


class Status(StrEnum):
    """What a run established about its answer. Each status equals its name in lower case, as text.

    A result's bound holds whatever its status is.

    Attributes:
        OPTIMAL: No allowed set is better, to a relative tolerance of at most 1e-6. For `solve`, the
            constraint is met too.
        WITHIN_GAP: The answer is proven to be within `eps` of the best. For the bisection, it keeps
            its `guarantee`.
        HEURISTIC: The run ended without the proof asked for, as greedy and the Lagrangian search
            may. Only the bound, and any `guarantee`, are claimed.
        TIME_LIMIT: The time ran out, or the solver reached a limit of its own.
        INTERRUPTED: The run was stopped by Ctrl-C.

    Examples:
        >>> status = sm.maximize(sm.Modular([3, 5, 4]), k=2).status
        >>> status is sm.Status.OPTIMAL, status == "optimal"
        (True, True)
    """

    OPTIMAL = "optimal"
    WITHIN_GAP = "within_gap"
    HEURISTIC = "heuristic"
    TIME_LIMIT = "time_limit"
    INTERRUPTED = "interrupted"


_MEANINGS = {
    Status.OPTIMAL: "it is proven that no allowed choice is better",
    Status.WITHIN_GAP: "it is proven to be near the best, but a better choice may exist",
    Status.HEURISTIC: "it is not proven to be the best, so a better choice may exist",
    Status.TIME_LIMIT: "time ran out, and this is the best choice found so far",
    Status.INTERRUPTED: "the run was stopped, and this is the best choice found so far",
}


def advice(status: Status, oracle: str) -> str | None:
    """What to try for a full proof."""
    if status is Status.OPTIMAL:
        return None
    if oracle == "greedy":
        return 'greedy proves little; for the best choice and a proof, set oracle="auto"'
    return {
        Status.WITHIN_GAP: "to prove the very best, set eps=0",
        Status.HEURISTIC: 'for a proof, set oracle="auto" and eps=0',
        Status.TIME_LIMIT: "raise time_limit, or set eps to the gap that you can accept",
        Status.INTERRUPTED: "let it run longer, or set eps to the gap that you can accept",
    }[status]


@dataclass(frozen=True, kw_only=True, repr=False)
class Selection(Document):
    """One set of items, its value, and the work that found it. A subclass adds what is proven."""

    derived: ClassVar[tuple[str, ...]] = ("gap",)

    selected: tuple[Hashable, ...]
    value: float
    status: Status
    oracle: str  # the oracle that ran; for "auto", what it picked
    eps: float
    cost: float | None = None  # for an objective built from costs
    clients: int | None = None  # how many clients those costs are for
    unserved_clients: int | None = None  # how many have no chosen item in reach
    unserved_cost: float | None = None  # what they are charged, which is part of `cost`
    solver_runs: int
    evaluations: int
    nodes: int | None = field(default=None, compare=False)  # of every search tree, ours or not
    seconds: float = field(compare=False)
    trace: pd.DataFrame = field(compare=False)

    @property
    @abstractmethod
    def gap(self) -> float:
        """How far from the best the set may be, in relative terms."""

    def summary(self) -> str:
        """Return text that says what was chosen, how good it is, and what to try for a proof."""
        return lines_text(
            (name, escaped(text) if name == "selected" else readable(text))
            for name, text in self._lines()
        )

    def _repr_html_(self) -> str:
        return lines_html(self._lines())

    def _lines(self) -> list[tuple[str, str]]:
        work = (
            f"{counted(self.evaluations, 'evaluation')}, {counted(self.solver_runs, 'solver run')}"
        )
        return [
            *(("warning", warning) for warning in self._warnings()),
            ("status", f"{self.status}: {self._meaning()}"),
            ("selected", some(self.selected, most=100) or "nothing"),
            *self._claims(),
            *(("next", step) for step in filter(None, [self._advice()])),
            ("work", f"{self.seconds:.3g} s on {self.oracle} ({work})"),
        ]

    def _warnings(self) -> list[str]:
        """What a reader must know before anything else."""
        return []

    def _meaning(self) -> str:
        return _MEANINGS[self.status]

    def _advice(self) -> str | None:
        return advice(self.status, self.oracle)

    def _shown_gap(self) -> float:
        """The gap in the user's own terms."""
        return self.gap

    @abstractmethod
    def _claims(self) -> list[tuple[str, str]]:
        """The summary's lines on what the set is worth and what is proven, each with its name."""

    def _unserved(self) -> list[tuple[str, str]]:
        if not self.unserved_clients:
            return []
        count = f"{self.unserved_clients:,} of {self.clients:,} clients"
        charge = figure(math.inf if self.unserved_cost is None else self.unserved_cost)
        return [("unserved", f"{count} have no chosen site in reach; they are charged {charge}")]


Row = TypeVar("Row")


class Table(Document, Generic[Row]):
    """Several answers, which can be counted and looped over. Each has its `selected`."""

    derived: ClassVar[tuple[str, ...]] = ("partial",)

    status: Status

    @property
    @abstractmethod
    def _rows(self) -> Sequence[Row]: ...

    @property
    def partial(self) -> bool:
        """True if a time limit or Ctrl-C ended the run early."""
        return self.status in (Status.TIME_LIMIT, Status.INTERRUPTED)

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[Row]:
        return iter(self._rows)

    @abstractmethod
    def to_frame(self) -> pd.DataFrame:
        """A row per answer."""

    def to_csv(self, path: StrPath) -> None:
        """Write the table of `to_frame()` as a CSV file, with each selection as a JSON list.

        Args:
            path: The file to write. Any file of that name is replaced.

        Raises:
            InputError: The file cannot be written.
        """
        frame = self.to_frame()
        selections = [self._dumps(list(map(encode_label, own))) for own in frame["selected"]]
        write_csv(path, frame.assign(selected=selections))


Member = TypeVar("Member", bound=Selection)


class Series(Table[Member], Sequence[Member]):
    """A sequence of whole results, shown as a headline and a table."""

    oracle: str

    @overload
    def __getitem__(self, place: int) -> Member: ...

    @overload
    def __getitem__(self, place: slice) -> Sequence[Member]: ...

    def __getitem__(self, place: int | slice) -> Member | Sequence[Member]:
        return self._rows[place]

    def summary(self) -> str:
        """Return the results as text, with a headline, a table and notes on how to read it."""
        parts = [paragraphs_text([readable(self._headline())])]
        for caption, table in self._tables():
            parts += [paragraphs_text([caption]), frame_text(table)]
        parts.append(paragraphs_text(map(readable, self._notes())))
        return "\n".join(filter(None, parts))

    def _repr_html_(self) -> str:
        tables = (
            paragraphs_html(filter(None, [caption])) + frame_html(table)
            for caption, table in self._tables()
        )
        return (
            paragraphs_html([self._headline()]) + "".join(tables) + paragraphs_html(self._notes())
        )

    def _tables(self) -> list[tuple[str, pd.DataFrame]]:
        """The tables to show, each with any caption."""
        return [("", self._shown())] if len(self) else []

    def _shown(self) -> pd.DataFrame:
        """The frame with costs in place of savings, and gaps only where any are left."""
        frame = self.to_frame().assign(gap=[at_most(result._shown_gap()) for result in self])
        hidden = ["bound", "cost_bound", *["value", "greedy"] * ("cost" in frame)]
        if self._all_optimal:
            hidden += ["gap", "status"]
        return frame.drop(columns=hidden, errors="ignore")

    @property
    def _all_optimal(self) -> bool:
        return all(result.status is Status.OPTIMAL for result in self)

    def _notes(self) -> list[str]:
        """How to read the table, and what to try if it is not all proven."""
        notes = []
        if len(self) and self._all_optimal:
            notes.append(
                "The rows without a gap are proven optimal."
                if self.partial
                else "Each row is proven optimal."
            )
        elif len(self):
            how = "value is at most this far below the best"
            how = how if self[0].cost is None else "cost is at most this far above the least"
            notes.append(f"gap: the {how}.")
        if step := advice(self.status, self.oracle):
            notes.append(f"{step[0].upper()}{step[1:]}.")
        return notes

    @abstractmethod
    def _headline(self) -> str: ...

    def _frame(self, *names: str) -> pd.DataFrame:
        """The named attributes of each result, and its costs after `value` if it has any."""
        columns = list(names)
        if len(self) and self[0].cost is not None:
            place = columns.index("value") + 1
            columns[place:place] = ["cost", "cost_bound"]
        rows = [[getattr(result, name) for name in columns] for result in self]
        return pd.DataFrame(rows, columns=columns).astype({"status": str})
