"""The report's tables, cut to a length that a browser shows at once."""

from dataclasses import dataclass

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


def item_table(items: pd.DataFrame) -> Table:
    numbers = items.astype(float).rename(columns={"gain": "adds", "loss": "lost without it"})
    table = numbers[
        [name for name in ("clients", "weight") if name in items] + ["adds", "lost without it"]
    ]
    if "weight" in items and items["weight"].equals(numbers["clients"]):
        table = table.drop(columns="weight")
    table = table.set_axis(items.index.astype(object)).reset_index().astype({"item": object})
    table["item"] = pd.Series(items.index.tolist(), dtype=object)
    table.insert(0, "#", np.arange(1.0, len(items) + 1))
    return Table.of(table)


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
    frame = pd.DataFrame({name: pd.Series(c, dtype=c.dtype) for name, c in columns.items()})
    return Table.of(frame, len(rows))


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
