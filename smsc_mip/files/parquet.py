"""The columns of a Parquet file."""

from datetime import datetime, time
from decimal import Decimal
from pathlib import Path
from typing import Any

import pandas as pd

from smsc_mip.errors import InputError
from smsc_mip.files.grid import Column, Grid, require_cells
from smsc_mip.files.numerals import Stored, as_texts
from smsc_mip.files.text import parsing, require_size, tidy


def read_parquet(path: Path) -> Grid:
    try:
        from pyarrow.parquet import ParquetFile
    except ImportError:
        raise InputError(
            "Parquet files need the library pyarrow; install it with: pip install pyarrow"
        ) from None
    with parsing("Parquet file"), ParquetFile(path) as file:
        about = file.metadata
        groups = [about.row_group(n) for n in range(about.num_row_groups)]
        require_size(sum(group.total_byte_size for group in groups))
        parts = (group.column(c) for group in groups for c in range(group.num_columns))
        require_cells(sum(part.num_values for part in parts))
        frame = file.read().to_pandas(integer_object_nulls=True)
    if frame.empty:
        raise InputError("it is empty")
    names = [tidy(str(name)) for name in frame.columns]
    columns = [_column(cells) for _, cells in frame.items()]
    # pandas saves an index. Nameless whole numbers are only what filtering left of the default one.
    name, kind = frame.index.name, frame.index.dtype.kind
    if name is None and kind in "iu":
        return Grid.of_columns(names, columns, "row")
    labels = _column(frame.index.to_flat_index().to_series())
    return Grid.of_columns([str(name or ""), *names], [labels, *columns], "row", index=True)


def _column(cells: "pd.Series[Any]") -> Column:
    numbers = cells.to_numpy(float, na_value=float("nan")) if cells.dtype.kind in "iuf" else None
    return Column(lambda: as_texts([_text(cell) for cell in cells.tolist()]), numbers)


def _text(cell: object) -> str:
    match cell:
        case str():
            return tidy(cell)
        case bool():
            return str(cell).upper()
        case _ if cell is None or cell is pd.NA or cell is pd.NaT:
            return ""
        case int() | float():
            return Stored.of(cell) if cell == cell else ""
        case Decimal():
            return Stored(cell)
        case datetime() if cell.time() == time():
            return str(cell.date())
        case bytes():
            return "<binary data>"
    return str(cell)
