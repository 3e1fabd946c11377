"""What the result types share: `Selection` for one set, and `Table` for several."""

import math
from abc import abstractmethod
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from html import escape
from typing import ClassVar, Generic, TypeVar, overload

import pandas as pd

from smsc_mip.arguments import some
from smsc_mip.output import StrPath, write_csv
from smsc_mip.results.encoding import Document, encode_label
from smsc_mip.results.printing import escaped, readable


class Status(StrEnum):
    """What a run established."""

    OPTIMAL = "optimal"
    WITHIN_GAP = "within_gap"
    HEURISTIC = "heuristic"
    TIME_LIMIT = "time_limit"
    INTERRUPTED = "interrupted"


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
        """The result in a few aligned lines."""
        return "\n".join(
            f"{name:<10} {escaped(text) if name == 'selected' else readable(text)}"
            for name, text in self._lines()
        )

    def _repr_html_(self) -> str:
        cell = '<{0} style="text-align: left">{1}</{0}>'.format
        rows = (cell("th", name) + cell("td", escape(text)) for name, text in self._lines())
        return "<table>" + "".join(f"<tr>{row}</tr>" for row in rows) + "</table>"

    def _lines(self) -> list[tuple[str, str]]:
        work = f"solver runs: {self.solver_runs:,}, evaluations: {self.evaluations:,}"
        return [
            ("status", str(self.status)),
            ("selected", some(self.selected, most=100) or "nothing"),
            *self._claims(),
            ("work", f"{self.seconds:.3g} s on {self.oracle} ({work})"),
        ]

    @abstractmethod
    def _claims(self) -> list[tuple[str, str]]:
        """The summary's lines on what the set is worth and what is proven, each with its name."""

    def _unserved(self) -> list[tuple[str, str]]:
        if not self.unserved_clients:
            return []
        count = f"{self.unserved_clients:,} of {self.clients:,} clients"
        charge = f"{math.inf if self.unserved_cost is None else self.unserved_cost:.10g}"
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
        """Did a time limit or Ctrl-C end the run early?"""
        return self.status in (Status.TIME_LIMIT, Status.INTERRUPTED)

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[Row]:
        return iter(self._rows)

    @abstractmethod
    def to_frame(self) -> pd.DataFrame:
        """A row per answer."""

    def to_csv(self, path: StrPath) -> None:
        """Write `to_frame()`, with each selection as a JSON list."""
        frame = self.to_frame()
        selections = [self._dumps(list(map(encode_label, own))) for own in frame["selected"]]
        write_csv(path, frame.assign(selected=selections))


Member = TypeVar("Member", bound=Selection)


class Series(Table[Member], Sequence[Member]):
    """A sequence of whole results, shown as a headline and a table."""

    @overload
    def __getitem__(self, place: int) -> Member: ...

    @overload
    def __getitem__(self, place: slice) -> Sequence[Member]: ...

    def __getitem__(self, place: int | slice) -> Member | Sequence[Member]:
        return self._rows[place]

    def summary(self) -> str:
        if not len(self):
            return self._headline()
        table = self.to_frame().to_string(index=False, max_colwidth=60)
        return f"{self._headline()}\n{escaped(table)}"

    def _repr_html_(self) -> str:
        return f"<p>{self._headline()}</p>{self.to_frame().to_html(index=False)}"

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
