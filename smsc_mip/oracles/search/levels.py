"""A Lagrangian bound for location and coverage, far tighter than their plain gains give.

Raise each client from its benefit so far to any higher level. A set is then worth at most the sum
of the levels, plus what each of its items adds above them. If it also meets the other measures'
needs, its slack on those can be added at any nonnegative prices. A few subgradient steps at each
node look for levels and prices at which this bound falls short of the need.

Every choice of them gives a true bound, so the constants here decide only the speed. A function's
prices are stored after its levels, and move with them. This code runs only compiled.
"""

from smsc_mip.arrays import Floats, Indices
from smsc_mip.oracles.search import subgradient
from smsc_mip.oracles.search.kernels import DENSE, KIND, ROWS, SPARSE, STATE, STATE_END, Program
from smsc_mip.oracles.search.tree import CANDIDATE_WORK, GAINS, NODE_WORK, WORK, Tree, top_sum

_ULP = 2.3e-16  # the most that one addition can lose, relative to the total
_SPARE_STEPS, _MOST_STEPS = 3, 30  # a node gets a step for each place left, and a few more
_FIRST_STEPS = 5  # the root gets so many times more at first, having no levels to inherit
_MOST_WORK = 1e8  # nominal nanoseconds: the clock is not read during the steps
_OVERSHOOT = 2e-4  # steps aim this share under the need, or they would never cross it
_PATIENCE, _BRAKE = 4, 0.6  # after so many steps with no progress, the steps shrink
_WORTHWHILE = 0.3  # steps that leave more of the plain bound's excess earn their depth a rest
_RESTING, _NEXT_REST = range(2)


def narrow(tree: Tree, program: Program, depth: int) -> bool:
    """Drop the candidates that raised levels rule out, and say whether any can be left.

    The most promising one moves to the front. The others keep their order.
    """
    favourite = -1
    for function in range(tree.functions):
        node, rest = program.nodes[program.starts[function + 1] - 1], program.rests[depth, function]
        lacking = tree.needs[function] - tree.values[depth, function]
        if lacking <= 0 or (node[KIND] != DENSE and node[KIND] != SPARSE):
            continue
        span = slice(node[STATE], node[STATE_END])
        levels, served = program.levels[depth, span], program.states[depth, span]
        inherited = depth - 1 if depth and tree.cursor[depth] == 0 else depth
        _highest(levels, served, program.levels[inherited, span])
        if rest[_RESTING]:
            rest[_RESTING] -= 1
            continue
        for other in range(tree.functions):
            if tree.values[depth, other] >= tree.needs[other]:
                levels[node[ROWS] + other] = 0.0
        items = tree.candidates[depth, tree.cursor[depth] : tree.sizes[depth]]
        largest = tree.largest[: min(len(tree.chosen) - depth, len(items))]
        plain = top_sum(items, tree.gains[depth, function], largest, 0.0) - lacking
        excess, leader = _descend(tree, program, depth, function, items, largest)
        if excess > _WORTHWHILE * abs(plain):
            rest[_RESTING], rest[_NEXT_REST] = rest[_NEXT_REST], 2 * rest[_NEXT_REST] + 1
        else:
            rest[_NEXT_REST] = 0
        if excess < 0:
            return False
        if depth == 0:
            tree.ceilings[function] = min(tree.ceilings[function], tree.needs[function] + excess)
        if excess > plain:
            _highest(levels, served, served)
        elif favourite < 0 or function == tree.lead[depth]:
            favourite = leader
    _to_front(tree.candidates[depth, tree.cursor[depth] : tree.sizes[depth]], favourite)
    return True


