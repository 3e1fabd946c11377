"""The location search: a root that settles most items, and then a best-first tree."""

import heapq
import itertools
import math
from collections.abc import Iterator

import numpy as np

from smsc_mip.arrays import Indices
from smsc_mip.oracles.location.goals import Goals
from smsc_mip.oracles.location.jobs import Jobs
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
        self._annealings = 0

    def work(self) -> Iterator[float]:
        """Work until the state is done, yielding work units."""
        model, root = self.goals.first_model(self._first_set(), self.parameters)
        self.shared = Shared(model, self.goals.required(), np.ones(len(root.status)))
        yield 2e-9 * self.goals.entries + 1e-7 * len(model.items)
        bound = yield from self._root(root)
        yield from self._branch(bound, root)
        self._judge()
        if not self.state.done:
            self.state.exhausted()

    def _first_set(self) -> Indices:
        greedy = self.state.problem.greedy[self.goals.functions[0]]
        return greedy if self.state.best is None else self.state.best

    def _worker(self) -> Worker:
        return Worker(self.shared, self.routines, self.parameters, self.rng.spawn(1)[0])

    def _root(self, root: Node) -> Job[float]:
        own, worker, bound = self.parameters, self._worker(), math.inf
        wider: Model | None
        # A short descent shows which items are worth annealing, and whose lists are too short.
        for _ in range(1 + own.widenings):
            reach = yield from self._alone(worker.bound(root, own.root_steps // 4, own.root_step), worker)
            if (bound := min(bound, reach)) < self.shared.required[0]:
                return bound
            yield from self._alone(worker.anneal(root, own.moves // 4, own.temperatures[0]), worker)
            if _ == own.widenings or (wider := self.goals.widened(self.shared.model, root)) is None:
                break
            del worker
            self.shared.model = wider
            worker = self._worker()
            yield 2e-9 * self.goals.entries + 1e-7 * len(wider.items)
        for step in (own.root_step / 3, own.node_step):
            reach = yield from self._alone(worker.bound(root, own.root_steps, step), worker)
            if (bound := min(bound, reach)) < self.shared.required[0]:
                return bound
            yield from self._alone(self._annealing(worker, root), worker)
        return bound

    def _alone(self, job: Job, worker: Worker) -> Job:
        """Run a job at the root, whose bounds hold for the whole problem."""
        while True:
            try:
                work = next(job)
            except StopIteration as end:
                self._judge()
                return end.value
            self._judge()
            self._prove(getattr(worker, "latest", math.inf))
            yield work

    def _branch(self, bound: float, root: Node) -> Iterator[float]:
        nodes = OpenNodes(self.parameters.node_memory / sum(part.nbytes for part in root))
        nodes.push(bound, root)
        with Jobs[float, list[Bounded]](self.run, self._worker) as jobs:
            while nodes or jobs.running:
                while nodes and jobs.idle:
                    bound, node = nodes.pop()
                    if bound >= self.shared.required[0]:
                        jobs.start(bound, lambda worker, b=bound, n=node: self._visit(worker, b, n))
                work, ended = jobs.advance()
                self._judge()
                for side in itertools.chain(*ended):
                    if side[0] >= self.shared.required[0]:
                        nodes.push(*side)
                if ended:
                    self._prove(max([nodes.bound, *jobs.running]))
                yield work

    def _visit(self, worker: Worker, bound: float, node: Node) -> Job[list[Bounded]]:
        if self._annealed <= self.parameters.annealing * self._branched:
            yield from self._annealing(worker, node)
        job = worker.split(bound, node)
        while True:
            try:
                work = next(job)
            except StopIteration as end:
                return end.value
            self._branched += work
            yield work

    def _annealing(self, worker: Worker, node: Node) -> Job[None]:
        """Runs are of mixed lengths and temperatures, as no one choice suits every problem."""
        self._annealings += 1
        moves = self.parameters.moves * (self._annealings & -self._annealings)
        temperature = math.exp(worker.rng.uniform(*np.log(self.parameters.temperatures)))
        for work in worker.anneal(node, moves, temperature):
            self._annealed += work
            yield work

    def _judge(self) -> None:
        """Have the objective judge the sets found, and raise the requirements to match."""
        shared = self.shared
        while shared.found:
            self.state.offer(shared.found.pop())
        shared.required = np.maximum(shared.required, self.goals.required())
        nodes, shared.nodes = shared.nodes, 0
        self.state.nodes += nodes

    def _prove(self, bound: float) -> None:
        if bound < math.inf and not self.state.done:
            self.state.tighten(max(self.state.target, self.goals.score_under(bound)))
