"""How fast a large file of points is read, and how that grows with its rows."""

import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.targets.measure import (
    Table,
    duration,
    factor,
    in_turns,
    megabytes,
    require,
    require_equal,
)
from smsc_mip.files import load_problem, read_table

_TURNS = 15  # the cost of fresh memory varies much from one read to the next
_MOST_TIMES_PANDAS = 3
_MOST_GROWTH = 12  # for ten times the rows
# One candidate, so that the time is that of reading and not of a large distance matrix.
_PROBLEM = """format = 1
[f]
type = "facility_location.from_points"
points = "points.csv"
candidates = [[0, 0]]
weights = { file = "points.csv", columns = "weight" }
"""


def reading(data: Path, quick: bool) -> Table:
    """A CSV of points with a name, x, y and a weight, beside `pandas.read_csv`"""
    rows = 20_000 if quick else 200_000
    small, large = _measured([rows, 10 * rows])
    table = Table()
    for count, figures in (rows, small), (10 * rows, large):
        for reader, (seconds, peak) in figures.items():
            cells = {"Rows": f"{count:,}", "Reader": f"`{reader}`", "Time": duration(seconds)}
            cells["Time ÷ pandas"] = factor(seconds / figures["pandas.read_csv"][0])
            cells["Peak allocated"] = megabytes(peak / 1024**2)
            if figures is large:
                cells["Time ÷ the smaller"] = factor(seconds / small[reader][0])
                cells["Memory ÷ the smaller"] = factor(peak / small[reader][1])
            table.add(cells)
    for reader in "read_table", "load_problem":
        table.judge(
            f"`{reader}` reads {rows:,} rows within {_MOST_TIMES_PANDAS} times `pandas.read_csv`",
            small[reader][0] <= _MOST_TIMES_PANDAS * small["pandas.read_csv"][0],
        )
        table.judge(
            f"ten times the rows take `{reader}` at most {_MOST_GROWTH} times the time and memory",
            all(a <= _MOST_GROWTH * b for a, b in zip(large[reader], small[reader], strict=True)),
        )
    return table


def _measured(sizes: list[int]) -> list[dict[str, tuple[float, int]]]:
    """For each size, each reader's median seconds and peak bytes. The sizes take turns too."""
    with TemporaryDirectory() as folder:
        readers = [_readers(Path(folder, str(rows)), rows) for rows in sizes]
        calls = [partial(_discarding, read) for own in readers for read in own.values()]
        times = (seconds for seconds, _ in in_turns(calls, _TURNS))
        return [
            {name: (next(times), _peak_bytes(read)) for name, read in own.items()}
            for own in readers
        ]


def _readers(folder: Path, rows: int) -> dict[str, Callable[[], Any]]:
    """The ways to read a new file of so many points."""
    rng = np.random.default_rng(5)
    points = pd.DataFrame(30 * rng.random((rows, 2)), [f"p{n}" for n in range(rows)], ["x", "y"])
    points["weight"] = rng.integers(1, 101, rows)
    folder.mkdir()
    table, problem = folder / "points.csv", folder / "problem.toml"
    points.to_csv(table, index_label="name")
    problem.write_text(_PROBLEM, encoding="utf-8")
    _check(read_table(table), load_problem(problem).f, points)
    return {
        "pandas.read_csv": partial(pd.read_csv, table),
        "read_table": partial(read_table, table),
        "load_problem": partial(load_problem, problem),
    }


def _check(frame: pd.DataFrame, f: Any, points: pd.DataFrame) -> None:
    same = np.array_equal(frame, points) and list(frame.index) == list(points.index)
    require(same, "read_table did not give the points that were saved")
    require_equal(
        f.cost([0]), points["weight"] @ np.hypot(points["x"], points["y"]), "load_problem"
    )


def _discarding(read: Callable[[], Any]) -> None:
    read()  # kept answers would fill the memory, and slow the later turns


def _peak_bytes(read: Callable[[], Any]) -> int:
    """What Python and NumPy allocate. It leaves out the buffers of pandas' parser and of Arrow."""
    tracemalloc.start()
    try:
        read()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
