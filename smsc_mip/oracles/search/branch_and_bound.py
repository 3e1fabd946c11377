"""One search tree for one subproblem, run in Python or compiled."""

import copy
from collections.abc import Sequence

import numpy as np

from smsc_mip.arrays import Floats, Indices, indices, top_sum
from smsc_mip.core.audited import one_by_one
from smsc_mip.core.feasible_set import FeasibleSet
from smsc_mip.core.state import SolveState
from smsc_mip.oracles.search import lowering, tree
from smsc_mip.oracles.search.copies import private_bytes, private_copy
from smsc_mip.oracles.search.evaluators import Kernels, StateStacks

_BATCH = 4  # gains refreshed at a time, where a call costs little beside the gains themselves


class BranchAndBound:
    """Looks for sets that meet a subproblem's requirements, which may rise between calls.

    It works on the functions' cores, cheapest first. It starts in Python, until `compile`.
    """

    def __init__(self, state: SolveState) -> None:
        problem, self.state = state.problem, state
        nodes = {
            i: lowering.flattened(problem.functions[i].core.inner)
            for i in state.subproblem.involved
        }
        self._involved = sorted(nodes, key=lambda index: lowering.gain_work(nodes[index]))
        self._nodes = [nodes[index] for index in self._involved]
        self._cores = [problem.functions[index].core for index in self._involved]
        main = self._involved.index(
            min(nodes) if state.subproblem.main not in nodes else state.subproblem.main
        )
        self.tree = _new_tree(self._nodes, main, problem.feasible)
        include = problem.feasible.include
        self.tree.values[0, : len(nodes)] = [core.value(include) for core in self._cores]
        self._evaluator: StateStacks | Kernels = StateStacks(
            self._cores, include, len(self.tree.chosen)
        )
        if any(map(one_by_one, self._cores)):
            self.tree = self.tree._replace(batch=_BATCH)
        leaves = lowering.leaves_of(self._nodes)
        #: Is it worth compiling? Beside a user's function, only for the multiplier bound.
        self.compilable = all(leaf.kernel for leaf in leaves) or any(
            leaf.structure.rows for leaf in leaves
        )
        #: Is some term evaluated in Python, whether or not the rest is compiled?
        self.opaque = not all(leaf.kernel for leaf in leaves)

    @property
    def compiled(self) -> bool:
        return isinstance(self._evaluator, Kernels)

    @property
    def work(self) -> float:
        return float(self.tree.counters[tree.WORK]) * 1e-9

    def compile(self) -> None:
        """Before the first `advance`, switch to compiled code if that is ready in time."""
        problem, depth = self.state.problem, len(self.tree.chosen)
        feasible, incumbent = problem.feasible, self.state.best
        incumbent = (
            problem.greedy[self._involved[self.tree.main]] if incumbent is None else incumbent
        )
        for nodes in self._nodes:
            lowering.build(nodes, feasible.include, incumbent, depth)
        sizes = np.abs(self.tree.gains[0][:, feasible.free]).max(axis=1)
        for place, core in enumerate(self._cores):
            alone = len(sizes) == 1  # then the size scales nothing
            sizes[place] = (
                1.0 if alone else core.gains(core.state(feasible.include), feasible.free).max()
            )
        relaxation = lowering.laid_out(self._nodes, sizes, depth)
        everyone = [node for nodes in self._nodes for node in nodes]
        kernels = Kernels(everyone, relaxation, feasible.include, self.tree, problem.run)
        if kernels.parts:
            self._evaluator, self.tree = kernels, self.tree._replace(batch=_BATCH)
            self.tree.values[0, : len(self._nodes)] = [nodes[-1].value for nodes in self._nodes]

    def advance(self, work: float) -> int:
        """Search for so much work at most; the outcome is that of `tree.advance`."""
        outcome, nodes, evaluations = self.search(self.required(), work)
        self.state.nodes += nodes
        if self.compiled:
            self.state.problem.run.evaluations += evaluations
        return outcome

    def required(self) -> Floats:
        """What the state now requires of each function's core."""
        functions, required = self.state.problem.functions, self.state.required()
        return np.array([functions[i].to_core(float(required[i])) for i in self._involved])

    def search(self, required: Floats, work: float) -> tuple[int, int, int]:
        """As `advance`, but leaving the state alone. Gives the nodes and evaluations too."""
        counters, before = self.tree.counters, self.tree.counters.copy()
        self.tree.required[: len(required)] = required
        outcome = self._evaluator.advance(self.tree, int(counters[tree.WORK]) + 1 + int(work * 1e9))
        done = counters - before
        return outcome, int(done[tree.NODES]), int(done[tree.EVALUATIONS])

    def set_pause(self, wanted: bool) -> None:
        """While this is set, `search` returns at its next node, in whichever thread it runs."""
        self.tree.counters[tree.PAUSE] = wanted

    @property
    def nbytes(self) -> int:
        """What `split` copies."""
        assert isinstance(self._evaluator, Kernels)
        return private_bytes(self.tree) + self._evaluator.nbytes

    def split(self) -> "BranchAndBound | None":
        """At a pause, give the later branches of the shallowest open node to a new search."""
        assert isinstance(self._evaluator, Kernels)
        counters = self.tree.counters
        path = range(counters[tree.TOP], counters[tree.DEPTH] + 1)
        depths = (depth for depth in path if tree.has_child(self.tree, depth))
        given, kept = next(depths, None), next(depths, None)
        if kept is None:
            return None
        other = copy.copy(self)
        other.tree, other._evaluator = private_copy(self.tree), self._evaluator.copy()
        other.tree.counters[[tree.TOP, tree.DEPTH]], counters[tree.TOP] = given, kept
        return other

    def found(self, size: int) -> Indices:
        return np.append(self.state.problem.feasible.include, self.tree.chosen[:size])

    def first_branches(self) -> int:
        """For how many depths, from the root down, the search has not yet left its first branch."""
        path = self.tree.cursor[: self.tree.counters[tree.DEPTH] + 1]
        return int(np.append(path > 1, True).argmax())

    def guess(self) -> Indices | None:
        """The present node's set, filled with the items that the multipliers favour, if any do."""
        own, depth = self.tree, self.tree.counters[tree.DEPTH]
        left, places = (
            own.candidates[depth, own.cursor[depth] : own.sizes[depth]],
            len(own.chosen) - depth,
        )
        if not (isinstance(self._evaluator, Kernels) and own.exact_size and len(left) >= places):
            return None
        if not (gains := self._evaluator.relaxation.gains[-1, left]).any():
            return None
        return np.append(self.found(depth), left[np.argsort(-gains, kind="stable")[:places]])

    def open_bound(self) -> float:
        """A bound on the score of every set not yet ruled out."""
        return self.score_bound(self.core_bounds())

    def core_bounds(self) -> Floats:
        """A bound on each function's core, over the sets not yet ruled out."""
        own, places = self.tree, range(self.tree.functions)
        left = own.candidates[0, max(0, own.cursor[0] - 1) : own.sizes[0]]
        plain = [own.values[0, i] + top_sum(own.gains[0, i, left], len(own.chosen)) for i in places]
        return np.asarray(np.minimum(own.ceilings, plain))

    def score_bound(self, cores: Floats) -> float:
        problem = self.state.problem
        reach = problem.ceilings.copy()
        for index, core in zip(self._involved, cores.tolist(), strict=True):
            reach[index] = min(reach[index], problem.functions[index].from_core(core))
        return max(self.state.target, float(self.state.subproblem.score(reach)))


def _new_tree(
    functions: Sequence[list[lowering.Node]], main: int, feasible: FeasibleSet
) -> tree.Tree:
    depth, first = feasible.most - len(feasible.include), len(functions)
    measures = first + len(feasible.limits)
    own = tree.Tree(
        exact_size=feasible.k is not None,
        functions=first,
        main=main,
        batch=feasible.n,
        required=np.zeros(measures),
        gain_work=indices(map(lowering.gain_work, functions)),
        row_work=indices(lowering.gain_work(nodes, rows_only=True) for nodes in functions),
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
        counters=np.zeros(len(tree.COUNTERS), dtype=np.intp),
    )
    own.candidates[0], own.sizes[0] = feasible.free, len(feasible.free)
    own.gains[0, :first], own.gains[0, first:] = np.inf, -feasible.costs
    own.required[first:] = -feasible.slack(feasible.include)
    return own
