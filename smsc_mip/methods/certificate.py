"""A set and a bound on the function that the oracles maximised, in the user's own terms."""

from dataclasses import dataclass
from typing import Any

from smsc_mip.arrays import Indices
from smsc_mip.core.problem import CanonicalProblem
from smsc_mip.tolerances import OPTIMAL

_SAME = 1e-15  # a bound this near a value is that value, rounded differently


@dataclass(frozen=True)
class Certificate:
    """`loss` is the cost, where the function is made of costs alone. Without costs it is 0."""

    value: float
    bound: float
    loss: float = 0.0
    loss_bound: float = 0.0

    def loss_within(self, eps: float) -> bool:
        """Is the loss proven to be at most 1 + eps times the least?"""
        return self.loss <= self.loss_bound * (1 + max(eps, OPTIMAL))


def certificate(
    problem: CanonicalProblem, index: int, chosen: Indices, bound: float
) -> Certificate:
    """The value comes from the objective as it was written."""
    value, own = problem.declared[index].value(chosen), problem.functions[index].value(chosen)
    if own <= bound <= own * (1 + _SAME):
        bound = own
    if (costs := problem.costs[index]) is None:
        return Certificate(value, bound if bound < own else max(value, bound * (bound > own)))
    loss = costs.loss(chosen)
    least = costs.least_loss(loss, own, bound)
    if least < loss or bound < own:
        exact = costs.top == costs.full_top and costs.top < 1e3 * loss
        room = (bound - own if exact else loss - least) * costs.unit
        return Certificate(value, max(0.0, value + room), loss, least)
    return Certificate(value, value, loss, loss)


def cost_fields(problem: CanonicalProblem, chosen: Indices, proof: Certificate) -> dict[str, Any]:
    """What a result says of the costs of f, if it is made of nothing else."""
    if (costs := problem.costs[0]) is None or costs.rest:
        return {}
    left_out = [(weight, part, part.out_of_reach(chosen)) for weight, part in costs.parts]
    charges = (float((w * part.weights[out]) @ part.unserved[out]) for w, part, out in left_out)
    return {
        "cost": proof.loss * costs.unit,
        "cost_bound": proof.loss_bound * costs.unit,
        "clients": sum(part.rows for _, part in costs.parts),
        "unserved_clients": sum(int(out.sum()) for _, _, out in left_out),
        "unserved_cost": sum(charges) * costs.unit,
    }
