"""The published values that lie beside an instance's file."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from smsc_mip.bench.formats import COVARIANCE, PMEDIAN, Format
from smsc_mip.files.cells import read_grid
from smsc_mip.files.options import TableOptions
from smsc_mip.files.table import Table
from smsc_mip.files.text import reading
from smsc_mip.instances.covariance import load_covariance
from smsc_mip.instances.orlib import read_optima


@dataclass(frozen=True)
class Published:
    """The best value or cost that is known, and the settings of the instance that it is for."""

    value: float
    proven: bool = True
    seconds: float | None = None
    settings: dict[str, float] = field(default_factory=dict)


def published_for(path: Path, kind: Format, keys: Sequence[str]) -> list[Published]:
    """What the table beside a file says of it. `keys` are the settings that a row must give."""
    if kind.table is None or not (table := path.with_name(kind.table)).is_file():
        return []
    if kind is PMEDIAN:
        optimum = read_optima(table).get(path.stem)
        return [] if optimum is None else [Published(optimum)]
    rows, log_noise = _rows(table, kind, keys), 0.0
    if kind is COVARIANCE:  # its table goes by the matrix's size, and gives log det C[S, S]
        f, log_noise = load_covariance(path)
        rows = [row for row in rows if row["n"] == len(f.items)]
    return [
        Published(
            row["value"] - row.get("k", 0) * log_noise,
            bool(row.get("proven", True)),
            row.get("published_seconds") or None,
            {key: int(row[key]) if row[key].is_integer() else row[key] for key in keys},
        )
        for row in rows
        if row.get("instance", path.stem).casefold() == path.stem.casefold()
    ]


def _rows(path: Path, kind: Format, keys: Sequence[str]) -> list[dict[Hashable, Any]]:
    """The table's rows, under our names for the columns."""
    names = [*keys, "value", *["n"] * (kind is COVARIANCE)]
    options = TableOptions(header=True, totals="keep")
    with reading(path):
        table = Table(grid := read_grid(path, options, "words"), options)
        found = {name.lower().replace(" ", "_"): name for name in table.layout.names}
        labels = ["instance"] * ("instance" in found)
        names += ["proven"] * ("proven" in found)
        rows = table.records(labels, [kind.columns.get(name, name) for name in names])
        rows = rows.set_axis([*labels, *names], axis=1)
        if seconds := found.get("published_seconds"):  # TL stands for a run's time limit
            lenient = Table(grid, replace(options, missing=("TL",), empty="zero"))
            rows["published_seconds"] = lenient.records([], [seconds])[seconds]
    return rows.to_dict("records")
