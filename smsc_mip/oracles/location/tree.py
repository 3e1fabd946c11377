"""The location search: a root that settles most items, and then a best-first tree."""

import heapq
import itertools
import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from smsc_mip.arrays import Indices
from smsc_mip.oracles.location.goals import Goals
from smsc_mip.oracles.location.jobs import Jobs, watched
from smsc_mip.oracles.location.layout import Model, Node
from smsc_mip.oracles.location.parameters import Parameters
from smsc_mip.oracles.location.routines import Routines
from smsc_mip.oracles.location.worker import Bounded, Job, Shared, Worker


class OpenNodes:
    """Best first while there is room; beyond that, the newest first."""

    def __init__(self, room: float) -> None:
        self._heap: list[tuple[float, int, Node]] = []
        self._stack: list[Bounded] = []
        self._room, self._count = room, itertools.count()

    def __len__(self) -> int:
        return len(self._heap) + len(self._stack)

    @property
    def bound(self) -> float:
        first = -self._heap[0][0] if self._heap else -math.inf
        return max([first, *(bound for bound, _ in self._stack)])

    def push(self, bound: float, node: Node) -> None:
        if len(self._heap) < self._room and not self._stack:
            heapq.heappush(self._heap, (-bound, -next(self._count), node))
        else:
            self._stack.append((bound, node))

    def pop(self) -> Bounded:
        if self._stack:
            return self._stack.pop()
        key, _, node = heapq.heappop(self._heap)
        return -key, node


class LocationSearch:
    def __init__(self, goals: Goals, routines: Routines, parameters: Parameters) -> None:
        self.goals, self.state, self.run = goals, goals.state, goals.state.problem.run
        self.routines, self.parameters = routines, parameters
        self.rng = np.random.default_rng(self.run.seed)
        self._annealed = self._branched = 0.0
        self._annealings, self._bound, self._rooted = 0, math.inf, False
        self._last_progress = 0.0, math.inf  # the tree's work and the gap when that last shrank

    @property
    def gap(self) -> float:
        """Once the root has a good bound, its excess in units of a chosen item's mean worth."""
        if not self._rooted:
            return 0.0
        return float((self._bound - self.shared.required[0]) / self.shared.model.units[0])

    @property
    def stalled(self) -> bool:
        work, gap = self._last_progress
        if self._rooted and self.gap < self.parameters.stalled_gap * gap:
            self._last_progress = self._branched, self.gap
            return False
        return self._branched > 2 * work + self.parameters.head_start

    def work(self) -> Iterator[float]:
        """Work until the state is done, yielding work units."""
        model, root = self.goals.first_model(self._first_set(), self.parameters)
        self.shared = Shared(model, self.goals.required(), np.ones(len(root.status)))
        yield _listing_work(self.goals, model)
        yield from self._root(root)
        yield from self._branch(root)
        self._judge()
        if not self.state.done:
            self.state.exhausted()

    def _first_set(self) -> Indices:
        greedy = self.state.problem.greedy[self.goals.functions[0]]
        return greedy if self.state.best is None else self.state.best

    def _worker(self) -> Worker:
        return Worker(self.shared, self.routines, self.parameters, self.rng.spawn(1)[0])

    def _root(self, root: Node) -> Job[None]:
        own, worker = self.parameters, self._worker()

        def report(_: float) -> None:
            self._judge()
            self._prove(worker.reach)

        def bounded(steps: int, step: float) -> Job[bool]:
            """Is anything left of the root?"""
            bound = yield from watched(worker.bound(root, steps, step), report)
            self._judge()
            self._prove(bound)
            return bool(self._bound >= self.shared.required[0])

        # A short descent shows which items are worth annealing, and whose lists are too short.
        for widenings_left in range(own.widenings, -1, -1):
            if not (yield from bounded(own.root_steps // 4, own.root_step)):
                return
            quench = worker.anneal(root, own.moves // 8, own.temperatures[0], own.coolings[1])
            yield from watched(quench, report)
            if not widenings_left or not (wider := self.goals.widened(self.shared.model, root)):
                break
            self.shared.model = wider
            worker = self._worker()
            yield _listing_work(self.goals, wider)
        for step in (own.root_step / 3, own.node_step):
            if not (yield from bounded(own.root_steps, step)):
                return
            self._rooted = True
            yield from watched(self._annealing(worker, root), report)

    def _branch(self, root: Node) -> Iterator[float]:
        nodes = OpenNodes(self.parameters.node_memory / sum(part.nbytes for part in root))
        nodes.push(self._bound, root)
        whole = root.copy()
        with Jobs[float, list[Bounded]](self.run, self._worker) as jobs:
            while nodes or jobs.running:
                while nodes and jobs.idle:
                    bound, node = nodes.pop()
                    if bound >= self.shared.required[0]:
                        jobs.start(bound, partial(self._visit, whole, bound, node))
                work, ended = jobs.advance()
                self._judge()
                for side in itertools.chain(*ended):
                    if side[0] >= self.shared.required[0]:
                        nodes.push(*side)
                if ended:
                    self._prove(max([nodes.bound, *jobs.running]))
                yield work

    def _visit(self, root: Node, bound: float, node: Node, worker: Worker) -> Job[list[Bounded]]:
        def count(work: float) -> None:
            self._branched += work

        wide = self.gap > self.parameters.small_gap
        share = self.parameters.annealing[wide]
        while self._annealed <= share * self._branched and bound >= self.shared.required[0]:
            # Only where the gap is small does a node's bound say that good sets lie in it.
            yield from self._annealing(worker, root if wide else node)
        yield from watched(worker.round(node), count)
        return (yield from watched(worker.split(bound, node), count))

    def _annealing(self, worker: Worker, node: Node) -> Job[None]:
        """Runs are of mixed lengths and temperatures, as no one choice suits every problem."""
        self._annealings += 1
        moves = self.parameters.moves * (self._annealings & -self._annealings)
        ranges = np.log([self.parameters.temperatures, self.parameters.coolings])
        for work in worker.anneal(node, moves, *np.exp(worker.rng.uniform(*ranges.T))):
            self._annealed += work
            yield work

    def _judge(self) -> None:
        """Have the objective judge the sets found, and raise the requirements to match."""
        shared = self.shared
        while shared.found:
            self.state.offer(shared.found.pop())
        shared.incumbent = self.state.best
        shared.required = np.maximum(shared.required, self.goals.required())
        nodes, shared.nodes = shared.nodes, 0
        self.state.nodes += nodes

    def _prove(self, bound: float) -> None:
        self._bound = min(self._bound, bound)
        if self._bound < math.inf and not self.state.done:
            self.state.tighten(max(self.state.target, self.goals.score_under(self._bound)))


def _listing_work(goals: Goals, model: Model) -> float:
    return 2e-9 * goals.entries + 1e-7 * len(model.items)
