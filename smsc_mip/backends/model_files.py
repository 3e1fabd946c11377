"""Write a program as an LP or MPS file that HiGHS, CBC, GLPK, SCIP and Gurobi all read alike.

Pyomo's writers wrap each row's name in a code of their own, and take no comments.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from smsc_mip.core.program import Program

#: The names of the objective, and of a column fixed at 1: readers disagree about constants.
OBJECTIVE, ONE = "total", "constant"
_LINE = 100  # some readers cut long lines short


@dataclass(frozen=True)
class NamedProgram:
    """Its objective is `program.cost` plus `offset`. Each row is an equation, or has one side."""

    program: Program
    columns: Sequence[str]
    rows: Sequence[str]
    minimises: bool
    offset: float = 0.0
    comments: Sequence[str] = ()

    def relations(self) -> Iterator[tuple[str, str, float]]:
        """Each row's name, sign and right-hand side."""
        rows = self.program.rows
        for name, low, high in zip(
            self.rows, rows.lower.tolist(), rows.upper.tolist(), strict=True
        ):
            sign = "=" if low == high else "<=" if high < math.inf else ">="
            yield name, sign, low if sign == ">=" else high

    def domains(self) -> Iterator[tuple[str, float, float, bool]]:
        """Each column's name, bounds and whether it is whole."""
        own = (self.program.lower, self.program.upper, self.program.integer)
        return zip(self.columns, *(values.tolist() for values in own), strict=True)


def is_mps(path: Path) -> bool:
    return path.suffix.lower() == ".mps"


def write_model(path: Path, model: NamedProgram) -> None:
    """An MPS file must minimise: it has no way to ask for a maximum that CBC and GLPK know."""
    with path.open("w", encoding="ascii", newline="\n") as file:
        file.writelines(f"{line}\n" for line in (_mps if is_mps(path) else _lp)(model))


def _lp(model: NamedProgram) -> Iterator[str]:
    program, names = model.program, model.columns

    def terms(pairs: Iterable[tuple[int, float]]) -> list[str]:
        signed = sorted((size < 0, at, size) for at, size in pairs if size)
        return [_term(size, names[at]) for _, at, size in signed]

    def labelled(name: str, words: list[str], *rest: str) -> Iterator[str]:
        first, *others = words or [f"0 {names[0]}"]
        return _folded([f"{name}:", first.removeprefix("+ "), *others, *rest])

    yield from (f"\\ {comment}" for comment in model.comments)
    yield "minimize" if model.minimises else "maximize"
    constant = [_term(model.offset, ONE)] if model.offset else []
    # Some readers drop or refuse a column that is in no row and not in the objective.
    idle = np.bincount(program.rows.matrix.indices, minlength=len(names)) + abs(program.cost) == 0
    unused = [f"+ 0 {names[at]}" for at in np.flatnonzero(idle).tolist()]
    yield from labelled(OBJECTIVE, [*terms(enumerate(program.cost.tolist())), *constant, *unused])
    yield "subject to"
    for row, (name, sign, side) in enumerate(model.relations()):
        yield from labelled(name, terms(program.rows.entries(row)), f"{sign} {_text(side)}")
    yield "bounds"
    for name, low, high, _ in model.domains():
        yield f" {_text(low)} <= {name}" + (f" <= {_text(high)}" if high < math.inf else "")
    if constant:
        yield f" {ONE} = 1"
    yield "general"
    yield from _folded(name for name, _, _, whole in model.domains() if whole)
    yield "end"


def _mps(model: NamedProgram) -> Iterator[str]:
    assert model.minimises
    matrix, kinds = model.program.rows.matrix.tocsc(), {"=": "E", "<=": "L", ">=": "G"}
    yield from (f"* {comment}" for comment in model.comments)
    yield from ("NAME smsc FREE", "ROWS", f" N {OBJECTIVE}")
    yield from (f" {kinds[sign]} {name}" for name, sign, _ in model.relations())
    yield "COLUMNS"
    marked = False
    for column, (name, _, _, whole) in enumerate(model.domains()):
        if whole != marked:
            yield f" MARKER 'MARKER' '{'INTORG' if (marked := whole) else 'INTEND'}'"
        span = slice(*matrix.indptr[column : column + 2])
        if (cost := float(model.program.cost[column])) or span.start == span.stop:
            yield f" {name} {OBJECTIVE} {_text(cost)}"
        for row, size in zip(
            matrix.indices[span].tolist(), matrix.data[span].tolist(), strict=True
        ):
            yield f" {name} {model.rows[row]} {_text(size)}"
    if marked:
        yield " MARKER 'MARKER' 'INTEND'"
    if model.offset:
        yield f" {ONE} {OBJECTIVE} {_text(model.offset)}"
    yield "RHS"
    yield from (f" RHS {name} {_text(side)}" for name, _, side in model.relations() if side)
    yield "BOUNDS"
    for name, low, high, _ in model.domains():
        if low:
            yield f" LO BOUND {name} {_text(low)}"
        if high < math.inf:
            yield f" UP BOUND {name} {_text(high)}"
    if model.offset:
        yield f" FX BOUND {ONE} 1"
    yield "ENDATA"


def _term(size: float, name: str) -> str:
    sign = "-" if size < 0 else "+"
    return f"{sign} {name}" if abs(size) == 1 else f"{sign} {_text(abs(size))} {name}"


def _text(number: float) -> str:
    return repr(number + 0.0).removesuffix(".0")


def _folded(words: Iterable[str]) -> Iterator[str]:
    line = ""
    for word in words:
        if len(line) + len(word) >= _LINE and line.strip():
            yield line
            line = "  "
        line += f" {word}"
    yield line