def _descend(
    tree: Tree, program: Program, depth: int, function: int, items: Indices, largest: Floats
) -> tuple[float, int]:
    """Improve a node's levels. Gives their bound's excess over the need, and their best item."""
    node = program.nodes[program.starts[function + 1] - 1]
    span, clients = slice(node[STATE], node[STATE_END]), node[ROWS]
    levels, served = program.levels[depth, span], program.states[depth, span]
    trial, heading, gains = program.levels[-2, span], program.levels[-1, span], program.gains[-1]
    rounding = _ULP * (len(levels) + len(largest) + 4)
    need, floor = tree.needs[function] * (1 - rounding), -1e300 if tree.exact_size else 0.0
    item_work, until = tree.gain_work[function] + CANDIDATE_WORK, tree.counters[WORK] + _MOST_WORK
    steps = min(len(largest) + _SPARE_STEPS, _MOST_STEPS)
    _highest(trial, levels, levels)
    heading[:] = 0.0
    least, leader, pace, stalls = 1e300, -1, 1.0, 0
    for _ in range(steps if depth or tree.cursor[0] else _FIRST_STEPS * steps):
        tree.counters[GAINS] += len(items)
        tree.counters[WORK] += NODE_WORK + clients + (len(items) + len(largest)) * item_work
        excess = subgradient.bound(program.reals, program.integers, node, trial, items, gains)
        excess += _charge(tree, depth, trial[clients:], items, gains, rounding)
        excess += top_sum(items, gains, largest, floor) - need
        if excess < 0:
            return excess, leader
        kept, first = _sift(items, gains, largest[-1] - excess, largest[0])
        items, tree.sizes[depth] = items[:kept], tree.cursor[depth] + kept
        if excess < least:
            least, leader, stalls = excess, first, 0
            _highest(levels, trial, trial)
        elif (stalls := stalls + 1) == _PATIENCE:
            pace, stalls = pace * _BRAKE, 0
        if tree.counters[WORK] > until:
            break
        best = tree.chosen[depth : depth + _pick(items, gains, largest, tree.chosen[depth:])]
        subgradient.steer(program.reals, program.integers, node, trial, best, heading)
        for other in range(len(tree.needs)):
            slack = tree.values[depth, other] - tree.needs[other]
            for item in best:
                slack += tree.gains[depth, other, item]
            heading[clients + other] -= slack * tree.units[other] if other != function else 0.0
        subgradient.move(
            trial, served, heading, program.scales[span], pace * (excess + _OVERSHOOT * need)
        )
    return least, leader


def _charge(
    tree: Tree, depth: int, prices: Floats, items: Indices, gains: Floats, rounding: float
) -> float:
    """Add the other measures' gains at their prices. Gives the rest of what they add to a bound."""
    total = 0.0
    for other in range(len(prices)):
        if prices[other] > 0:
            price, own = prices[other] * tree.units[other], tree.gains[depth, other]
            value, need, most = tree.values[depth, other], tree.needs[other], 0.0
            for item in items:
                gains[item] += price * own[item]
                most = max(most, abs(own[item]))
            size = abs(value) + abs(need) + (len(tree.chosen) - depth) * most
            total += price * (value - need + rounding * size)
    return total


def _sift(items: Indices, gains: Floats, least: float, most: float) -> tuple[int, int]:
    """Close up the items that gain at least `least`. Gives their number, and one with `most`."""
    kept, leader = 0, -1
    for item in items:
        items[kept] = item
        kept += gains[item] >= least
        if gains[item] == most and leader < 0:
            leader = item
    return kept, leader


def _pick(items: Indices, gains: Floats, largest: Floats, out: Indices) -> int:
    """List the items that the largest gains belong to, and give their number."""
    count = ties = 0
    for gain in largest:
        ties += gain == largest[-1]
    for item in items:
        ties -= gains[item] == largest[-1]
        if gains[item] > largest[-1] or (gains[item] == largest[-1] and ties >= 0):
            out[count] = item
            count += 1
    return count


def _highest(out: Floats, one: Floats, other: Floats) -> None:
    for place in range(len(out)):
        out[place] = max(one[place], other[place])


def _to_front(items: Indices, leader: int) -> None:
    for place in range(len(items) - 1, 0, -1):
        if items[place] == leader:
            items[place], items[place - 1] = items[place - 1], leader
