"""Read a user's Pyomo constraints on the selection as rows of numbers, which any oracle can use."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any

import numpy as np

from smsc_mip.arrays import Floats
from smsc_mip.errors import InputError


class _Selection(dict[Hashable, Any]):
    listed = False

    def __iter__(self) -> Iterator[Hashable]:
        self.listed = True
        return super().__iter__()

    def __missing__(self, label: Hashable) -> None:
        raise InputError(f"a constraint uses x[{label!r}], but {label!r} is not an item")


def rows_of(
    function: Callable[..., Any], items: Sequence[Hashable], name: str
) -> Iterator[tuple[Floats, float]]:
    """The (costs, limit) pairs that say what `function(x)` says, as costs @ x ≤ limit."""
    from pyomo.core import Binary, ConcreteModel, ConstraintList, Var
    from pyomo.core.expr.relational_expr import RelationalExpression
    from pyomo.repn.standard_repn import generate_standard_repn

    model = ConcreteModel()
    model.x = Var(range(len(items)), domain=Binary)
    model.rows = ConstraintList()
    stated = function(x := _Selection(zip(items, model.x.values(), strict=True)))
    if x.listed and isinstance(stated, bool | np.bool_):
        raise InputError(f"{name} uses no variable: a loop over x gives labels, so use x.values()")
    for relation in stated if isinstance(stated, list | tuple | Iterator) else [stated]:
        if isinstance(relation, bool | np.bool_):  # what a sum over no items compares to
            yield np.zeros(len(items)), 0.0 if relation else -1.0
            continue
        if not isinstance(relation, RelationalExpression) or np.any(getattr(relation, "strict", 0)):
            raise InputError(f"{name} must return <=, >= or == relations, not {relation}")
        try:
            low, body, high = model.rows.add(relation).to_bounded_expression(evaluate_bounds=True)
        except ValueError as error:
            raise InputError(f"{name} has a side that is NaN or infinite: {relation}") from error
        linear = generate_standard_repn(body, quadratic=False)
        foreign = any(var.parent_component() is not model.x for var in linear.linear_vars)
        if foreign or not linear.is_linear():
            raise InputError(f"{name} must be linear in the selection variables alone: {relation}")
        costs = np.zeros(len(items))
        costs[[var.index() for var in linear.linear_vars]] = linear.linear_coefs
        if not np.isfinite([*costs, linear.constant]).all():
            raise InputError(f"{name} has a coefficient that is NaN or infinite")
        if high is not None:
            yield costs, float(high - linear.constant)
        if low is not None:
            yield -costs, float(linear.constant - low)
