"""Sizes beyond which input is refused at once, rather than after memory has run out."""

from smsc_mip.errors import InputError

MAX_FILE_BYTES = 2 * 1024**3
MAX_DENSE_CELLS = 250_000_000
MAX_NESTING = 50


def require_dense_fits(rows: int, columns: int, name: str) -> None:
    """Refuse a dense matrix that is too large, before it is allocated."""
    if rows * columns > MAX_DENSE_CELLS:
        raise InputError(
            f"{name} is {rows:,} × {columns:,}, over the limit of {MAX_DENSE_CELLS:,} cells for a "
            "dense matrix. Coverage and location objectives take sparse data: a SciPy matrix, a "
            ".npz or .mtx file, a long table, or points with a radius or neighbours."
        )
