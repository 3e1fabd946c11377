"""Timing, checking and tabulating, as every measurement does them."""

import logging
import math
import statistics
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

import smsc_mip as sm
from smsc_mip.bench import Report, Suite
from smsc_mip.bench.report import FAILED
from smsc_mip.bench.run import measure
from smsc_mip.output import StrPath
from smsc_mip.tolerances import OPTIMAL

logger = logging.getLogger(__name__)
_REPEATS = 5


class WrongAnswerError(Exception):
    """An answer contradicts its reference, which makes its time meaningless."""


@dataclass
class Table:
    """Rows of text by column name, and the targets that they meet or miss."""

    rows: list[dict[str, Any]] = field(default_factory=list)
    verdicts: list[str] = field(default_factory=list)

    def add(self, cells: dict[str, Any]) -> None:
        self.rows.append(cells)
        logger.info("; ".join(f"{name}: {cell}" for name, cell in cells.items()))

    def judge(self, target: str, met: bool) -> None:
        self.verdicts.append(f"- {'Met' if met else '**Missed**'}: {target}.")

    def markdown(self) -> str:
        names = list(dict.fromkeys(name for row in self.rows for name in row))
        body = [[str(row.get(name, "")) for name in names] for row in self.rows]
        lines = [f"| {' | '.join(cells)} |" for cells in (names, ["---"] * len(names), *body)]
        return "\n".join([*lines, "", *self.verdicts]).strip()


def timed(call: Callable[[], Any]) -> tuple[float, Any]:
    """Seconds and the answer. A call that ends within a second is repeated, for the median."""
    seconds, answer = once(call)
    if seconds < 1 and getattr(answer, "status", None) != "time_limit":
        seconds = statistics.median(once(call)[0] for _ in range(_REPEATS))
    return seconds, answer


def in_turns(calls: Sequence[Callable[[], Any]], turns: int) -> list[tuple[float, Any]]:
    """Each call's median seconds and answer. They alternate, so that a drift in speed hits all."""
    laps = [[once(call) for call in calls] for _ in range(turns)]
    own = zip(*laps, strict=True)
    return [(statistics.median(seconds for seconds, _ in runs), runs[-1][1]) for runs in own]


def once(call: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    answer = call()
    seconds = time.perf_counter() - start
    if getattr(answer, "status", None) == "interrupted":
        raise KeyboardInterrupt
    return seconds, answer


def default_run(instance: StrPath, **limits: float) -> pd.Series:
    """The default call in a fresh process, as a row of `smsc bench`."""
    [run] = Suite([instance], ["auto"], **limits).runs()
    row = Report.from_rows([measure(run)], planned=1).runs.iloc[0]
    require(not row.conflict, f"{row.instance}: {row.conflict}")
    require(row.status != "error", f"{row.instance}: {row.message}")
    return row


def run_cells(run: pd.Series) -> dict[str, str]:
    if run.status in FAILED:
        return {"Time": f"{run.status}: {run.message}"}
    peak = megabytes(run.peak_mb)
    return {"Oracle": run.oracle, "Time": duration(run.seconds, run), "Peak memory": peak}


def require(holds: bool, otherwise: str) -> None:
    if not holds:
        raise WrongAnswerError(otherwise)


def require_equal(found: float, expected: float, who: str) -> None:
    close = math.isclose(found, expected, rel_tol=OPTIMAL)
    if float(found).is_integer() and float(expected).is_integer():
        close = found == expected
    require(close, f"{who} gave {found:.10g}, not {expected:.10g}")


def proven(result: sm.Result, optimum: float, who: str) -> bool:
    """Did it prove the optimum? A run may stop short of that, but may not contradict it."""
    slack = OPTIMAL * optimum
    require(
        result.value - slack <= optimum <= result.bound + slack,
        f"{who} put the optimum, {optimum:.10g}, from {result.value:.10g} to {result.bound:.10g}",
    )
    if result.status == "optimal":
        require_equal(result.value, optimum, who)
    return result.status == "optimal"


def duration(seconds: float, result: sm.Result | pd.Series | None = None) -> str:
    text = f"{_rounded(seconds)} s"
    if result is not None and result.status == "time_limit":
        return f"open at {text}, gap {_rounded(100 * result.gap)}%"
    return text


def factor(ratio: float) -> str:
    return f"{_rounded(ratio)}×"


def megabytes(size: float) -> str:
    return f"{size:,.0f} MB"


def _rounded(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
