"""Whose turn it is under `auto`: the search's or the LP's.

The search goes first, since it most often ends before a model could be built. If it does not, the
two share the work by odds that follow their progress. All amounts are in work units.
"""

import math
from dataclasses import dataclass, field

from smsc_mip.core.cheapest import CheapestState
from smsc_mip.core.state import SolveState
from smsc_mip.formulations.registry import MOST_ESTIMATES, is_formulated
from smsc_mip.structures import MaxOfRows, Structure
from smsc_mip.structures.benefits import DenseBenefits

SEARCH, LP = "search", "highs"


@dataclass(frozen=True)
class Parameters:
    """They decide only the speed. Each was set on the suite of `benchmarks.targets auto`."""

    #: What it takes to build a model and solve its first LPs: so much, and so much for each row.
    model: float = 0.08
    model_row: float = 1.2e-4
    #: Dense location rows that are too many for a cut each add this, as they take more rounds.
    grouped_row: float = 7e-4
    #: The LP sorts a copy of dense location rows, so it stays out beyond 512 MB of them.
    most_entries: float = 6.4e7
    #: The less promising oracle gets this much for each unit of the other's, in case it wins.
    least_odds: float = 0.08
    #: A search that is still in its first branch at so many depths is as likely as the LP to end
    #: first. Each depth more multiplies the LP's odds by `odds_per_depth`.
    even_depth: int = 17
    odds_per_depth: float = 1.4
    #: The least odds for a cheapest cover, where the search starts afresh at each better price.
    cover_odds: float = 3.0
    #: General cuts seldom win, so with them the search first gets this much to itself.
    head_start: float = 2.0
    #: Before Numba is loaded, a search among so few sets is first tried in Python.
    few_sets: float = 1e6
    #: Up to so many rows, a model is solved sooner than Numba is loaded.
    small_model: int = 500


@dataclass
class History:
    """How the two oracles have done on a call's earlier subproblems."""

    spent: dict[str, float] = field(default_factory=lambda: {SEARCH: 0.0, LP: 0.0})
    lp_won_with: float = 0.0  # its work on the last subproblem, if it ended that


class Scheduler:
    """`cold` says that searching would mean loading Numba, which a short program may be spared."""

    def __init__(self, state: SolveState, history: History, cold: bool, parameters: Parameters):
        cores = [state.problem.functions[index].core.inner for index in state.subproblem.involved]
        self.state, self.history, self.parameters = state, history, parameters
        self.spent = {SEARCH: 0.0, LP: 0.0}
        self._formulated = all(map(is_formulated, cores))
        leaves = [leaf for core in cores for leaf in core.leaves()]
        self._rows = sum(leaf.rows for leaf in leaves)
        self._model = parameters.model + parameters.model_row * self._rows
        self._model += parameters.grouped_row * sum(map(_grouped_rows, leaves))
        self._too_large = sum(leaf.rows * leaf.n for leaf in leaves if _dense(leaf)) > (
            parameters.most_entries
        )
        # The LP goes first if it has just won, or if it may spare the loading of Numba.
        self._lp_first = history.lp_won_with and parameters.model + 3 * history.lp_won_with
        if cold and self._formulated and self._rows < parameters.small_model:
            self._lp_first = max(self._lp_first, parameters.model - history.spent[LP])
        elif not history.spent[SEARCH]:
            self._lp_first = 0.0

    def turn(self) -> str:
        searched, branched, own = self.spent[SEARCH], self.spent[LP], self.parameters
        if self._too_large:
            return SEARCH
        if branched < self._lp_first:
            return LP
        if not self._formulated:
            return LP if branched < own.least_odds * (searched - own.head_start) else SEARCH
        # A first LP is not begun until the search has taken as long, and the LP has earned half.
        allowance = searched * self._odds(searched)
        begun = branched or min(searched, 2 * allowance) >= self._model
        return LP if begun and branched < allowance else SEARCH

    def charge(self, oracle: str, work: float) -> None:
        self.spent[oracle] += work
        self.history.spent[oracle] += work

    def _odds(self, searched: float) -> float:
        """How much work the LP gets for each unit of the search's."""
        depths, forecast, own = self.state.first_branches, self.state.forecast, self.parameters
        if forecast < math.inf:  # the LP is branching, and can tell how much it has left
            odds = math.inf if forecast < (1 + depths) * searched else 0.0
        elif not self._rows:  # without the multiplier bound, the search has no advantage
            odds = 1.0
        else:
            odds = own.odds_per_depth ** min(depths - own.even_depth, own.even_depth)
        if isinstance(self.state, CheapestState):
            odds = max(odds, own.cover_odds)
        return min(max(odds, own.least_odds), 1 / own.least_odds)


def _grouped_rows(leaf: Structure) -> int:
    return max(0, leaf.rows - MOST_ESTIMATES) * _dense(leaf)


def _dense(leaf: Structure) -> bool:
    return isinstance(leaf, MaxOfRows) and isinstance(leaf.benefits, DenseBenefits)
