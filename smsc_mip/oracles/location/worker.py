"""What one thread does to a node: bound it, look for good sets in it, and split it."""

import math
from collections.abc import Generator
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np

from smsc_mip.arrays import Floats, Indices, Mask, indicator
from smsc_mip.oracles.location import annealing, subgradient
from smsc_mip.oracles.location.layout import (
    CLOSED,
    FREE,
    ITEMS,
    OPEN,
    PLACES,
    ROWS,
    Model,
    Node,
    reduced_for,
)
from smsc_mip.oracles.location.parameters import Parameters
from smsc_mip.oracles.location.recombination import worth_exchanging
from smsc_mip.oracles.location.regions import Regions
from smsc_mip.oracles.location.routines import Routines

T = TypeVar("T")
#: A piece of work. It yields its work units as it goes, and returns its outcome.
Job = Generator[float, None, T]
Bounded = tuple[float, Node]

_UNIT = 1e-9  # work units for each entry looked at
_CALL = 4e-5  # and for each call of a compiled routine
_NUMPY_CALL = 1e-3  # and for each pass over a node in NumPy
_CHUNK = 1e7  # entries looked at in one call, so that the clock is heeded
_LEAST_STEP = 1e-10  # of the first: with tied optima, the bound must come within rounding
_USED = 0.02  # an item is in use if the average solution holds this much of it
_STAGES = 20  # of constant temperature and prices, in one annealing
_REPRICE = 1.15  # after each stage, a missed goal's price rises so much, and a met one's falls


@dataclass
class Shared:
    """What the threads know in common. Only the main one judges sets, and raises `required`."""

    model: Model
    required: Floats
    #: How much splitting on each item has gained, relative to the usual gain.
    merits: Floats
    usual_gain: float = 0.0
    incumbent: Indices | None = None
    found: list[Indices] = field(default_factory=list)
    nodes: int = 0


