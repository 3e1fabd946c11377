"""The tuning constants of the convex search."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Parameters:
    """They decide only the speed. Amounts of work are in work units."""

    #: The plain search first gets this much to itself, which ends most small problems.
    head_start: float = 0.03
    #: The convex search's work for each unit of the plain one's. It doubles with each depth at
    #: which the plain search is still in its first branch.
    least_odds: float = 0.25
    most_odds: float = 12.0
    #: Steps of ascent at most, at the root and at any other node.
    root_steps: int = 80
    node_steps: int = 25
    #: A node is split once further steps could close only this share of its gap, at most.
    root_slack: float = 0.03
    node_slack: float = 0.4
    #: The kinds of bound compete again at every so many depths, since settling items changes them.
    contest_depths: int = 6
    #: A kind drops out of those contests once its gap is so many times the winner's.
    outclassed: float = 2.0
    #: The share of the work that goes to looking for better sets.
    heuristic_share: float = 0.15
    #: Threads join in once a step of ascent takes this much, most of it then outside Python.
    shared_step: float = 2.5e-4
    #: Bytes of waiting nodes, beyond which the search goes depth first and so stops growing.
    most_bytes: int = 200_000_000


PARAMETERS = Parameters()
