"""The tuning constants of the location search. They decide only the speed."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Parameters:
    """Set on p-median and covering problems of 1,000 to 13,000 points. Work is in work units."""

    #: A client's shortlist reaches down to its fourth best site in the first set. A better set
    #: seldom serves it worse. Where that would be too many entries, the second best will do.
    rank: int = 4
    most_entries: float = 2e7
    #: Shortlists are lengthened so many times at most, while some client presses on its floor.
    widenings: int = 3
    #: Subgradient steps at the root and at other nodes, and the size of the first of them.
    root_steps: int = 1200
    root_step: float = 0.1
    node_steps: int = 250
    node_step: float = 0.01
    #: The last step is so small that its noise is about this share of the gap.
    noise: float = 0.15
    #: The problem is reduced afresh once only this share of its items is undecided.
    shrunk: float = 0.7
    #: Splits are tried until both sides gain this share of the gap, or so many have been tried.
    good_gain: float = 0.08
    trials: int = 8
    #: Annealing gets this much work for each unit of the tree's.
    annealing: float = 0.25
    #: It first makes so many moves for each item that the relaxation uses.
    moves: int = 200
    #: It starts between these temperatures, in units of a chosen item's mean worth, and cools by
    #: this factor.
    temperatures: tuple[float, float] = (0.003, 0.03)
    cooling: float = 30.0
    #: This share of its moves draw any item, in case the relaxation has overlooked one.
    any_item: float = 0.25
    #: Beyond so many bytes of open nodes, the search goes depth first.
    node_memory: float = 3e8


PARAMETERS = Parameters()