class Worker:
    def __init__(
        self, shared: Shared, routines: Routines, parameters: Parameters, rng: np.random.Generator
    ) -> None:
        self.shared, self.routines, self.parameters, self.rng = shared, routines, parameters, rng
        self.model = shared.model
        self.left = reduced_for(self.model)
        self.descent = subgradient.descent_for(self.model)
        self.swaps = annealing.annealing_for(self.model)
        #: The latest bound on the node in hand.
        self.reach = math.inf

    def bound(self, node: Node, steps: int, step: float, split_row: int = -1) -> Job[float]:
        """A bound on goal 0 in the node, which is narrowed on the way; −∞ if nothing is left."""
        model, left, own, figures = self.model, self.left, self.descent, self.descent.figures
        bound, memory, figures[subgradient.STEP] = math.inf, min(0.05, 6 / steps), step
        self.shared.nodes += 1
        while steps:
            if not (yield from self._reduce(node)):
                return -math.inf
            scale, size = self.routines.begin(model, node, left, own, split_row), left.sizes[ITEMS]
            chunk, undecided, decay = 1, size, 1.0
            while steps and undecided > self.parameters.shrunk * size:
                chunk, figures[subgradient.WORK], required = (
                    min(chunk, steps),
                    0,
                    self.shared.required,
                )
                arguments = model, node, left, own, required, chunk, decay, memory
                bound = min(bound, self.routines.descend(*arguments))
                self.reach = bound
                yield _CALL + _UNIT * figures[subgradient.WORK]
                if bound < required[0]:
                    return -math.inf
                steps -= chunk
                last = min(step / 20, self.parameters.noise * (bound - required[0]) / (scale or 1))
                last = max(last, _LEAST_STEP * step)
                decay = min(1.0, last / figures[subgradient.STEP]) ** (1 / max(steps, 1))
                chunk = int(min(1 / memory, 1 + _CHUNK * chunk / figures[subgradient.WORK]))
                undecided = figures[subgradient.LEFT] - figures[subgradient.OPENED]
        return bound

    def split(self, bound: float, node: Node) -> Job[list[Bounded]]:
        """Try the likeliest splits, and give the sides of the best that are not ruled out."""
        shared, best, tried = self.shared, (-1.0, list[Bounded]()), np.ones(len(node.status))
        if not (yield from self._reduce(node)):
            return []
        bound = min(bound, (yield from self._enumerate(node)))
        if bound < shared.required[0]:
            return []
        for _ in range(self.parameters.trials):
            row, items, sides = self._sides(node, tried)
            if not tried[items].any():
                break
            tried[items], bounded = 0.0, []
            for side in sides:
                own = self.parameters
                reach = yield from self.bound(side, own.node_steps, own.node_step, row)
                bounded.append((min(bound, reach), side))
            gap = bound - shared.required[0]
            gains = [min(max(bound - reach, 1e-3 * gap), gap) for reach, _ in bounded]
            if not 0 < gap < math.inf:
                return bounded
            self._learn(items, gain := math.sqrt(gains[0]) * math.sqrt(gains[1]))
            if max(gains) == gap or gain >= self.parameters.good_gain * gap:
                return bounded
            best = max(best, (gain, bounded), key=lambda pair: pair[0])
        return best[1]

    def anneal(self, node: Node, moves: int, temperature: float, cooling: float) -> Job[None]:
        """Anneal among the items that the relaxation uses and a few others, from the most used."""
        node, favoured = self._narrowed(node)
        if not (yield from self._reduce(node)):
            return
        left, own, figures = self.left, self.swaps, self.swaps.figures
        items, places = left.item_ids[: left.sizes[ITEMS]], left.sizes[PLACES]
        average, required = node.average[items], self.shared.required
        used = np.flatnonzero(favoured[items])
        own.chosen[:places] = np.argsort(-average, kind="stable")[:places]
        own.prices[:] = node.prices
        record = figures[annealing.RECORD] = -math.inf
        opened = np.flatnonzero(node.status == OPEN)
        temperature, chunk = temperature * self.model.units[0], 16
        for stage in range(_STAGES):
            self.routines.settle(left, own, required)
            count = 1 + moves * len(used) // _STAGES
            drawn = self.rng.choice(used, count).astype(np.int32)
            anywhere = self.rng.random(count) < self.parameters.any_item
            drawn[anywhere] = self.rng.integers(len(items), size=anywhere.sum())
            heat = temperature / cooling ** (stage / (_STAGES - 1))
            allowed = self.rng.exponential(heat, count)
            while len(drawn):
                figures[annealing.WORK] = 0
                self.routines.anneal(left, own, required, drawn[:chunk], allowed[:chunk])
                done, work = min(chunk, len(drawn)), figures[annealing.WORK]
                drawn, allowed = drawn[done:], allowed[done:]
                chunk = int(min(16 * done, 1 + _CHUNK * done / (1 + work)))
                yield _CALL + _UNIT * work
            if figures[annealing.RECORD] > record:
                record = figures[annealing.RECORD]
                best: Indices = np.append(opened, items[own.record[:places]])
                if record >= required[0]:
                    self.shared.found.append(best)
            least = 0.01 * self.model.units[0] / self.model.units
            met = own.totals >= required
            own.prices[1:] = np.where(met, own.prices / _REPRICE, own.prices * _REPRICE + least)[1:]
        if record > -math.inf:
            yield from self.recombine(node, best)

    def recombine(self, node: Node, other: Indices) -> Job[None]:
        """Improve the incumbent by the regions in which another set does better."""
        if (incumbent := self.shared.incumbent) is None:
            return
        pair, left = node.copy(), self.left
        pair.status[:], pair.lengths[:] = CLOSED, 0
        pair.status[np.append(incumbent, other)] = FREE
        pair.status[np.intersect1d(incumbent, other)] = OPEN
        if len(incumbent) == len(other) == self.model.k and (yield from self._reduce(pair)):
            items = left.item_ids[: left.sizes[ITEMS]]
            exchanged = items[worth_exchanging(left, np.isin(items, other), node.prices)]
            if len(exchanged):
                self.shared.found.append(np.setxor1d(incumbent, exchanged))
            yield _NUMPY_CALL + 30 * _UNIT * left.starts[left.sizes[ROWS]]

    def round(self, node: Node) -> Job[None]:
        """Recombine with the items that the relaxation uses most, which are mostly right."""
        use = np.where(node.status == FREE, node.average, np.where(node.status == OPEN, 2.0, -1.0))
        yield from self.recombine(node, np.argsort(-use, kind="stable")[: self.model.k])

    def _enumerate(self, node: Node) -> Job[float]:
        """The optimum of a node, just reduced, that has fallen into small regions; otherwise ∞."""
        left, own = self.left, self.parameters
        long_rows = left.starts[left.sizes[ROWS]] > own.short_row * left.sizes[ROWS]
        if long_rows or len(node.prices) > 1:  # a second goal ties the regions together
            return math.inf
        regions = Regions(left)
        yield _NUMPY_CALL
        if (entries := regions.enumeration_work) > own.most_enumerated:
            return math.inf
        bound, chosen = yield from regions.optimum(_NUMPY_CALL / 10)
        if bound >= self.shared.required[0]:
            opened = np.flatnonzero(node.status == OPEN)
            self.shared.found.append(np.append(opened, left.item_ids[chosen]))
        yield 2 * _UNIT * entries
        return bound

    def _narrowed(self, node: Node) -> tuple[Node, Mask]:
        """A node with fewer free items and no demands on its rows, and the items to draw most."""
        node, free = node.copy(), np.flatnonzero(node.status == FREE)
        places = max(0, self.model.k - int(np.count_nonzero(node.status == OPEN)))
        ranked = free[np.argsort(-node.average[free], kind="stable")]
        used = max(2 * places, int(np.count_nonzero(node.average[free] > _USED)))
        others = self.rng.permutation(ranked[used:])
        node.status[others[self.parameters.other_items * used :]], node.lengths[:] = CLOSED, 0
        return node, indicator(ranked[:used], len(node.status)) > 0

    def _reduce(self, node: Node) -> Job[bool]:
        """Is there a choice left? If there is just one set, it is passed on to be judged."""
        sizes = self.left.sizes
        undecided = self.routines.reduce(self.model, node, self.left)
        if undecided and sizes[PLACES] in (0, sizes[ITEMS]):
            chosen = node.status != CLOSED if sizes[PLACES] else node.status == OPEN
            self.shared.found.append(np.flatnonzero(chosen))
            undecided = False
        yield _CALL + _UNIT * (len(self.model.items) / 2 + 8 * self.left.starts[sizes[ROWS]])
        return undecided

    def _sides(self, node: Node, allowed: Floats) -> tuple[int, Indices, tuple[Node, Node]]:
        """A row, some of its first items, and the nodes with none and with some of those."""
        model, none, some = self.model, node.copy(), node.copy()
        lengths, scores = np.zeros_like(node.lengths), np.zeros(len(node.lengths))
        merits = self.shared.merits * allowed
        self.routines.splits(model, node, merits, lengths, scores)
        doubts = np.minimum(node.average, 1 - node.average).clip(1e-9) ** 2
        alone = np.where(node.status == FREE, doubts * merits, -1.0)
        row, item = int(scores.argmax()), int(alone.argmax())
        if scores[row] > alone[item]:
            items = model.items[model.starts[row] :][: lengths[row]].astype(np.intp)
            items, some.lengths[row] = items[node.status[items] == FREE], lengths[row]
        else:
            row, items = -1, np.array([item])
        if len(items) == 1:
            some.status[items] = OPEN
        none.status[items] = CLOSED
        return row, items, (none, some)

    def _learn(self, items: Indices, gain: float) -> None:
        shared = self.shared
        shared.usual_gain = usual = 0.9 * (shared.usual_gain or gain) + 0.1 * gain
        shared.merits[items] = (shared.merits[items] + (gain / usual if usual else 1.0)) / 2
