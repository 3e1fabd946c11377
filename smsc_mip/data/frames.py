"""Frames: making one of any matrix, and finding its columns and row labels."""

import re
from collections.abc import Hashable, Iterable, Sequence, Sized
from typing import Any

import numpy as np
import pandas as pd

from smsc_mip.arguments import label_list, length, some
from smsc_mip.data.containers import standardised
from smsc_mip.errors import InputError, unknown_name
from smsc_mip.limits import require_dense_fits

#: A number as people type it, such as "4,210", "$5" or "12 km", or a word for a missing one.
_QUANTITY = re.compile(
    r"[\s$€£(<>~+−-]*[.,]?\d[\d\s.,']*(e[+-]?\d+)?(%|[$€£)]|\s\w{1,3}|k?m)?\s*"
    r"|\s*(nan|[+-]?inf|#?n/a|null|none|-*|\?)\s*",
    re.IGNORECASE,
)


def as_frame(data: Any, name: str) -> pd.DataFrame:
    """A frame of any library, an array or nested lists as a DataFrame of any cell type."""
    data = standardised(data, name)
    if not isinstance(data, pd.DataFrame):
        data = pd.DataFrame(_as_array(data, name), copy=False)
    assert isinstance(data, pd.DataFrame)
    require_dense_fits(len(data), len(data.columns), name)
    return data


def _as_array(data: Any, name: str) -> Any:
    if isinstance(data, np.ma.MaskedArray):
        data = np.ma.filled(data.astype(float), np.nan)
    if isinstance(data, list | tuple | range) and data:
        require_dense_fits(length(data), length(data[0]) if isinstance(data[0], Sized) else 1, name)
    try:
        array = np.asarray(data)
    except ValueError:
        raise InputError(f"the rows of {name} differ in length") from None
    if array.ndim != 2:
        shape = f" of shape {array.shape}" if array.ndim else ""
        raise InputError(
            f"{name} must be a matrix, such as a DataFrame or a two-dimensional array, "
            f"not a {type(data).__name__}{shape}"
        )
    require_dense_fits(array.shape[0], array.shape[1], name)
    return array


def column(frame: pd.DataFrame, label: Any) -> "pd.Series[Any]":
    """The one column of this name."""
    if label not in frame.columns:
        raise unknown_name("column", label, map(str, frame.columns))
    if isinstance(found := frame[label], pd.DataFrame):
        raise InputError(f"the label {label!r} is repeated in the table's columns")
    assert isinstance(found, pd.Series)
    return found


def split_columns(data: Any, name: str, *per_row: Any) -> tuple[Any, ...]:
    """`data` less the columns that `per_row` names, then `per_row` with columns for names."""
    names = [given for given in per_row if isinstance(given, str)]
    if not names:
        return data, *per_row
    frame = standardised(data, name)
    if not isinstance(frame, pd.DataFrame):
        raise InputError(
            f"{names[0]!r} would name a column, but {name} is not a frame with named columns"
        )
    found = [column(frame, given) if isinstance(given, str) else given for given in per_row]
    return frame.drop(columns=names), *found


def is_numbered(index: "pd.Index[Any]") -> bool:
    """Is this the index 0, 1, 2, … that a frame has when nothing labels its rows?"""
    return (
        index.name is None and index.dtype.kind == "i" and index.equals(pd.RangeIndex(len(index)))
    )


def text_columns(frame: pd.DataFrame) -> list[Hashable]:
    """The columns that hold only text, gaps aside."""
    return [
        label
        for place, (label, dtype) in enumerate(frame.dtypes.items())
        if dtype.kind in "OU" and _is_text(frame.iloc[:, place])
    ]


def _is_text(cells: "pd.Series[Any]") -> bool:
    values = cells.cat.categories if isinstance(cells.dtype, pd.CategoricalDtype) else cells
    return pd.api.types.infer_dtype(values, skipna=True) == "string"


def can_label_rows(cells: "pd.Series[Any]") -> bool:
    return cells.is_unique and not cells.hasnans


def labelled_by_text(frame: pd.DataFrame) -> pd.DataFrame:
    """A frame of numbers with its one column of text, if any, made the labels of its rows.

    Text that may be a mistyped column of numbers stays, to be refused where it stands.
    """
    named = not isinstance(frame.columns, pd.RangeIndex) and frame.columns.is_unique
    if not named or frame.shape[1] < 2 or not is_numbered(frame.index):
        return frame
    texts = text_columns(frame)
    if len(texts) != 1 or not can_label_rows(cells := column(frame, texts[0])):
        return frame
    return frame if any(map(_QUANTITY.fullmatch, cells.tolist())) else frame.set_index(texts[0])


def row_labels(frame: pd.DataFrame) -> Sequence[Hashable]:
    return range(len(frame)) if is_numbered(frame.index) else frame.index.tolist()


def column_labels(source: Any, items: Iterable[Hashable] | None, name: str) -> Sequence[Hashable]:
    """The columns' own labels, or `items` by position. A column never gets another's label."""
    own = source.columns.tolist() if isinstance(source, pd.DataFrame) else None
    if items is None:
        return range(source.shape[1]) if own is None else own
    has_own = own is not None and not isinstance(source.columns, pd.RangeIndex)
    return item_labels(own if has_own else None, source.shape[1], items, name)


def item_labels(
    own: Sequence[Hashable] | None, count: int, items: Iterable[Hashable], name: str
) -> Sequence[Hashable]:
    """The labels of `count` columns: their `own` if `items` lists those, or else `items`."""
    named = label_list(items, "items")
    if len(named) != count:
        raise InputError(f"items has {len(named)} labels for {count} columns of {name}")
    if own is not None and set(own) & set(named):
        if strangers := sorted(set(own) - set(named), key=repr):
            raise InputError(f"{name} has the column {some(strangers)}, which items lacks")
        return own
    if isinstance(items, set | frozenset):
        raise InputError(f"items names the columns of {name} in order, so it cannot be a set")
    return named
