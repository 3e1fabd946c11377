"""The tuning constants of the location search. They decide only the speed."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Parameters:
    """Set on p-median and covering problems of 1,000 to 13,000 points. Work is in work units."""

    #: The location search goes first with so many dense entries, or with so many items to choose,
    #: unless there are few places or few sets. Otherwise the plain search has a head start, in
    #: which it often ends.
    many_entries: float = 1e6
    few_places: int = 4
    many_places: int = 250
    few_sets: float = 1e8
    head_start: float = 0.4
    #: The two searches get equal work while the plain one is still in its first branch at so many
    #: depths. Each depth more multiplies the location search's odds, within these limits.
    even_depth: int = 12
    odds_per_depth: float = 1.4
    least_odds: float = 0.05
    most_odds: float = 30.0
    #: With a gap under this share of a chosen item's mean worth, the tree is likely to end. Where
    #: it went first, it then gets the most odds. With a wider gap, `auto` is told of this depth at
    #: most, which leaves the search enough work to improve its sets.
    small_gap: float = 0.15
    hopeful_depth: int = 20
    #: The plain search copies dense entries, so it stays out beyond 512 MB of them.
    most_plain_entries: float = 6.4e7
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
    trials: int = 4
    #: A node is solved by enumerating its regions if that looks at no more than so many entries.
    #: Where the mean row is longer than `short_row`, the regions are too large to be worth finding.
    most_enumerated: float = 1e7
    short_row: int = 8
    #: The tree has stalled if doubling its work leaves this share of the gap. Ties do that, and the
    #: LP's cuts often cope better, so `auto` is then told of `stalled_depth`, which is even odds.
    stalled_gap: float = 0.9
    stalled_depth: int = 17
    #: Annealing gets this much work for each unit of the tree's, with a small gap and a wide one.
    annealing: tuple[float, float] = (0.25, 4.0)
    #: It first makes so many moves for each item that the relaxation uses.
    moves: int = 200
    #: It starts between these temperatures, in units of a chosen item's mean worth, and cools by
    #: a factor between these two. Coverings do best warm, and p-medians cold.
    temperatures: tuple[float, float] = (0.008, 0.035)
    coolings: tuple[float, float] = (5.0, 30.0)
    #: In case the relaxation has overlooked an item, each run has so many others for each item in
    #: use, and this share of its moves draw from them all.
    other_items: int = 4
    any_item: float = 0.25
    #: Beyond so many bytes of open nodes, the search goes depth first.
    node_memory: float = 3e8


PARAMETERS = Parameters()
