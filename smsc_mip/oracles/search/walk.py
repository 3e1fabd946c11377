"""One search tree for one hunt, run in Python or compiled."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from smsc_mip.arrays import Floats, Indices, indices, top_sum
from smsc_mip.core.hunt import Hunt
from smsc_mip.core.selection import Rules
from smsc_mip.core.watched import one_by_one
from smsc_mip.objectives import Objective
from smsc_mip.oracles.search import tree
from smsc_mip.oracles.search.loader import LOADER, Advance
from smsc_mip.oracles.search.lowering import gain_work, has_levels, lower

_BATCH = 4


class _States:
    """The tree's evaluator for any objective: a stack of states for each function."""

    def __init__(self, functions: Sequence[Objective], chosen: Indices, depth: int) -> None:
        self.functions = functions
        self.states = [[function._state(chosen)] * (depth + 1) for function in functions]

    def push(self, function: int, depth: int, item: int) -> float:
        f, states = self.functions[function], self.states[function]
        states[depth] = f.extend(states[depth - 1], int(item))
        return f.evaluate(states[depth])

    def refresh(self, function: int, depth: int, items: Indices, gains: Floats) -> None:
        gains[items] = self.functions[function].gains(self.states[function][depth], items)


class Walk:
    """Looks for sets that reach a hunt's needs, which may rise between calls."""

    def __init__(self, hunt: Hunt, compiled: bool) -> None:
        problem, goal, rules = hunt.problem, hunt.goal, hunt.problem.rules
        self.hunt = hunt
        self._involved = sorted(goal.involved, key=lambda i: gain_work(problem.functions[i]))
        functions = [problem.functions[index] for index in self._involved]
        self.tree = _new_tree(functions, rules)
        depth = len(self.tree.chosen)
        self._advance: Advance = tree.advance
        self._evaluator: Any = _States(functions, rules.include, depth)
        self.compiled = False
        if compiled:
            program = lower(functions, rules.include, depth, len(self.tree.needs))
            if len(self.tree.needs) > 1 and any(map(has_levels, functions)):
                self.tree.units[:] = _units(functions, rules)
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
        self.tree.needs[: len(self._involved)] = self.hunt.needs()[self._involved]
        before = counters.copy()
        until = int(counters[tree.WORK]) + 1 + int(seconds * 1e9)
        outcome = self._advance(self.tree, self._evaluator, until)
        self.hunt.nodes += int(counters[tree.NODES] - before[tree.NODES])
        if self.compiled:
            self.hunt.problem.run.evaluations += int(counters[tree.GAINS] - before[tree.GAINS])
        return outcome

    def found(self, size: int) -> Indices:
        return np.append(self.hunt.problem.rules.include, self.tree.chosen[:size])

    def first_branches(self) -> int:
        """For how many depths, from the root down, the search has not yet left its first branch."""
        path = self.tree.cursor[: self.tree.counters[tree.DEPTH] + 1]
        return int(np.append(path > 1, True).argmax())

    def guess(self) -> Indices | None:
        """The present node's set, filled with the items that raised levels favour, if any do."""
        state, depth = self.tree, self.tree.counters[tree.DEPTH]
        left = state.candidates[depth, state.cursor[depth] : state.sizes[depth]]
        places = len(state.chosen) - depth
        raised = self.compiled and self._evaluator.gains[-1].any()
        if not (raised and state.exact_size and len(left) >= places):
            return None
        favoured = np.argsort(-self._evaluator.gains[-1, left], kind="stable")[:places]
        return np.append(self.found(depth), left[favoured])

    def open_bound(self) -> float:
        """A bound on the score of every set not yet ruled out."""
        state, problem = self.tree, self.hunt.problem
        left = state.candidates[0, max(0, state.cursor[0] - 1) : state.sizes[0]]
        reach = problem.ceilings.copy()
        for measure, index in enumerate(self._involved):
            extra = top_sum(state.gains[0, measure, left], len(state.chosen))
            reach[index] = min(
                reach[index], state.ceilings[measure], state.values[0, measure] + extra
            )
        return max(self.hunt.target, float(self.hunt.goal.score(reach)))


def _new_tree(functions: Sequence[Objective], rules: Rules) -> tree.Tree:
    depth, first = rules.most - len(rules.include), len(functions)
    measures = first + len(rules.limits)
    state = tree.Tree(
        exact_size=rules.k is not None,
        functions=first,
        batch=rules.n,
        needs=np.zeros(measures),
        units=np.zeros(measures),
        gain_work=indices(map(gain_work, functions)),
        budgets=first + rules.budgets,
        chosen=np.zeros(depth, dtype=np.intp),
        candidates=np.zeros((depth, len(rules.free)), dtype=np.intp),
        sizes=np.zeros(depth, dtype=np.intp),
        cursor=np.full(depth, tree.UNEXPANDED, dtype=np.intp),
        lead=np.zeros(depth, dtype=np.intp),
        values=np.zeros((depth, measures)),
        gains=np.zeros((depth, measures, rules.n)),
        ceilings=np.full(first, np.inf),
        largest=np.zeros(depth),
        counters=np.zeros(4, dtype=np.intp),
    )
    state.candidates[0], state.sizes[0] = rules.free, len(rules.free)
    state.values[0, :first] = [function._value(rules.include) for function in functions]
    state.gains[0, :first], state.gains[0, first:] = 1e290, -rules.costs
    state.needs[first:] = -rules.slack(rules.include)
    return state


def _units(functions: Sequence[Objective], rules: Rules) -> Floats:
    """Scales at which a step moves an item's gain about as far by a price as by the levels."""
    firsts = [f.gains(f._state(rules.include), rules.free) for f in functions]
    sizes = np.abs([*firsts, *rules.costs[:, rules.free]]).max(axis=1)
    clients = max(len(f.start()) for f in functions if has_levels(f))
    return np.asarray(np.sqrt(clients / rules.most) / np.where(sizes > 1e-200, sizes, np.inf))
