"""Other libraries' frames and series, as pandas frames and NumPy arrays.

None of those libraries is imported unless the data comes from it, or needs it to be read.
"""

import sys
import warnings
from collections.abc import Mapping, Sequence, Set
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from smsc_mip import limits
from smsc_mip.errors import InputError

_FAMILIAR = (pd.DataFrame, pd.Series, pd.Index, Mapping, Set, Sequence, int, float)
_ARROW_READERS = ("pyarrow", "polars")


def standardised(data: Any, name: str) -> Any:
    """Any frame as a pandas DataFrame, and a series without an index as an array.

    Everything else comes back as it is.
    """
    if isinstance(data, np.ndarray):
        return pd.DataFrame(data) if data.dtype.names and data.ndim == 1 else data
    if data is None or isinstance(data, _FAMILIAR) or sparse.issparse(data):
        return data
    if _is_arrow_from_pandas(data):
        return data.to_pandas()  # which restores the index that pandas stored among the columns
    import narwhals as nw

    wrapped = nw.from_native(data, pass_through=True, allow_series=True)
    if isinstance(wrapped, nw.LazyFrame):
        wrapped = wrapped.collect()
    if isinstance(wrapped, nw.DataFrame | nw.Series):
        if wrapped.implementation.is_pandas_like():
            return wrapped.to_pandas()
        return _column(wrapped) if isinstance(wrapped, nw.Series) else _frame(wrapped, name)
    return _through_protocols(data, name)


def _is_arrow_from_pandas(data: Any) -> bool:
    arrow = sys.modules.get("pyarrow")
    is_table = arrow is not None and isinstance(data, arrow.Table | arrow.RecordBatch)
    return is_table and data.schema.pandas_metadata is not None


def _through_protocols(data: Any, name: str) -> Any:
    """Read an object that offers Arrow's C interface or the dataframe interchange protocol."""
    if hasattr(data, "__arrow_c_stream__") or hasattr(data, "__arrow_c_array__"):
        if reader := next(filter(find_spec, _ARROW_READERS), None):
            return standardised(_from_arrow(data, reader), name)
        if not hasattr(data, "__dataframe__") and not hasattr(data, "__array__"):
            raise InputError(f"{name} is Arrow data; to read it, pip install pyarrow")
    if hasattr(data, "__dataframe__"):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # the caller has no other protocol
            return pd.api.interchange.from_dataframe(data)
    return data


def _from_arrow(data: Any, reader: str) -> Any:
    """A table or a series of the library `reader`. Arrow sends a table as a column of structs."""
    library = import_module(reader)
    if reader == "polars":
        series = library.Series(data)
        return series.struct.unnest() if series.dtype == library.Struct else series
    stream = hasattr(data, "__arrow_c_stream__")
    column = library.chunked_array(data if stream else [library.array(data)])
    if library.types.is_struct(column.type):
        return library.table(column.flatten(), names=[field.name for field in column.type])
    return column


def _frame(frame: Any, name: str) -> pd.DataFrame:
    # Column by column, since the libraries' own conversions need pyarrow.
    limits.require_at_most(len(frame), limits.MAX_ROWS, name, "rows")
    columns = {column.name: _column(column) for column in frame.iter_columns()}
    return pd.DataFrame(columns, copy=False)


def _column(series: Any) -> Any:
    import narwhals as nw

    if series.dtype.is_integer() or series.dtype.is_float() or series.dtype == nw.Boolean:
        return series.to_numpy()
    return np.fromiter(series.to_list(), dtype=object, count=len(series))
