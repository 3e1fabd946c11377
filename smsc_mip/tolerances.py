"""The main tolerances behind a claim. All are relative, so no claim depends on the data's scale."""

import math

#: Two values closer than this are taken to be one value, summed in two orders.
ROUNDING = 1e-12
#: What `optimal` means at worst; each oracle works to its own, tighter, figure below.
OPTIMAL = 1e-6
SEARCH = 4 * ROUNDING
BRANCH_AND_CUT = 1e-9
MIP_SOLVER = 2e-7
#: Added to a MIP solver's bound, in units of the objective's range, to cover its tolerances.
MIP_SLACK = 2e-8
#: How far a user's function may stray from monotone or submodular before it is refused.
VIOLATION = 1e-9


def usable_step(step: float, value: float) -> float:
    """The step of a grid of values, or 0 if floating point cannot resolve it near `value`."""
    return step if step > 1e-14 * value else 0.0


def just_under(value: float, step: float) -> float:
    """A threshold that `value` passes however it was rounded, and a lesser value does not."""
    if step := usable_step(step, value):
        return value - min(step / 2, 10 * BRANCH_AND_CUT * value)
    return value - _under_one(ROUNDING * value, value)


def just_over(value: float, step: float, tolerance: float) -> float:
    """The threshold for being really better than `value`."""
    if step := usable_step(step, value):
        return just_under(value + step, step)
    return value + max(_under_one(tolerance * value, value), math.ulp(value))


def _under_one(margin: float, value: float) -> float:
    """A whole value suggests that all are whole, and then no margin may hide a difference of 1."""
    return min(margin, 0.5) if float(value).is_integer() and value < 1e14 else margin


def cover_floor(beta: float, optimum: float, step: float) -> float:
    """The threshold for g ≥ β·optimum, raised to g's grid."""
    needed = beta and beta * optimum
    if needed == math.inf:
        return needed
    if usable_step(step, needed):
        needed = step * math.ceil(needed / step * (1 - 2e-15))
        return just_under(needed, step)
    return needed - _under_one(2 * ROUNDING * needed, optimum) / 2


def snapped(bound: float, step: float, strictly: bool = False) -> float:
    """An upper bound lowered to the grid. `strictly` says that no value equals the bound itself."""
    if not 0 < bound < math.inf or not usable_step(step, bound):
        return bound
    below = step * math.floor(bound / step)
    if strictly:
        return below
    return below + step if bound >= just_under(below + step, step) else below


def solver_gap(eps: float) -> float:
    """The relative gap at which a MIP solver's incumbent is worth 1 − eps of its bound.

    Solvers divide by the incumbent, where eps divides by the bound. A little is kept for slack.
    """
    return max(0.0, eps / (1 - eps) - MIP_SOLVER)


def closes(value: float, bound: float, step: float, tolerance: float = OPTIMAL) -> bool:
    """Does the bound prove the value optimal?"""
    return bound <= just_over(value, step, tolerance)
