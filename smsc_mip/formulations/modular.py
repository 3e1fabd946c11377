"""An additive objective is its own formulation."""

from collections.abc import Sequence
from typing import Any

from smsc_mip.formulations.linear import dot
from smsc_mip.formulations.registry import Formulation
from smsc_mip.objectives import Modular


def modular(f: Modular, block: Any, x: Sequence[Any]) -> Formulation:
    return Formulation(dot(f._weights, x))
