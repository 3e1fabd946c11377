"""Matrices without labels: Matrix Market, SciPy's sparse .npz and NumPy's .npy."""

import io
import re
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from smsc_mip.errors import InputError
from smsc_mip.files.text import format_of, parsing, read_text, require_unpacked_size
from smsc_mip.limits import require_dense_fits

ARRAY_SUFFIXES = (".mtx", ".npz", ".npy")
MAX_SPARSE_SIDE = 20_000_000

_REAL = r"[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|inf(?:inity)?)"
_VALUE = {
    "real": _REAL,
    "double": _REAL,
    "integer": r"[-+]?\d+",
    "unsigned-integer": r"\+?\d+",
    "pattern": "",
}


def read_array(path: Path) -> Any:
    """A two-dimensional NumPy or SciPy array of real numbers."""
    suffix = format_of(path)
    if suffix != ".mtx" and suffix != path.suffix.lower():
        raise InputError(f"unpack the {suffix} file first")
    with parsing(f"{suffix} matrix"):
        matrix = {".mtx": _market, ".npz": _npz, ".npy": _npy}[suffix](path)
        if matrix.ndim != 2 or matrix.dtype.kind not in "biuf":
            raise InputError(f"it holds {matrix.dtype} in the shape {matrix.shape}, not a matrix")
        if not sparse.issparse(matrix):
            require_dense_fits(*matrix.shape, "it")  # type: ignore[call-arg]
            return np.array(matrix)
        _require_sides(matrix.shape)
        matrix = matrix.tocoo()
        entries = matrix.nnz
        matrix.sum_duplicates()
    if matrix.nnz < entries:
        raise InputError("it gives some pair of row and column twice")
    return matrix


def _npy(path: Path) -> Any:
    return np.lib.format.open_memmap(path, mode="r")


def _npz(path: Path) -> Any:
    require_unpacked_size(path)
    with np.load(path) as arrays:
        if "format" not in arrays.files:  # from numpy.savez, not scipy.sparse.save_npz
            if len(arrays.files) != 1:
                raise InputError(f"it holds the arrays {arrays.files}; save the one matrix alone")
            return arrays[arrays.files[0]]
    matrix = sparse.load_npz(path)
    if hasattr(matrix, "check_format"):
        matrix.check_format(full_check=True)
    return matrix


def _market(path: Path) -> Any:
    from scipy.io import mminfo, mmread

    text = re.sub(r"(?m)^\s*\n|^[ \t]+", "", read_text(path) + "\n")
    rows, columns, entries, layout, field, symmetry = mminfo(io.BytesIO(text.encode()))
    _require_sides((rows, columns))
    if field not in _VALUE or not rows * columns:
        raise InputError(f"it holds {rows} × {columns} {field} values, not a real matrix")
    if layout == "array":
        require_dense_fits(rows, columns, "it")
    elif entries > text.count("\n"):
        raise InputError(f"it has fewer than the {entries:,} entries that it declares")
    # SciPy reads as much of a number as it understands, so 1,5 would pass for 1.
    parts = [r"\d+", r"\d+"] * (layout == "coordinate") + [_VALUE[field]]
    entry = r"[ \t]+".join(filter(None, parts))
    body = re.sub(r"\A(%.*\n)*.*\n", "", text)
    if wrong := re.search(rf"(?aim)^(?!{entry}[ \t]*$).+", body):
        raise InputError(f"the line {wrong[0]!r} is not an entry of a {field} matrix")
    if layout == "array" and symmetry != "general":  # SciPy would fill it up with zeros
        found, needed = body.count("\n"), rows * (rows + (-1 if "skew" in symmetry else 1)) // 2
        if found != needed or rows != columns:
            raise InputError(
                f"it has {found:,} entries, but a {symmetry} {rows} × {columns} array must be "
                f"square and have {needed:,}"
            )
    return mmread(io.BytesIO(text.encode()))


def _require_sides(shape: tuple[int, ...]) -> None:
    if max(shape) > MAX_SPARSE_SIDE:
        raise InputError(f"its shape {shape} is over the limit of {MAX_SPARSE_SIDE:,} a side")
