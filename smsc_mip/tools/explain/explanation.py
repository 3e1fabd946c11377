"""`explain`, and the tables that it returns."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from smsc_mip.arrays import sum_by
from smsc_mip.errors import InputError
from smsc_mip.objectives.base import Objective, labels_of, require_objective, structure_of
from smsc_mip.output import StrPath
from smsc_mip.results import Frontier
from smsc_mip.results.base import Selection, Table
from smsc_mip.results.layout import frame_html, frame_text, paragraphs_html, paragraphs_text
from smsc_mip.results.wording import counted, figure, percent
from smsc_mip.tools.explain.allocation import Allocation, allocations
from smsc_mip.tools.explain.best_of_rows import NOBODY
from smsc_mip.tools.explain.marginals import marginals
from smsc_mip.tools.explain.tables import save_tables

_SHOWN_ITEMS = 30  # in a summary, which should fit on a screen


@dataclass(frozen=True, eq=False, repr=False)
class Explanation:
    """What each chosen item adds, and which client goes where. `explain` returns one.

    Attributes:
        value: The objective's value of the whole selection.
        items: A DataFrame with a row for each chosen item, in the order that greedy would pick
            them. `gain` is what the item adds to those above it, and `loss` is what the whole
            selection would lose without it. Where there are clients, `clients` and `weight` are the
            number and the weight of those that it serves.
        clients: A DataFrame with a row for each client, or None unless the value is a sum over
            clients. `item` serves the client, and is missing if none does. `value` is the client's
            part of the value, with its `weight` counted in. `cost` is its cost or distance before
            weighting, where there is any.
        served_share: The share of the clients' weight that is served, or None without clients.
        result: The result that was explained, or None if labels were given.

    Examples:
        >>> f = sm.FacilityLocation([[5, 2], [0, 3]], items=["a", "b"])
        >>> plan = sm.explain(f, ["a", "b"])
        >>> plan.value, plan.clients["item"].tolist()
        (8.0, ['a', 'b'])
    """

    value: float
    items: pd.DataFrame
    clients: pd.DataFrame | None
    served_share: float | None
    result: Selection | None
    _objective: Objective = field(kw_only=True)
    #: The terms that have clients, and their table, also where they are only a part of the value.
    _allocations: list[Allocation] = field(kw_only=True)
    _rows: pd.DataFrame | None = field(kw_only=True)

    def save_table(self, path: StrPath) -> None:
        """Write the items and the clients for a spreadsheet.

        Args:
            path: The file to write. A name that ends in .xlsx gives a workbook with the sheets
                `items` and `clients`. One that ends in .csv gives the clients alone or, where there
                are none, the items.

        Raises:
            InputError: The name has another ending, the clients are too many for a worksheet, or
                the file cannot be written.

        Examples:
            >>> from tempfile import TemporaryDirectory
            >>> f = sm.Coverage({"mill": [1, 2], "park": [2, 3]})
            >>> with TemporaryDirectory() as folder:
            ...     sm.explain(f, ["mill"]).save_table(f"{folder}/plan.csv")
        """
        save_tables(path, self.items, self._rows)

    def save_report(
        self, path: StrPath, *, frontier: Frontier | None = None, title: str | None = None
    ) -> None:
        """Write one HTML page with the answer, its tables and any map. It needs no network.

        Args:
            path: The file to write, whose name ends in .html.
            frontier: The result of `frontier` for the same problem, to be drawn as the trade-off.
            title: The heading of the page.

        Raises:
            InputError: The name has another ending, or the file cannot be written.

        Examples:
            >>> from tempfile import TemporaryDirectory
            >>> f = sm.Coverage({"mill": [1, 2], "park": [3]})
            >>> with TemporaryDirectory() as folder:
            ...     sm.explain(f, sm.maximize(f, k=1)).save_report(f"{folder}/plan.html")
        """
        from smsc_mip.report import save_report

        save_report(path, self, frontier, title)

    def plot(self, ax: Any = None) -> Any:
        """Draw the sites, the clients and who serves whom, for an objective built from points.

        Args:
            ax: The matplotlib Axes to draw on. By default they are those of a new figure.

        Returns:
            The Axes.

        Raises:
            InputError: The objective has no coordinates on a plane or on the globe.

        Examples:
            >>> f = sm.FacilityLocation.from_points([[0, 0], [1, 0], [5, 2]])
            >>> sm.explain(f, [1]).plot().get_xlabel()
            'x'
        """
        from smsc_mip.plots.sites import plot_explanation

        return plot_explanation(self, ax)

    def summary(self) -> str:
        """Return text with the items as a table, and how many clients they serve."""
        table = [frame_text(self._shown_items())] if len(self.items) else []
        return "\n".join([self._headline(), *table, paragraphs_text(self._notes())])

    __repr__ = summary

    def _repr_html_(self) -> str:
        table = frame_html(self._shown_items()) if len(self.items) else ""
        return paragraphs_html([self._headline()]) + table + paragraphs_html(self._notes())

    def _shown_items(self) -> pd.DataFrame:
        return self.items.head(_SHOWN_ITEMS).reset_index()

    def _headline(self) -> str:
        return f"{counted(len(self.items), 'item')} with the value {figure(self.value)}"

    def _notes(self) -> list[str]:
        notes = []
        if len(self.items) > _SHOWN_ITEMS:
            notes.append(f"These are the first {_SHOWN_ITEMS}; .items has them all.")
        if len(self.items):
            notes.append(
                "gain: what an item adds to those above. loss: what is lost without it alone."
            )
        if self.clients is not None:
            served, share = int(self.items["clients"].sum()), percent(self.served_share or 0.0)
            notes.append(
                f"Served: {served:,} of {len(self.clients):,} clients, with {share} of the weight."
            )
        return notes


def explain(f: Objective, selected: Iterable[Hashable] | Selection) -> Explanation:
    """Say what each chosen item adds to an objective, and which clients it serves.

    Args:
        f: Any objective. It need not be the one that was maximised.
        selected: The labels of the chosen items, or a result.

    Returns:
        The tables `items` and `clients`, which can be saved as a workbook or as a report.

    Raises:
        InputError: A label is not an item of f, or the result holds several selections.

    Examples:
        >>> f = sm.Coverage({"mill": ["a", "b", "c"], "park": ["c", "d"], "farm": ["e"]})
        >>> plan = sm.explain(f, ["park", "mill"])
        >>> plan.items["gain"].to_dict(), plan.items["loss"].to_dict()
        ({'mill': 3.0, 'park': 1.0}, {'mill': 2.0, 'park': 1.0})
        >>> plan.clients["item"].tolist(), plan.served_share
        (['mill', 'mill', 'mill', 'park', None], 0.8)
    """
    if isinstance(selected, Table):
        raise InputError(
            f"selected is a {type(selected).__name__}, which holds several selections; "
            "explain one of them at a time"
        )
    labels, structure = labels_of(require_objective(f, "f")), structure_of(f)
    chosen = labels.locate(getattr(selected, "selected", selected), "selected")  # type: ignore[arg-type]
    order, gains, losses = marginals(structure, chosen)
    items = pd.DataFrame({"gain": gains, "loss": losses}, _index(labels.at(order), "item"))

    terms, whole = allocations(structure, order)
    rows, share = None, None
    if terms:
        rows = _client_table(terms, labels.at(order))
        places = np.concatenate([term.places for term in terms]) - NOBODY
        weights = sum_by(places, rows["weight"].to_numpy(), len(order) + 1)
        items["clients"] = np.bincount(places, minlength=len(order) + 1)[1:]
        items["weight"] = weights[1:]
        served = float(weights[1:].sum())
        share = served / (served + float(weights[0])) if served else 0.0
    return Explanation(
        structure.value(chosen),
        items,
        rows if whole else None,
        share if whole else None,
        selected if isinstance(selected, Selection) else None,
        _objective=f,
        _allocations=terms,
        _rows=rows,
    )


def _client_table(terms: list[Allocation], items: Sequence[Hashable]) -> pd.DataFrame:
    """The rows of several terms come one after another, with the term's number from 1."""
    names = np.fromiter([*items, None], dtype=object)  # NOBODY picks the last
    tables = []
    for number, term in enumerate(terms, 1):
        columns = {
            "item": pd.Series(names[term.places], dtype=object, copy=False),
            "weight": term.multiple * term.clients.weights,
            "value": term.multiple * term.values,
        }
        if term.costs is not None:
            columns["cost"] = term.costs
        table = pd.DataFrame(columns, copy=False)
        table.index = _index(term.clients.labels, "client")
        tables.append(table if len(terms) == 1 else table.assign(term=number))
    return tables[0] if len(terms) == 1 else pd.concat(tables)


def _index(labels: Sequence[Hashable], name: str) -> pd.Index:
    """An index that changes no label: a tuple stays one label, and 1 beside 2.5 stays whole."""
    if isinstance(labels, range | pd.Index) and not isinstance(labels, pd.MultiIndex):
        return pd.Index(labels, name=name)
    index: pd.Index = pd.Index(
        np.fromiter(labels, dtype=object, count=len(labels)), dtype=object, name=name
    )
    return index.infer_objects() if index.inferred_type == "integer" else index
