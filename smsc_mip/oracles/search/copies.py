"""Copies of the search's arrays, for another thread to work on."""

from collections.abc import Container
from typing import Any

import numpy as np

_PADDING = 128  # bytes around each copy: threads that write to one cache line slow each other down


def private_copy(data: Any, shared: Container[str] = ()) -> Any:
    """Nested named tuples with their arrays copied, but for the fields that are `shared`."""
    if isinstance(data, np.ndarray):
        margin = _PADDING // data.itemsize
        copy = np.empty(data.size + 2 * margin, data.dtype)[margin:-margin].reshape(data.shape)
        copy[...] = data
        return copy
    if hasattr(data, "_fields"):
        fields = data._asdict().items()
        return type(data)(*(own if name in shared else private_copy(own) for name, own in fields))
    return data


def private_bytes(data: Any, shared: Container[str] = ()) -> int:
    """The size of such a copy."""
    if hasattr(data, "_fields"):
        return sum(private_bytes(own) for name, own in data._asdict().items() if name not in shared)
    return data.nbytes if isinstance(data, np.ndarray) else 0
