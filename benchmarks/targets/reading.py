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

_TURNS = 5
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
    small, large = _measured(rows), _measured(10 * rows)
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


def _measured(rows: int) -> dict[str, tuple[float, int]]:
    """Each reader's median seconds and peak bytes."""
    rng = np.random.default_rng(5)
    points = pd.DataFrame(30 * rng.random((rows, 2)), [f"p{n}" for n in range(rows)], ["x", "y"])
    points["weight"] = rng.integers(1, 101, rows)
    with TemporaryDirectory() as folder:
        table, problem = Path(folder, "points.csv"), Path(folder, "problem.toml")
        points.to_csv(table, index_label="name")
        problem.write_text(_PROBLEM, encoding="utf-8")
        readers = {
            "pandas.read_csv": partial(pd.read_csv, table),
            "read_table": partial(read_table, table),
            "load_problem": partial(load_problem, problem),
        }
        _check(read_table(table), load_problem(problem).f, points)
        times = in_turns([partial(_discarding, read) for read in readers.values()], _TURNS)
        return {
            name: (seconds, _peak_bytes(read))
            for (name, read), (seconds, _) in zip(readers.items(), times, strict=True)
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
