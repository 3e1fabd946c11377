"""Sizes beyond which input is refused at once, rather than after memory has run out."""

from smsc_mip.errors import InputError

MAX_FILE_BYTES = 2 * 1024**3
MAX_DENSE_CELLS = 250_000_000
MAX_NESTING = 50
#: Gurobi takes no more, and HiGHS would start every one of them.
MAX_THREADS = 1024
#: Items, or the labels in one list. Each is a Python object, so this many take about 2 GB.
MAX_LABELS = 20_000_000
#: Rows of a sparse matrix, or entries of a vector. A solve holds several floats for each.
MAX_ROWS = 100_000_000
#: Entries of a sparse matrix that is built from points or cascades, at 12 bytes each.
MAX_PAIRS = 500_000_000
#: Distances worked out where no spatial tree can skip the far ones: about an hour's work.
MAX_DISTANCES = 200_000_000_000
#: Cascades of `Influence`. Even on a tiny graph, this many take some minutes to draw.
MAX_SAMPLES = 1_000_000
#: Cascades × (nodes + edges), which the time to draw them follows on a large graph.
MAX_SAMPLED_SIZE = 10_000_000_000


def require_dense_fits(rows: int, columns: int, name: str) -> None:
    """Refuse a dense matrix that is too large, before it is allocated."""
    if rows * columns > MAX_DENSE_CELLS:
        raise InputError(
            f"{name} is {rows:,} × {columns:,}, over the limit of {MAX_DENSE_CELLS:,} cells for a "
            "dense matrix. Coverage and location objectives take sparse data: a SciPy matrix, a "
            ".npz or .mtx file, a long table, or points with a radius or neighbours."
        )


def require_at_most(count: int, limit: int, name: str, unit: str, remedy: str = "") -> None:
    """Refuse `count` of some unit where that is over the limit."""
    if count > limit:
        raise InputError(
            f"{name} has {count:,} {unit}, over the limit of {limit:,}. {remedy}".rstrip()
        )
