"""An additive objective is its own formulation."""

from collections.abc import Sequence
from typing import Any

from smsc_mip.formulations.expressions import dot
from smsc_mip.formulations.registry import Formulation
from smsc_mip.structures import Linear


def decomposed(f: Linear, block: Any, x: Sequence[Any]) -> Formulation:
    return Formulation(dot(f.weights, x))
