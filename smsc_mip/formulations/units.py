"""Units for a model that goes to a solver as it stands, where tolerances are absolute.

Ordinary numbers stay as the user gave them. Others are counted in a power of ten.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from pyomo.repn.standard_repn import generate_standard_repn

from smsc_mip.arrays import Floats
from smsc_mip.formulations.expressions import dot
from smsc_mip.formulations.registry import Cuts, Formulation

#: Below this range a solver's tolerance is no longer small, and above it rounding nears that.
_ORDINARY = (0.5, 1e5)


def unit_for(size: float) -> float:
    """1 for an ordinary size, and else the nearest power of ten in which it is ordinary."""
    low, high = _ORDINARY
    if not 1e-300 < size < math.inf or low <= size <= high:
        return 1.0
    if size < low:
        return float(f"1e{math.floor(math.log10(size))}")
    return float(f"1e{math.ceil(math.log10(size / high))}")


def times(factor: float, expression: Any) -> Any:
    return expression if factor == 1 else float(factor) * expression


def at_most(left: Any, right: Any, size: float) -> Any:
    """The relation left ≤ right, in the unit that suits the size of its sides."""
    factor = 1 / unit_for(size)
    return times(factor, left) <= times(factor, right)


def recount(variables: list[Any]) -> float:
    """Count some variables, which no row uses yet, in the unit that suits them. Gives that unit."""
    if (unit := unit_for(max((variable.ub for variable in variables), default=1.0))) != 1:
        for variable in variables:
            variable.bounds = (variable.lb / unit, variable.ub / unit)
            variable.parent_component().doc = f"in units of {unit:g}"
    return unit


def in_units(made: Formulation) -> Formulation:
    """The same formulation with its estimates, which no row may use, in a unit that suits them."""
    if (unit := recount(list(made.estimates))) == 1 or not (separate := made.separate):
        return made

    def recounted(x: Floats, estimates: Floats) -> Cuts:
        cuts = separate(x, estimates * unit)
        return replace(cuts, constants=cuts.constants / unit, slopes=cuts.slopes / unit)

    form, own = generate_standard_repn(made.value), set(map(id, made.estimates))
    factors = np.where([id(variable) in own for variable in form.linear_vars], unit, 1.0)
    value = dot(factors * form.linear_coefs, form.linear_vars) + form.constant
    return Formulation(value, made.estimates, recounted)
