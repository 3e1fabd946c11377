"""Quick ways to write Pyomo variables and sums from arrays."""

from collections.abc import Iterable
from typing import Any

from pyomo.core import Var
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from smsc_mip.arrays import Floats


def dot(coefficients: Iterable[float], variables: Iterable[Any]) -> Any:
    pairs = zip(map(float, coefficients), variables, strict=True)
    return LinearExpression([MonomialTermExpression(pair) for pair in pairs if pair[0]])


def total(variables: Iterable[Any]) -> Any:
    return LinearExpression(list(variables))


def add_variables(block: Any, name: str, upper: Floats) -> list[Any]:
    """Give a block a continuous variable from 0 to each upper bound."""
    tops = upper.tolist()
    block.add_component(name, Var(range(len(tops)), bounds=lambda _, place: (0.0, tops[place])))
    return list(block.component(name).values())
