"""Best-first branch-and-bound on the convex relaxation."""

import heapq
import math
from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace

import numpy as np

from smsc_mip.arrays import Mask, indicator
from smsc_mip.core.state import SolveState
from smsc_mip.oracles.convex.incumbents import Incumbents
from smsc_mip.oracles.convex.parameters import Parameters
from smsc_mip.oracles.convex.relaxation import Relaxation, Solution, Start
from smsc_mip.oracles.convex.steps import Sizes
from smsc_mip.oracles.convex.terms import KINDS, Scope
from smsc_mip.structures.log_det_bounds import MOST_COLUMNS

_NODE_WORK = 1e-4
_NODE_BYTES = 800  # of a node's Python objects, without the contents of their arrays


@dataclass(frozen=True)
class _Node:
    """The sets that hold every `forced` item, and only `open` ones besides."""

    bound: float
    forced: Mask
    open: Mask
    start: Start
    kinds: tuple[str, ...]  # the bounds still worth trying, the best first
    depth: int = 0

    def __lt__(self, other: "_Node") -> bool:
        return self.bound > other.bound


class ConvexSearch:
    def __init__(self, state: SolveState, parameters: Parameters) -> None:
        self.state, self.parameters, self.feasible = state, parameters, state.problem.feasible
        self._relaxation, self._incumbents = Relaxation(state), Incumbents(state)
        forced, start = (
            indicator(self.feasible.include, self.feasible.n) > 0,
            self._relaxation.first_start(),
        )
        self._heap = [_Node(math.inf, forced, self.feasible.is_free, start, KINDS)]
        self._stack: list[_Node] = []  # the node at work, and its kin if the heap is full
        self._spent = 0.0

    def work(self) -> Iterator[float]:
        """Yields often, with the work done since the last time."""
        state = self.state
        while (self._heap or self._stack) and not state.done:
            self._relaxation.refresh()
            if not self._stack:
                self._stack.append(heapq.heappop(self._heap))
            for work in self._expand():
                self._spent += work
                yield work
        if not state.done:
            state.exhausted()

    def report(self) -> None:
        """Tell the state the highest bound of the nodes that are left."""
        state, lead = self.state, self._relaxation.lead
        highest = max((node.bound for node in self._heap[:1] + self._stack), default=math.inf)
        if highest < math.inf:
            reach, highest = state.problem.ceilings.copy(), max(highest, 0.0)
            reach[lead] = min(reach[lead], state.problem.functions[lead].from_core(highest))
            state.tighten(max(state.target, float(state.subproblem.score(reach))))
        state.note("convex")

    def _expand(self) -> Iterator[float]:
        """Replace the last node of the stack by its children."""
        node, children = self._stack[-1], []
        if node.bound >= self._relaxation.cutoff and (sizes := self._sizes(node)):
            self.state.nodes += 1
            node, solution = yield from self._relax(node, sizes)
            if node.bound >= self._relaxation.cutoff:
                self._stack[-1] = node
                yield from self._seek(node)
                children = self._children(node, solution, sizes)
        self._stack[-1:] = children
        size = _NODE_BYTES + node.start.nbytes + 2 * self.feasible.n
        while self._stack and len(self._heap) * size < self.parameters.most_bytes:
            heapq.heappush(self._heap, self._stack.pop())
        yield _NODE_WORK

    def _sizes(self, node: _Node) -> Sizes | None:
        """How many open items a set may take. None if there is no choice, or no such set."""
        feasible, forced, items = self.feasible, *map(np.flatnonzero, (node.forced, node.open))
        sizes = Sizes(
            max(0, feasible.least - len(forced)), min(len(items), feasible.most - len(forced))
        )
        if sizes.least > sizes.most:
            return None
        if feasible.constrained:
            cheapest = np.sort(feasible.costs[:, items], axis=1)[:, : sizes.most]
            cheapest[:, sizes.least :] = np.minimum(0.0, cheapest[:, sizes.least :])
            rounding = 1e-12 * np.abs(feasible.costs).sum(axis=1)
            if (cheapest.sum(axis=1) > feasible.slack(forced) + rounding).any():
                return None
        if not sizes.most or sizes.least == len(items):  # the function itself judges the one set
            self.state.offer(np.append(forced, items[: sizes.most]))
            return None
        return sizes

    def _relax(self, node: _Node, sizes: Sizes) -> Generator[float, None, tuple[_Node, Solution]]:
        """Bound a node by the kind that was best above it or, at some depths, by each in turn."""
        own, relaxation = self.parameters, self._relaxation
        forced, items = np.flatnonzero(node.forced), np.flatnonzero(node.open)
        steps = own.node_steps if node.depth else own.root_steps
        slack = own.node_slack if node.depth else own.root_slack
        contest = not node.depth % own.contest_depths and len(items) <= MOST_COLUMNS
        solutions: dict[str, Solution] = {}
        bound = math.inf
        for kind in node.kinds if contest else node.kinds[:1]:
            scope = Scope(forced, items, kind)
            solutions[kind] = yield from relaxation.solve(
                scope, sizes, node.start, steps, slack, bound
            )
            bound = min(bound, solutions[kind].bound)
            self._stack[-1] = node = replace(node, bound=min(node.bound, bound))
            if bound < relaxation.cutoff:
                break
        kinds = sorted(solutions, key=lambda kind: solutions[kind].bound)
        best = solutions[kinds[0]]
        if contest:
            worst = bound + (own.outclassed - 1) * (bound - max(relaxation.cutoff, 0.0))
            rivals = (kind for kind in kinds[1:] if solutions[kind].reached <= worst)
            node = replace(node, kinds=(kinds[0], *rivals))
        return replace(node, start=best.start), best

    def _seek(self, node: _Node) -> Iterator[float]:
        incumbents = self._incumbents
        while incumbents.work < self.parameters.heuristic_share * self._spent:
            before = incumbents.work
            incumbents.seek(node.start.x)
            yield incumbents.work - before
        self._relaxation.refresh()

    def _children(self, node: _Node, solution: Solution, sizes: Sizes) -> list[_Node]:
        """Settle the items that the plane decides, and split on one of the rest."""
        items, room = np.flatnonzero(node.open), solution.bound - self._relaxation.cutoff
        if room < 0:
            return []
        with_it, without_it = sizes.losses(solution.slopes)
        forced, rest = node.forced.copy(), node.open.copy()
        forced[items[without_it > room]] = True
        rest[items[np.maximum(with_it, without_it) > room]] = False
        child = replace(node, forced=forced, open=rest, depth=node.depth + 1)
        if not rest.any():
            return [child]
        # An item near 0.8 costs the bound much if left out, and takes up a place if chosen.
        x = node.start.x[items]
        place = np.where(rest[items], x**4 * (1 - x), -1.0).argmax()
        taken, rest[items[place]] = forced.copy(), False
        taken[items[place]] = True
        return [
            replace(child, bound=min(node.bound, solution.bound - without_it[place])),
            replace(child, bound=min(node.bound, solution.bound - with_it[place]), forced=taken),
        ]
