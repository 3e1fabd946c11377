"""Checks on scalar arguments and labels, with errors that name the argument."""

import math
from collections.abc import Hashable, Iterable, Sized
from decimal import Decimal
from itertools import islice
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from smsc_mip import limits
from smsc_mip.errors import InputError

_PLAIN_TYPES = {str, int, float, bool}


def number(value: object, name: str, low: float = 0.0, high: float = math.inf) -> float:
    """A finite number between `low` and `high`."""
    if isinstance(value, Real | Decimal) and not isinstance(value, bool | np.timedelta64):
        try:
            if math.isfinite(value) and low <= float(value) <= high:
                return float(value)
        except (OverflowError, ValueError):
            pass
    span = f"of at least {low:g}" if high == math.inf else f"from {low:g} to {high:g}"
    if value is None:
        raise InputError(f"{name} is missing: it must be a finite number {span}")
    raise InputError(f"{name} must be a finite number {span}, not {plain(value)!r}")


def positive(value: object, name: str) -> float:
    """A finite number above zero."""
    if (checked := number(value, name)) == 0:
        raise InputError(f"{name} must be above 0")
    return checked


def whole(value: object, name: str, low: int = 0) -> int:
    """A whole number of at least `low`."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, Integral) and not isinstance(value, bool) and int(value) >= low:
        return int(value)
    raise InputError(f"{name} must be a whole number of at least {low}, not {plain(value)!r}")


def thread_count(value: object) -> int:
    """The argument `threads`."""
    if (count := whole(value, "threads", 1)) > limits.MAX_THREADS:
        raise InputError(f"threads must be at most {limits.MAX_THREADS:,}, not {count:,}")
    return count


def flag(value: object, name: str) -> bool:
    """True or False."""
    if isinstance(value, Integral | np.bool_) and value in (0, 1):
        return bool(value)
    raise InputError(f"{name} must be True or False, not {plain(value)!r}")


def plain(label: Any) -> Any:
    """A label as a Python value rather than a NumPy scalar."""
    if isinstance(label, tuple):
        return tuple(map(plain, label))
    if isinstance(label, np.datetime64):
        return pd.Timestamp(label)
    return label.item() if isinstance(label, np.generic) else label


def length(values: Sized) -> int:
    """`len`, also of a range that is too long for it."""
    if isinstance(values, range) and values:
        return (values[-1] - values[0]) // values.step + 1
    return len(values)


def bounded_list(values: Iterable[Any], name: str, unit: str) -> list[Any]:
    """The values as a list. A huge range or an endless iterator is refused."""
    if isinstance(values, Sized):
        limits.require_at_most(length(values), limits.MAX_LABELS, name, unit)
    if isinstance(values, np.ndarray) and values.dtype.kind in "biufU" and values.ndim == 1:
        return list(values.tolist())
    for method in ("to_pylist", "to_list"):  # Arrow; pandas and polars
        if hasattr(type(values), method):
            return list(getattr(values, method)())
    listed = list(islice(values, limits.MAX_LABELS + 1))
    if len(listed) > limits.MAX_LABELS:
        raise InputError(f"{name} goes on beyond the limit of {limits.MAX_LABELS:,} {unit}")
    return listed


def label_list(labels: Any, name: str) -> list[Hashable]:
    """The labels in a collection. A bare string is refused: it would be read letter by letter."""
    if isinstance(labels, str | bytes) or not isinstance(labels, Iterable):
        raise InputError(f"{name} must be a collection of labels, such as [{labels!r}]")
    listed = bounded_list(labels, name, "labels")
    if not set(map(type, listed)) <= _PLAIN_TYPES:
        listed = [plain(label) for label in listed]
        for label in listed:
            if not pd.api.types.is_hashable(label):
                raise InputError(
                    f"{name} holds {label!r}, which cannot be a label: it is unhashable"
                )
    # A set's own order changes from one run of Python to the next, and would break ties anew.
    return sorted(listed, key=_order) if isinstance(labels, set | frozenset) else listed


def _order(label: Any) -> tuple[bool, Any]:
    return (False, label) if isinstance(label, Real) else (True, repr(label))


def distinct_labels(labels: Any, name: str) -> dict[Hashable, int]:
    """Each label's position, refusing repeated and missing labels."""
    listed = label_list(labels, name)
    positions = dict(zip(listed, range(len(listed)), strict=True))
    if len(positions) == len(listed) and set(map(type, listed)) <= {str, int}:
        return positions
    positions = {}
    for position, label in enumerate(listed):
        if label is None or label is pd.NA or label != label:
            raise InputError(f"{name} has no label at position {position}")
        if positions.setdefault(label, position) != position:
            raise InputError(f"the label {label!r} is repeated in {name}")
    return positions


def some(labels: Iterable[Hashable], most: int = 8) -> str:
    """Labels for a message, cut short when there are many."""
    listed = labels if isinstance(labels, range) else list(labels)
    rest = f" and {len(listed) - most:,} more" if len(listed) > most else ""
    return ", ".join(map(repr, listed[:most])) + rest
