"""A ready-made problem, and what the paper's two share in being built."""

import warnings
from collections.abc import Hashable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from smsc_mip.arrays import indices, others
from smsc_mip.errors import InputError
from smsc_mip.files.text import parsing
from smsc_mip.objectives import Objective
from smsc_mip.output import StrPath, user_path
from smsc_mip.tolerances import ROUNDING


@dataclass(frozen=True)
class Instance:
    """A ready-made problem: choose k items for f, while g keeps a share of its own best.

    Attributes:
        f: The objective to maximise.
        g: The cover.
        k: How many items to choose.
        beta: The share that makes a teaching problem's point, or None.
        target: The labels of the set that g rewards staying close to, if there is one.
        sites: A DataFrame with the x and y of each item, or None.

    Examples:
        >>> from smsc_mip.instances.teaching import near_miss
        >>> problem = near_miss()
        >>> problem.f.items, problem.k, problem.beta
        (('safe', 'tempting'), 1, 0.5)
    """

    f: Objective
    g: Objective
    k: int
    beta: float | None = None
    target: tuple[Hashable, ...] = ()
    sites: pd.DataFrame | None = field(default=None, repr=False)


def least_greedy(f: Objective, k: int) -> tuple[Hashable, ...]:
    """Greedy on −f: k times, the item that adds least, and of equals the first."""
    chosen, state = indices(), f.start()
    for _ in range(k):
        candidates = others(chosen, len(f.items))
        values = f.evaluate(state) + f.gains(state, candidates)
        item = int(candidates[np.argmax(values <= values.min() * (1 + ROUNDING))])
        chosen, state = np.append(chosen, item), f.extend(state, item)
    return tuple(f.items[item] for item in chosen)


def first_present(folder: StrPath, *names: str) -> Path:
    """The first of these files that the folder holds."""
    if not user_path(folder).is_dir():
        raise InputError(f"{folder} is not a folder")
    for name in names:
        if (path := user_path(folder) / name).is_file():
            return path
    raise InputError(f"{folder} has no {' or '.join(names)}")


def read_columns(
    path: Path, columns: list[str], first_line: int = 1, **layout: Any
) -> pd.DataFrame:
    """Numeric columns of a publisher's file, indexed by line. An empty field is NaN."""
    blanks: dict[str, Any] = {"skip_blank_lines": False, "keep_default_na": False, "na_values": ""}
    surplus_refused = warnings.catch_warnings(action="error", category=pd.errors.ParserWarning)
    with parsing("table"), surplus_refused:
        table: pd.DataFrame = pd.read_csv(
            path, index_col=False, low_memory=False, **blanks, **layout
        )
    table.index += first_line
    for name in columns:
        if name not in table:
            raise InputError(f"the column {name!r} is missing")
        numbers = pd.to_numeric(table[name], errors="coerce")
        if (wrong := table[name].notna() & ~np.isfinite(numbers)).any():
            line = wrong.idxmax()
            raise InputError(f"line {line} has '{table[name][line]}' as {name}, not a number")
        table[name] = numbers
    return table.dropna(how="all")


def require_filled(table: pd.DataFrame) -> None:
    """Refuse an empty field in a table from `read_columns`."""
    for name in table:
        if (empty := table[name].isna()).any():
            raise InputError(f"line {empty.idxmax()} has no {name}")
