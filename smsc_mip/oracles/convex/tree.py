"""Best-first branch-and-bound on the convex relaxation. Threads take nodes from one heap."""

import heapq
import math
import threading
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from smsc_mip.arrays import Indices, Mask, indicator
from smsc_mip.core.state import SolveState
from smsc_mip.oracles.convex.incumbents import Incumbents
from smsc_mip.oracles.convex.parameters import Parameters
from smsc_mip.oracles.convex.relaxation import Relaxation, Solution, Start
from smsc_mip.oracles.convex.steps import Sizes
from smsc_mip.oracles.convex.terms import KINDS, Scope
from smsc_mip.oracles.threads import is_thread_safe, side_by_side, usable_threads
from smsc_mip.structures.log_det_bounds import MOST_COLUMNS

_NODE_WORK = 1e-4
_RECENT = 0.2  # the weight of the latest turn, in the average work of a step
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


class _Worker:
    """What one thread is doing. Its `steps` yield often, with the work since the last time."""

    steps: Iterator[float | None]

    def __init__(self, state: SolveState) -> None:
        self.relaxation = Relaxation(state)
        self.stack: list[_Node] = []  # the node at work, and its kin if the heap is full
        self.leaves: list[Indices] = []  # sets for the function itself to judge
        self.nodes, self.spent = 0, 0.0

    def lower(self, bound: float) -> None:
        """Record a bound on the node at work, so that a time limit in mid-ascent can report it."""
        if bound < self.stack[-1].bound:
            self.stack[-1] = replace(self.stack[-1], bound=bound)


class ConvexSearch:
    """The first worker runs in the calling thread, and only that thread touches the state."""

    def __init__(self, state: SolveState, parameters: Parameters) -> None:
        problem = state.problem
        self.state, self.parameters, self.feasible = state, parameters, problem.feasible
        safe = all(is_thread_safe(problem.functions[i]) for i in state.subproblem.involved)
        self._threads = usable_threads(problem.run) if safe else 1
        self._workers: list[_Worker] = []
        self._incumbents, self._spent, self._step_work = Incumbents(state), 0.0, 0.0
        forced = indicator(self.feasible.include, self.feasible.n) > 0
        self._heap: list[_Node] = []
        self._heap_lock = threading.Lock()
        self._employ(1)
        start = self._workers[0].relaxation.first_start()
        self._heap.append(_Node(math.inf, forced, self.feasible.is_free, start, KINDS))

    def advance(self, work: float) -> float:
        """Search until this thread has done about so much work, and give that amount."""
        state, first = self.state, self._workers[0]
        self._step_work += _RECENT * (first.relaxation.step_work - self._step_work)
        nodes = len(self._heap) + sum(bool(worker.stack) for worker in self._workers)
        shared = self._step_work >= self.parameters.shared_step
        self._employ(min(self._threads, max(nodes, 1)) if shared else 1)
        stop = threading.Event()

        def own_turn_is_over() -> bool:
            return first.spent >= work or state.done or state.problem.run.over

        jobs = [partial(_take_steps, first, own_turn_is_over)]
        jobs += [partial(_take_steps, worker, stop.is_set) for worker in self._workers[1:]]
        if len(jobs) > 1:
            side_by_side(state.problem.run, jobs, stop)
        else:
            jobs[0]()
        spent = first.spent
        self._report()
        return spent

    def _employ(self, count: int) -> None:
        """Keep so many workers, each with the present requirements."""
        while len(self._workers) > count:
            for node in self._workers.pop().stack:
                heapq.heappush(self._heap, node)
        while len(self._workers) < count:
            self._workers.append(worker := _Worker(self.state))
            worker.steps = self._steps(worker)
        for worker in self._workers:
            worker.relaxation.refresh()

    def _report(self) -> None:
        """Tell the state what the workers found, and the highest bound of the nodes left."""
        state, lead, left = self.state, self._workers[0].relaxation.lead, self._heap[:1]
        for worker in self._workers:
            while worker.leaves:
                state.offer(worker.leaves.pop())
            state.nodes, self._spent = state.nodes + worker.nodes, self._spent + worker.spent
            worker.nodes, worker.spent = 0, 0.0
            left += worker.stack
        if not left:
            if not state.done:
                state.exhausted()
        elif (highest := max(node.bound for node in left)) < math.inf:
            reach, highest = state.problem.ceilings.copy(), max(highest, 0.0)
            reach[lead] = min(reach[lead], state.problem.functions[lead].from_core(highest))
            state.tighten(max(state.target, float(state.subproblem.score(reach))))
        state.note("convex")

    def _steps(self, worker: _Worker) -> Iterator[float | None]:
        """Expand the best node that waits, over and over. Yields None when there is none."""
        while True:
            with self._heap_lock:
                if self._heap and not worker.stack:
                    worker.stack.append(heapq.heappop(self._heap))
            if worker.stack:
                yield from self._expand(worker)
            else:
                yield None

    def _expand(self, worker: _Worker) -> Iterator[float]:
        """Replace the last node of a worker's stack by its children."""
        stack, relaxation = worker.stack, worker.relaxation
        node, children = stack[-1], []
        if node.bound >= relaxation.cutoff and (sizes := self._sizes(worker, node)):
            worker.nodes += 1
            node, solution = yield from self._relax(worker, node, sizes)
            if node.bound >= relaxation.cutoff:
                stack[-1] = node
                if worker is self._workers[0]:
                    yield from self._seek(node)
                    relaxation.refresh()
                children = _children(node, solution, sizes, relaxation.cutoff)
        stack[-1:] = children
        size = _NODE_BYTES + node.start.nbytes + 2 * self.feasible.n
        with self._heap_lock:
            while stack and len(self._heap) * size < self.parameters.most_bytes:
                heapq.heappush(self._heap, stack.pop())
        yield _NODE_WORK

    def _sizes(self, worker: _Worker, node: _Node) -> Sizes | None:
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
        if not sizes.most or sizes.least == len(items):
            worker.leaves.append(np.append(forced, items[: sizes.most]))
            return None
        return sizes

    def _relax(
        self, worker: _Worker, node: _Node, sizes: Sizes
    ) -> Generator[float, None, tuple[_Node, Solution]]:
        """Bound a node by the kind that was best above it or, at some depths, by each in turn."""
        own, relaxation = self.parameters, worker.relaxation
        forced, items = np.flatnonzero(node.forced), np.flatnonzero(node.open)
        steps = own.node_steps if node.depth else own.root_steps
        slack = own.node_slack if node.depth else own.root_slack
        contest = not node.depth % own.contest_depths and len(items) <= MOST_COLUMNS
        solutions: dict[str, Solution] = {}
        bound = math.inf
        for kind in node.kinds if contest else node.kinds[:1]:
            scope = Scope(forced, items, kind)
            solutions[kind] = yield from relaxation.solve(
                scope, sizes, node.start, steps, slack, bound, worker.lower
            )
            bound = min(bound, solutions[kind].bound)
            node = worker.stack[-1]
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


def _take_steps(worker: _Worker, over: Callable[[], bool]) -> None:
    """One step at least, so that even a worker whose thread starts late gets on."""
    for work in worker.steps:
        if work is None:
            return
        worker.spent += work
        if over():
            return


def _children(node: _Node, solution: Solution, sizes: Sizes, cutoff: float) -> list[_Node]:
    """Settle the items that the plane decides, and split on one of the rest."""
    items, room = np.flatnonzero(node.open), solution.bound - cutoff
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
