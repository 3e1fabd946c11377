"""A subproblem as the location search sees it: goals made of rows and item weights."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from smsc_mip.arrays import Floats, Indices, sum_by
from smsc_mip.core.state import SolveState
from smsc_mip.oracles.location.layout import CLOSED, FREE, OPEN, Model, Node
from smsc_mip.oracles.location.parameters import Parameters
from smsc_mip.presolve.shortlists import Shortlists, ranked_benefit, shortlists, stacked
from smsc_mip.structures import Linear, MaxOfRows
from smsc_mip.structures.benefits import Benefits, DenseBenefits
from smsc_mip.structures.canonical import expanded

_LEAST_SCALE = 0.1  # of the typical scale, so that no multiplier is left standing
_START = 0.25  # a multiplier starts this far from a row's best chosen entry to its second best
_ROOM = 0.3  # a longer list reaches this far under the multiplier, in units of its scale
_PRESSING = 0.02  # a multiplier this near its floor, in units of its scale, is held back by it


@dataclass(frozen=True)
class _Term:
    goal: int
    weight: float
    benefits: Benefits


class Goals:
    """The functions that matter, with the one to be maximised first; then the side constraints."""

    def __init__(self, state: SolveState) -> None:
        problem, main = state.problem, state.subproblem.main
        self.state, self.feasible = state, problem.feasible
        self.functions = sorted(state.subproblem.involved, key=lambda index: index != main)
        self.terms: list[_Term] = []
        self.constants = np.zeros(len(self.functions))
        self.linear = np.vstack(
            [np.zeros((len(self.functions), self.feasible.n)), -self.feasible.costs]
        )
        #: Is this a problem for the location search?
        self.fit = self.feasible.k is not None and all(
            isinstance(leaf, MaxOfRows | Linear)
            for index in self.functions
            for leaf in problem.functions[index].leaves()
        )
        for goal, index in enumerate(self.functions if self.fit else ()):
            self.constants[goal], terms = expanded(problem.functions[index].core.inner)
            for weight, term in terms:
                if isinstance(term, MaxOfRows):
                    self.terms.append(_Term(goal, weight, term.benefits))
                elif isinstance(term, Linear):
                    self.linear[goal] += weight * term.weights
                else:
                    self.fit = False
        self.fit &= bool(self.terms)

    @property
    def entries(self) -> int:
        parts = [term.benefits for term in self.terms]
        sparse = sum(len(own.entries) for own in parts if not isinstance(own, DenseBenefits))
        return sparse + self.dense_entries

    @property
    def dense_entries(self) -> int:
        parts = [term.benefits for term in self.terms]
        return sum(own.n * own.clients for own in parts if isinstance(own, DenseBenefits))

    def required(self) -> Floats:
        """What each goal must reach in any set that scores the state's target."""
        functions, required = self.state.problem.functions, self.state.required()
        cores = np.array([functions[i].to_core(float(required[i])) for i in self.functions])
        return np.append(cores - self.constants, -self.feasible.limits)

    def score_under(self, bound: float) -> float:
        """The most that a set can score, given a bound on goal 0."""
        reach, index = self.state.problem.ceilings.copy(), self.functions[0]
        core = max(0.0, bound + self.constants[0])
        reach[index] = min(reach[index], self.state.problem.functions[index].from_core(core))
        return float(self.state.subproblem.score(reach))

    def first_model(self, chosen: Indices, parameters: Parameters) -> tuple[Model, Node]:
        """The shortlists and the root, both shaped by a good set."""
        pause, k = self.state.problem.run.check, self.feasible.most
        roomy = self.entries * parameters.rank / k <= parameters.most_entries
        rank = parameters.rank if roomy else min(2, parameters.rank)
        levels = [ranked_benefit(term.benefits, chosen, rank, pause) for term in self.terms]
        lists = stacked(list(self._shortlists(levels)))
        goals = np.repeat([t.goal for t in self.terms], [t.benefits.clients for t in self.terms])
        best, second = np.hstack(
            [term.weight * np.array(term.benefits.best_two(chosen)[1:]) for term in self.terms]
        )
        scales = _scales(lists, second, goals)
        units = sum_by(goals, scales, len(self.linear)) / k + np.ptp(self.linear, axis=1)
        units[units == 0] = units.max() or 1.0
        model = Model(k, *lists, goals.astype(np.int32), scales, self.linear, units)
        status = np.where(self.feasible.is_free, FREE, CLOSED).astype(np.int8)
        status[self.feasible.include] = OPEN
        prices, average = np.zeros(len(units)), np.zeros(self.feasible.n)
        prices[0] = average[chosen] = 1.0
        multipliers = best - _START * (best - second)
        return model, Node(status, np.zeros(len(goals), np.int32), multipliers, prices, average)

    def widened(self, model: Model, root: Node) -> Model | None:
        """The model with longer lists for the rows whose floors hold the bound back, if any do."""
        slack = root.multipliers - model.floors
        soft = (model.floors > 0) & (root.lengths == 0)
        if not (soft & (slack <= _PRESSING * model.scales)).any():
            return None
        levels = np.minimum(
            np.nextafter(model.floors, np.inf), root.multipliers - _ROOM * model.scales
        )
        levels = np.where(soft, levels, np.nextafter(model.floors, np.inf))
        ends = np.cumsum([term.benefits.clients for term in self.terms])
        parts = zip(self.terms, np.split(levels, ends[:-1]), strict=True)
        lists = stacked(list(self._shortlists([part / term.weight for term, part in parts])))
        return model._replace(**lists._asdict())

    def _shortlists(self, levels: list[Floats]) -> Iterator[Shortlists]:
        for term, own in zip(self.terms, levels, strict=True):
            lists = shortlists(term.benefits, own, self.state.problem.run.check)
            np.multiply(lists.values, term.weight, out=lists.values)
            yield lists._replace(floors=term.weight * lists.floors)


def _scales(lists: Shortlists, second: Floats, goals: Indices) -> Floats:
    """How far each row's best entry lies above its second best chosen one, or its next value."""
    tops, below = lists.floors.copy(), lists.floors.copy()
    filled = np.flatnonzero(np.diff(lists.starts))
    tops[filled] = lists.values[lists.starts[filled]]
    drops = np.append(np.flatnonzero(lists.values[1:] < lists.values[:-1]) + 1, len(lists.values))
    drop = drops[np.searchsorted(drops, lists.starts[filled], side="right")]
    within = drop < lists.starts[filled + 1]
    below[filled[within]] = lists.values[drop[within]]
    scales = tops - np.minimum(second, below)
    for goal in np.unique(goals):
        own = goals == goal
        scales[own] += _LEAST_SCALE * np.minimum(np.median(scales[own]), tops[own])
    return np.asarray(scales)
