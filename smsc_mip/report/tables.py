"""The report's tables, cut to a length that a browser shows at once."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from smsc_mip.arrays import Mask
from smsc_mip.report.text import number, shortened

_MOST_ROWS = 1000
_DIGITS = 4  # of a column's largest number, unless it has more before the point
_MOST_DECIMALS = 6


@dataclass(frozen=True)
class Units:
    """What the column `cost` holds, and how it is shown."""

    name: str = "cost"
    symbol: str = ""
    size: float = 1.0

    @property
    def heading(self) -> str:
        return f"{self.name} ({self.symbol})" if self.symbol else self.name

    def text(self, cost: float) -> str:
        return f"{number(cost / self.size, 3)} {self.symbol}".strip()


@dataclass(frozen=True)
class Table:
    headings: list[str]
    numeric: list[bool]
    rows: list[tuple[str, ...]]
    total: int  # how many rows there were

    @staticmethod
    def of(frame: pd.DataFrame, total: int | None = None) -> "Table":
        """Columns of floats are numbers, and all others are text."""
        shown = [column for _, column in frame.head(_MOST_ROWS).items()]
        numeric = [column.dtype.kind == "f" for column in shown]
        cells = [_numbers(c) if c.dtype.kind == "f" else list(map(shortened, c)) for c in shown]
        rows = list(zip(*cells, strict=True))
        return Table(list(frame.columns), numeric, rows, len(frame) if total is None else total)


def item_table(items: pd.DataFrame, unit: float) -> Table:
    """The gains and losses are shown in this unit."""
    columns: dict[str, Any] = {"#": np.arange(1.0, len(items) + 1)}
    columns["item"] = items.index.to_numpy(dtype=object)
    if "clients" in items:
        columns["clients"] = items["clients"].to_numpy(dtype=float)
        if not np.array_equal(items["weight"], items["clients"]):
            columns["weight"] = items["weight"].to_numpy()
    columns["adds"] = items["gain"].to_numpy() / unit
    columns["lost without it"] = items["loss"].to_numpy() / unit
    return Table.of(_frame(columns))


def client_table(clients: pd.DataFrame, wanted: Mask, units: Units, served: bool) -> Table:
    """The wanted rows, heaviest first."""
    rows, weights = np.flatnonzero(wanted), clients["weight"].to_numpy()
    own = clients.iloc[rows[np.argsort(-weights[rows], kind="stable")[:_MOST_ROWS]]]
    columns = {"client": own.index.to_numpy(dtype=object)}
    if served:
        columns["served by"] = own["item"].to_numpy()
    columns["weight"] = own["weight"].to_numpy()
    if "cost" in own:
        columns[units.heading] = own["cost"].to_numpy() / units.size
    elif served:
        columns["value"] = own["value"].to_numpy()
    return Table.of(_frame(columns), len(rows))


def _frame(columns: dict[str, Any]) -> pd.DataFrame:
    """Labels stay objects, even if they are all numbers."""
    return pd.DataFrame({name: pd.Series(own, dtype=own.dtype) for name, own in columns.items()})


def _numbers(column: "pd.Series[float]") -> list[str]:
    """A column with equally many decimals throughout, so that its digits line up."""
    values = column.to_numpy()
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    if len(sizes) and not (sizes.min() >= 1e-4 and sizes.max() < 1e15):
        return [number(value, _DIGITS) for value in values.tolist()]
    decimals = 0
    if (sizes != np.rint(sizes)).any():
        for_largest = _DIGITS - 1 - np.floor(np.log10(sizes.max()))
        decimals = int(
            np.clip(max(for_largest, -np.floor(np.log10(sizes.min()))), 0, _MOST_DECIMALS)
        )
    return ["" if np.isnan(value) else f"{value:,.{decimals}f}" for value in values.tolist()]
