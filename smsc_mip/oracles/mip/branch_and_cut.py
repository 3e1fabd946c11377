"""Branch-and-cut on one warm LP: separate at every node, and never restart.

The tree is walked depth first, so that the basis and the cuts at hand suit the next node.
"""

import math
from collections.abc import Generator, Iterator
from dataclasses import dataclass

import numpy as np

from smsc_mip.arrays import Floats, Mask
from smsc_mip.backends.highs_lp import Relaxed, WarmLp
from smsc_mip.core.program import Rows
from smsc_mip.core.state import SolveState
from smsc_mip.formulations.master import Master
from smsc_mip.oracles.heuristics import improve
from smsc_mip.oracles.mip.forecast import Forecast
from smsc_mip.oracles.mip.zero_half import ZeroHalf

_INTEGRAL = 1e-6
_VIOLATION = 5e-9  # just above the LP's own feasibility tolerance
_IDLE_SOLVES = 12  # a cut that is slack for so long is dropped
_ROOT_STALL, _NODE_STALL = 0.005, 0.1  # a round of cuts that closes less of the gap has stalled
_ZERO_HALF_SHARE = 0.3  # cuts that close this much of the root's gap are sought in the tree too
_POLISH_EVERY = 10


@dataclass
class _Node:
    """The sets that hold every `forced` item, and only `open` ones besides."""

    bound: float  # in the LP's units
    forced: Mask
    open: Mask
    taken: bool = False  # did the last branch take its item?


class BranchAndCut:
    def __init__(self, state: SolveState, master: Master, lp: WarmLp) -> None:
        self.state, self.master, self.lp = state, master, lp
        self.encoding, self.involved = (
            master.encode(state.subproblem.uncapped()),
            state.subproblem.involved,
        )
        lower, upper = (
            self.encoding.program.lower[: master.n],
            self.encoding.program.upper[: master.n],
        )
        self._root = _Node(math.inf, lower > 0, lower < upper)
        self._stack = [self._root]
        self._dropped = -math.inf  # the highest bound of any part given up
        self._plain_bound = -math.inf  # the root's, before any {0, ½}-cut
        self._polished: set[bytes] = set()
        self._zero_half, self._forecast = ZeroHalf(master.matrix.program, master.n), Forecast()

    @property
    def cutoff(self) -> float:
        return self.encoding.objective(self.state.target)

    def work(self) -> Iterator[float]:
        state, lp = self.state, self.lp
        lp.set_cost(self.encoding.program.cost)
        if not len(lp.cuts):
            starts = [state.problem.greedy[i] for i in self.involved]
            for chosen in starts if state.best is None else [state.best]:
                lp.add(self.master.cuts_at(chosen, self.involved))
        while self._stack and not state.done:
            node, relaxed = self._stack[-1], Relaxed(math.inf)
            if (above := node.bound) >= self.cutoff:
                before, relaxed = lp.work, (yield from self._relax(node))
                state.nodes += 1
                if node is not self._root:
                    loss = above - max(node.bound, self.cutoff)
                    self._forecast.record(node.taken, loss, lp.work - before)
            self._stack[-1:] = self._children(node, relaxed)
            self._report("branch")
        if not state.done:
            state.exhausted()

    def _relax(self, node: _Node) -> Generator[float, None, Relaxed]:
        """Solve a node's LP and add cuts, until it is cut off or more cuts no longer pay."""
        state, lp, n, at_root = self.state, self.lp, self.master.n, node is self._root
        lower, upper = self.encoding.program.lower.copy(), self.encoding.program.upper.copy()
        lower[:n], upper[:n] = node.forced, node.forced | node.open
        lp.set_bounds(lower, upper)
        lp.purge(idle=_IDLE_SOLVES, least=20 + len(lp.program.rows) // 10)
        patience, last = 3 if at_root else 1, None
        while True:
            before, relaxed = lp.work, lp.solve(self.cutoff)
            gained, node.bound = node.bound - relaxed.bound, min(node.bound, relaxed.bound)
            if (z := relaxed.z) is None or node.bound < self.cutoff:
                yield lp.work - before
                return relaxed
            whole, gap = not _fractional(z[:n]).any(), node.bound - max(self.cutoff, 0.0)
            patience -= gained < (_ROOT_STALL if at_root else _NODE_STALL) * gap
            cuts = self._cuts(z, at_root) if patience > 0 or whole else None
            finished = not cuts or (last is not None and np.array_equal(z, last))
            if whole or finished:
                self._round(z, polish=at_root or state.nodes % _POLISH_EVERY == 0)
            if at_root:
                self._report("lp")
            yield lp.work - before
            if not cuts or finished or state.done or node.bound < self.cutoff:
                return relaxed
            lp.add(cuts)
            state.cuts, last = state.cuts + len(cuts), z

    def _cuts(self, z: Floats, at_root: bool) -> Rows:
        cuts = self.master.violated(z, self.involved, _VIOLATION)
        if len(cuts) or not self._zero_half.applies:
            return cuts
        if at_root:
            self._round(z, polish=self._plain_bound < self._root.bound)
        self._plain_bound = plain = max(self._plain_bound, self._root.bound)
        if at_root or plain - self._root.bound > _ZERO_HALF_SHARE * (plain - self.cutoff):
            self.lp.work += 4e-5 * len(self.lp.program.rows)
            return self._zero_half.cuts(self.lp.program.rows, z)
        return cuts

    def _round(self, z: Floats, polish: bool) -> None:
        chosen = self.master.rounded(z)
        better = self.state.offer(chosen)
        if (better or polish) and chosen.tobytes() not in self._polished:
            self._polished.add(chosen.tobytes())
            if self.encoding.program.cost @ z >= self.cutoff:
                improve(self.state, chosen)

    def _children(self, node: _Node, relaxed: Relaxed) -> list[_Node]:
        """Split a node on one item: the sets without it, and then those with it."""
        if node.bound < self.cutoff or self.state.done:
            self._dropped = max(self._dropped, node.bound)
            return []
        self._fix(node, relaxed)
        if node is self._root:
            self._shrink()
        size, feasible = node.forced.sum(), self.state.problem.feasible
        if size >= feasible.most or size + node.open.sum() <= feasible.least or not node.open.any():
            # One set is left, and the function itself judges it.
            self.state.offer(np.flatnonzero(node.forced | (node.open & (size < feasible.most))))
            return []
        x = np.zeros(self.master.n) if relaxed.z is None else relaxed.z[: self.master.n]
        # An item near 2/3 costs the LP something whichever way it goes.
        merit = np.where(_fractional(x), 2 + x * x * (1 - x), x)
        item = np.argmax(np.where(node.open, merit, -1.0))
        forced, rest = node.forced.copy(), node.open.copy()
        forced[item], rest[item] = True, False
        return [_Node(node.bound, node.forced, rest), _Node(node.bound, forced, rest.copy(), True)]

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
        out = np.zeros(len(self.encoding.program.cost), dtype=bool)
        out[: self.master.n] = ~(self._root.forced | self._root.open)
        self.lp.purge(idle=1)
        if out.mean() > 0.05:
            self.lp.hide(out)

    def _report(self, phase: str) -> None:
        state, waiting = self.state, np.array([node.bound for node in self._stack])
        if not state.subproblem.decides:
            state.tighten(max(state.value, self.encoding.score(waiting.max(initial=self._dropped))))
        state.forecast = self._forecast.work_left(waiting - max(self.cutoff, 0.0))
        state.note(phase)


def _fractional(x: Floats) -> Mask:
    return np.asarray(np.abs(x - np.rint(x)) > _INTEGRAL)
