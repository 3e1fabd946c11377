"""One search tree for one subproblem, run in Python or compiled."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from smsc_mip.arrays import Floats, Indices, indices, top_sum
from smsc_mip.core.audited import one_by_one
from smsc_mip.core.feasible_set import FeasibleSet
from smsc_mip.core.state import SolveState
from smsc_mip.oracles.search import tree
from smsc_mip.oracles.search.loader import LOADER, Advance
from smsc_mip.oracles.search.lowering import gain_work, has_levels, lower
from smsc_mip.structures import Structure

_BATCH = 4


class _States:
    """The tree's evaluator for any objective: a stack of states for each function."""

    def __init__(self, functions: Sequence[Structure], chosen: Indices, depth: int) -> None:
        self.functions = functions
        self.states = [[function.state(chosen)] * (depth + 1) for function in functions]

    def push(self, function: int, depth: int, item: int) -> float:
        f, states = self.functions[function], self.states[function]
        states[depth] = f.extend(states[depth - 1], int(item))
        return f.evaluate(states[depth])

    def refresh(self, function: int, depth: int, items: Indices, gains: Floats) -> None:
        gains[items] = self.functions[function].gains(self.states[function][depth], items)


class Walk:
    """Looks for sets that reach a subproblem's needs, which may rise between calls."""

    def __init__(self, state: SolveState, compiled: bool) -> None:
        problem, subproblem, feasible = state.problem, state.subproblem, state.problem.feasible
        self.state = state
        self._involved = sorted(subproblem.involved, key=lambda i: gain_work(problem.functions[i]))
        functions = [problem.functions[index] for index in self._involved]
        self.tree = _new_tree(functions, feasible)
        depth = len(self.tree.chosen)
        self._advance: Advance = tree.advance
        self._evaluator: Any = _States(functions, feasible.include, depth)
        self.compiled = False
        if compiled:
            program = lower(functions, feasible.include, depth, len(self.tree.needs))
            if len(self.tree.needs) > 1 and any(map(has_levels, functions)):
                self.tree.units[:] = _units(functions, feasible)
            if advance := LOADER.wait(problem.run, self.tree, program):
                self._advance, self._evaluator, self.compiled = advance, program, True
        if self.compiled or any(map(one_by_one, functions)):
            self.tree = self.tree._replace(batch=_BATCH)

    @property
    def work(self) -> float:
        """Nominal seconds so far."""
        return float(self.tree.counters[tree.WORK]) * 1e-9

    def advance(self, seconds: float) -> int:
        """Search for some nominal seconds at most; the outcome is that of `tree.advance`."""
        counters = self.tree.counters
        self.tree.needs[: len(self._involved)] = self.state.needs()[self._involved]
        before = counters.copy()
        until = int(counters[tree.WORK]) + 1 + int(seconds * 1e9)
        outcome = self._advance(self.tree, self._evaluator, until)
        self.state.nodes += int(counters[tree.NODES] - before[tree.NODES])
        if self.compiled:
            self.state.problem.run.evaluations += int(counters[tree.GAINS] - before[tree.GAINS])
        return outcome

    def found(self, size: int) -> Indices:
        return np.append(self.state.problem.feasible.include, self.tree.chosen[:size])

    def first_branches(self) -> int:
        """For how many depths, from the root down, the search has not yet left its first branch."""
        path = self.tree.cursor[: self.tree.counters[tree.DEPTH] + 1]
        return int(np.append(path > 1, True).argmax())

    def guess(self) -> Indices | None:
        """The present node's set, filled with the items that raised levels favour, if any do."""
        tree_state, depth = self.tree, self.tree.counters[tree.DEPTH]
        left = tree_state.candidates[depth, tree_state.cursor[depth] : tree_state.sizes[depth]]
        places = len(tree_state.chosen) - depth
        raised = self.compiled and self._evaluator.gains[-1].any()
        if not (raised and tree_state.exact_size and len(left) >= places):
            return None
        favoured = np.argsort(-self._evaluator.gains[-1, left], kind="stable")[:places]
        return np.append(self.found(depth), left[favoured])

    def open_bound(self) -> float:
        """A bound on the score of every set not yet ruled out."""
        tree_state, problem = self.tree, self.state.problem
        left = tree_state.candidates[0, max(0, tree_state.cursor[0] - 1) : tree_state.sizes[0]]
        reach = problem.ceilings.copy()
        for measure, index in enumerate(self._involved):
            extra = top_sum(tree_state.gains[0, measure, left], len(tree_state.chosen))
            reach[index] = min(
                reach[index], tree_state.ceilings[measure], tree_state.values[0, measure] + extra
            )
        return max(self.state.target, float(self.state.subproblem.score(reach)))


def _new_tree(functions: Sequence[Structure], feasible: FeasibleSet) -> tree.Tree:
    depth, first = feasible.most - len(feasible.include), len(functions)
    measures = first + len(feasible.limits)
    tree_state = tree.Tree(
        exact_size=feasible.k is not None,
        functions=first,
        batch=feasible.n,
        needs=np.zeros(measures),
        units=np.zeros(measures),
        gain_work=indices(map(gain_work, functions)),
        budgets=first + feasible.budgets,
        chosen=np.zeros(depth, dtype=np.intp),
        candidates=np.zeros((depth, len(feasible.free)), dtype=np.intp),
        sizes=np.zeros(depth, dtype=np.intp),
        cursor=np.full(depth, tree.UNEXPANDED, dtype=np.intp),
        lead=np.zeros(depth, dtype=np.intp),
        values=np.zeros((depth, measures)),
        gains=np.zeros((depth, measures, feasible.n)),
        ceilings=np.full(first, np.inf),
        largest=np.zeros(depth),
        counters=np.zeros(4, dtype=np.intp),
    )
    tree_state.candidates[0], tree_state.sizes[0] = feasible.free, len(feasible.free)
    tree_state.values[0, :first] = [function.value(feasible.include) for function in functions]
    tree_state.gains[0, :first], tree_state.gains[0, first:] = 1e290, -feasible.costs
    tree_state.needs[first:] = -feasible.slack(feasible.include)
    return tree_state


def _units(functions: Sequence[Structure], feasible: FeasibleSet) -> Floats:
    """Scales at which a step moves an item's gain about as far by a price as by the levels."""
    firsts = [f.gains(f.state(feasible.include), feasible.free) for f in functions]
    sizes = np.abs([*firsts, *feasible.costs[:, feasible.free]]).max(axis=1)
    clients = max(len(f.start()) for f in functions if has_levels(f))
    return np.asarray(np.sqrt(clients / feasible.most) / np.where(sizes > 1e-200, sizes, np.inf))
