"""Branch-and-cut on one warm LP: separate at every node, and never restart."""

import heapq
import math
from collections.abc import Generator, Iterator
from dataclasses import dataclass, field

import numpy as np

from smsc_mip.arrays import Floats, Mask
from smsc_mip.backends.highs_lp import Relaxed, WarmLp
from smsc_mip.core.hunt import Hunt
from smsc_mip.formulations.master import Master
from smsc_mip.oracles.heuristics import improve

_INTEGRAL = 1e-6
_VIOLATION = 5e-9  # just above the LP's own feasibility tolerance


@dataclass(order=True)
class _Node:
    """The sets that hold every `forced` item, and only `open` ones besides."""

    priority: float
    bound: float = field(compare=False)  # in the LP's units
    forced: Mask = field(compare=False)
    open: Mask = field(compare=False)


class BranchAndCut:
    def __init__(self, hunt: Hunt, master: Master, lp: WarmLp) -> None:
        self.hunt, self.master, self.lp = hunt, master, lp
        self.aim, self.involved = master.aim(hunt.goal.uncapped()), hunt.goal.involved
        self.rooted = False
        self._queue: list[_Node] = []
        self._dropped = -math.inf  # the highest bound of any part given up
        self._root = Relaxed(math.inf)
        self._tried: set[bytes] = set()
        lower, upper = self.aim.program.lower[: master.n], self.aim.program.upper[: master.n]
        self._all = _Node(0.0, math.inf, lower > 0, lower < upper)

    @property
    def cutoff(self) -> float:
        return self.aim.objective(self.hunt.target)

    def work(self) -> Iterator[float]:
        hunt, lp = self.hunt, self.lp
        lp.set_cost(self.aim.program.cost)
        if not len(lp.cuts):
            starts = [hunt.problem.greedy[i] for i in self.involved]
            for chosen in starts if hunt.best is None else [hunt.best]:
                lp.add(self.master.cuts_at(chosen, self.involved))
        node: _Node | None = self._all
        while node and not hunt.done:
            relaxed = yield from self._relax(node)
            if not self.rooted:
                self._root, self.rooted = relaxed, True
            node = self._branch(node, relaxed) or self._next()
            hunt.nodes += 1
            self._report(node)
        if not hunt.done:
            hunt.exhausted()

    def fixed(self) -> tuple[Mask, Mask]:
        """The items that every set worth finding holds, and those that it may hold."""
        self._fix(self._all, self._root)
        return self._all.forced, self._all.forced | self._all.open

    def _relax(self, node: _Node) -> Generator[float, None, Relaxed]:
        """Solve a node's LP and add cuts, until it is cut off or more cuts no longer pay."""
        lp, n = self.lp, self.master.n
        lower, upper = self.aim.program.lower.copy(), self.aim.program.upper.copy()
        lower[:n], upper[:n] = node.forced, node.forced | node.open
        lp.set_bounds(lower, upper)
        lp.purge(idle=PARAMS["idle"], least=20 + len(lp.program.rows) // 10)
        stalled, last = 0, None
        while True:
            before, relaxed = lp.work, lp.solve(self.cutoff)
            gained, node.bound = node.bound - relaxed.bound, min(node.bound, relaxed.bound)
            if (z := relaxed.z) is None or node.bound < self.cutoff:
                return relaxed
            whole = not _fractional(z[:n]).any()
            stalled += gained < PARAMS["stall" if self.rooted else "rootstall"] * self._gap(node)
            enough = stalled >= (PARAMS["patience"] if self.rooted else 3) and not whole
            cuts = () if enough else self.master.violated(z, self.involved, _VIOLATION)
            finished = not len(cuts) or (last is not None and np.array_equal(z, last))
            if whole or finished:
                self._round(z, polish=not self.rooted or self.hunt.nodes % PARAMS["every"] == 0)
            if not self.rooted:
                self._report(node)
            yield lp.work - before
            if finished or self.hunt.done or node.bound < self.cutoff:
                return relaxed
            lp.add(cuts)
            self.hunt.cuts, last = self.hunt.cuts + len(cuts), z

    def _gap(self, node: _Node) -> float:
        return node.bound - max(self.cutoff, 0.0)

    def _round(self, z: Floats, polish: bool) -> None:
        chosen = self.master.rounded(z)
        better = self.hunt.offer(chosen)
        if (better or polish) and chosen.tobytes() not in self._tried:
            self._tried.add(chosen.tobytes())
            if self.aim.program.cost @ z >= self.cutoff:
                improve(self.hunt, chosen)

    def _branch(self, node: _Node, relaxed: Relaxed) -> _Node | None:
        """Split a node on its largest fractional item. One child is queued, and one returned."""
        if node.bound < self.cutoff or self.hunt.done:
            self._dropped = max(self._dropped, node.bound)
            return None
        self._fix(node, relaxed)
        if node is self._all:
            self._shrink()
        size, rules = node.forced.sum(), self.hunt.problem.rules
        if size >= rules.most or size + node.open.sum() <= rules.least or not node.open.any():
            # One set is left, and the function itself judges it.
            self.hunt.offer(np.flatnonzero(node.forced | (node.open & (size < rules.most))))
            return None
        x = np.zeros(self.master.n) if relaxed.z is None else relaxed.z[: self.master.n]
        item = np.argmax(np.where(node.open, x + _fractional(x), -1.0))
        forced, rest = node.forced.copy(), node.open.copy()
        forced[item], rest[item] = True, False
        priority = -node.bound if PARAMS["best"] else -self.hunt.nodes
        heapq.heappush(self._queue, _Node(priority, node.bound, node.forced.copy(), rest))
        return _Node(priority, node.bound, forced, rest.copy())

    def _fix(self, node: _Node, relaxed: Relaxed) -> None:
        """Settle each item that cannot go against its reduced cost without being cut off."""
        if relaxed.reduced is not None:
            reduced = relaxed.reduced[: self.master.n]
            against = relaxed.bound - np.abs(reduced) * (1 - 1e-12)
            settled = node.open & (against < self.cutoff)
            self._dropped = against.max(where=settled, initial=self._dropped)
            node.forced |= settled & (reduced > 0)
            node.open &= ~settled

    def _shrink(self) -> None:
        out = np.zeros(len(self.aim.program.cost), dtype=bool)
        out[: self.master.n] = ~(self._all.forced | self._all.open)
        self.lp.purge(idle=1)
        if out.mean() > 0.05:
            self.lp.hide(out)

    def _next(self) -> _Node | None:
        while self._queue:
            node = heapq.heappop(self._queue)
            if node.bound >= self.cutoff:
                return node
            self._dropped = max(self._dropped, node.bound)
        return None

    def _report(self, node: _Node | None) -> None:
        hunt = self.hunt
        if hunt.goal.main is not None:
            waiting = [other.bound for other in self._queue[: 1 if PARAMS["best"] else None]]
            bound = max([self._dropped, node.bound if node else -math.inf, *waiting])
            hunt.tighten(max(hunt.value, self.aim.score(bound)))
        hunt.note("branch" if self.rooted else "lp")


PARAMS = dict(idle=5, stall=0.1, rootstall=0.01, patience=1, every=10, best=True)


def _fractional(x: Floats) -> Mask:
    return np.asarray(np.abs(x - np.rint(x)) > _INTEGRAL)
