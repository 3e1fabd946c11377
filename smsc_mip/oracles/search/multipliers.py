"""The multiplier bound: a Lagrangian relaxation, far tighter than marginal gains.

Give each row a multiplier c, at least its value so far. A set is then worth at most the sum of the
multipliers, plus what each of its items adds above them: the kernels say how much. A term without
rows adds its plain gains, and a cap or curve is replaced by a tangent. So every measure has a
bound that is linear in the items. If a set meets all the requirements, then so does any nonnegative
mix of those bounds. A few subgradient steps at each node look for a mix that falls short.

Every choice of multipliers gives a true bound, so the constants here decide only the speed.
This code runs only compiled.
"""

import math
from typing import NamedTuple

from smsc_mip.arrays import Floats, Indices
from smsc_mip.oracles.search.terms import (
    END_ROW,
    FIRST_ROW,
    FLOORS,
    KIND,
    LEAF,
    OUTER,
    PARENT,
    RELAX,
    STEER,
    TANGENT,
    Terms,
    call,
)
from smsc_mip.oracles.search.tree import CANDIDATE_WORK, EVALUATIONS, NODE_WORK, WORK, Tree, top_sum

_ULP = 2.3e-16  # the most that one addition can lose, relative to the total
_MOST_WORK = 1e8  # for the steps at one node, during which the clock is not read
_SKIPS, _NEXT_SKIPS = range(2)
_SPARE_STEPS, _MOST_STEPS = 3, 30  # a node gets a step for each place left, and a few more
_FIRST_STEPS = 5  # the root gets so many times more at first, having nothing to inherit
_OVERSHOOT = 4e-3  # steps aim this share of the items' gains too low, or they would never get there
_PATIENCE, _BRAKE = 4, 0.6  # after so many steps with no progress, the steps shrink by this factor
_WORTHWHILE = 0.3  # steps that leave more of the plain bound's excess are skipped for a while
_MOMENTUM = 0.6  # the share of a step's direction that the next one keeps, against zigzagging
_EDGE = 0.1  # how fast a multiplier moves at an end of its range, where 0.5 is the middle's speed
_LEAST_SLOPE = (
    0.01  # squared, for an average row: a bound that is nearly flat must not cause a leap
)
_MOST_PULL = 1e3  # on a curve's multiplier, when its tangent touches near 0


class Relaxation(NamedTuple):
    """A vector of multipliers has one for each row, and then one for each measure."""

    terms: Terms
    best: Floats  # [depth, multiplier]: the best found at each node
    trial: Floats
    floors: Floats  # the range of each multiplier at the present node
    tops: Floats
    direction: Floats
    metric: Floats  # how far each multiplier moves in a step, relative to the others
    sizes: Floats  # [measure]: the largest gain of any item
    relaxed: Indices  # [measure]: is it bounded through its rows at the present node?
    coefficients: Floats  # [node]: of its children in the mix
    bases: Floats  # [node]: the constant of its bound
    slopes: Floats  # [node]: of a curve's tangent, and else 1
    reaches: Floats  # [node]: where that touches
    totals: Floats  # [node]: scratch
    gains: Floats  # [node, item]: above the multipliers; a last row holds the mix
    skips: Indices  # [depth, 2]: how many turns the bound sits out, now and next time
    step_work: int  # of a step, whatever the items


def narrow(tree: Tree, own: Relaxation, depth: int) -> bool:
    """Drop the candidates that the bound rules out, and say whether any can be left.

    The most promising one moves to the front. The others keep their order.
    """
    best, skips = own.best[depth], own.skips[depth]
    if depth and tree.cursor[depth] == 0:
        _copy(best, own.best[depth - 1])
    if skips[_SKIPS]:
        skips[_SKIPS] -= 1
        return True
    anchor = _prepare(tree, own, depth)
    if anchor < 0:
        return True
    items = tree.candidates[depth, tree.cursor[depth] : tree.sizes[depth]]
    largest = tree.largest[: min(len(tree.chosen) - depth, len(items))]
    plain = top_sum(items, tree.gains[depth, anchor], largest, 0.0)
    plain += tree.values[depth, anchor] - tree.required[anchor]
    excess, favourite = _descend(tree, own, depth, anchor, items, largest)
    if excess > _WORTHWHILE * abs(plain):
        skips[_SKIPS], skips[_NEXT_SKIPS] = skips[_NEXT_SKIPS], 2 * skips[_NEXT_SKIPS] + 1
    else:
        skips[_NEXT_SKIPS] = 0
    if excess < 0:
        return False
    if depth == 0:
        tree.ceilings[anchor] = min(tree.ceilings[anchor], tree.required[anchor] + excess)
    if excess > plain:
        _copy(best, own.floors)
    else:
        _to_front(tree.candidates[depth, tree.cursor[depth] : tree.sizes[depth]], favourite)
    return True


def _prepare(tree: Tree, own: Relaxation, depth: int) -> int:
    """Set the multipliers' ranges at a node. Gives the measure whose multiplier is 1, or −1."""
    terms, rows, anchor = own.terms, len(own.trial) - len(own.sizes), -1
    for measure in range(len(own.sizes)):
        own.relaxed[measure], own.floors[rows + measure] = False, 0.0
        own.tops[rows + measure] = math.inf
    for function in range(tree.functions):
        if tree.values[depth, function] >= tree.required[function]:
            own.tops[rows + function] = 0.0
        elif terms.refreshed[depth, function]:
            for index in range(terms.starts[function], terms.starts[function + 1]):
                node = terms.nodes[index]
                if node[KIND] == LEAF and node[FIRST_ROW] < node[END_ROW]:
                    floors = own.floors[node[FIRST_ROW] : node[END_ROW]]
                    call(node, FLOORS, depth, 0, node, floors, floors)
                    own.relaxed[function] = True
            if own.relaxed[function] and (anchor < 0 or function == tree.main):
                anchor = function
    if anchor >= 0:
        own.floors[rows + anchor] = own.tops[rows + anchor] = 1.0
        for place in range(len(own.trial)):
            own.trial[place] = max(own.floors[place], min(own.best[depth, place], own.tops[place]))
            own.direction[place] = 0.0
    return anchor


def _descend(
    tree: Tree, own: Relaxation, depth: int, anchor: int, items: Indices, largest: Floats
) -> tuple[float, int]:
    """Improve a node's multipliers. Gives the least excess of their bound, and its best item."""
    gains, floor = own.gains[-1], -1e300 if tree.exact_size else 0.0
    item_work, until = CANDIDATE_WORK, tree.counters[WORK] + _MOST_WORK
    for function in range(tree.functions):
        item_work += own.relaxed[function] * tree.row_work[function]
    steps = min(len(largest) + _SPARE_STEPS, _MOST_STEPS)
    least, favourite, pace, stalls = math.inf, -1, 1.0, 0
    for _ in range(steps if depth or tree.cursor[0] else _FIRST_STEPS * steps):
        tree.counters[EVALUATIONS] += len(items)
        tree.counters[WORK] += NODE_WORK + own.step_work + (len(items) + len(largest)) * item_work
        excess = _mix(tree, own, depth, items)
        added = top_sum(items, gains, largest, floor)
        excess += added
        if excess < 0:
            return excess, favourite
        kept, first = _sift(items, gains, largest[-1] - excess, largest[0])
        items, tree.sizes[depth] = items[:kept], tree.cursor[depth] + kept
        if excess < least:
            least, favourite, stalls = excess, first, 0
            _copy(own.best[depth], own.trial)
        elif (stalls := stalls + 1) == _PATIENCE:
            pace, stalls = pace * _BRAKE, 0
        if tree.counters[WORK] > until:
            break
        picked = tree.chosen[depth : depth + _pick(items, gains, largest, tree.chosen[depth:])]
        norm = _steer(tree, own, depth, anchor, picked)
        stride = pace * (excess + _OVERSHOOT * abs(added)) / norm if norm > 0 else 0.0
        _move(own.trial, own.floors, own.tops, own.direction, own.metric, stride)  # Polyak's step
    return least, favourite


def _mix(tree: Tree, own: Relaxation, depth: int, items: Indices) -> float:
    """Write each item's part in the mix of bounds. Gives the rest, less the requirements."""
    terms, mixed, total = own.terms, own.gains[-1], 0.0
    rounding = _ULP * (len(own.trial) + len(tree.chosen) + 4)
    for item in items:
        mixed[item] = 0.0
    for measure in range(len(own.sizes)):
        price = own.trial[len(own.trial) - len(own.sizes) + measure]
        value, required = tree.values[depth, measure], tree.required[measure]
        total += price * (rounding * abs(required) - required)
        if not own.relaxed[measure]:
            total += price * (
                value + rounding * (abs(value) + len(tree.chosen) * own.sizes[measure])
            )
            _add(mixed, price, tree.gains[depth, measure], items)
            continue
        last = terms.starts[measure + 1] - 1
        for index in range(last, terms.starts[measure] - 1, -1):
            node, gains = terms.nodes[index], own.gains[index]
            multipliers = own.trial[node[FIRST_ROW] : node[END_ROW]]
            weight = (
                price if index == last else own.coefficients[node[PARENT]] * terms.weights[index]
            )
            own.bases[index] = terms.constants[index] + _sum(multipliers)
            if node[KIND] == OUTER:
                own.slopes[index] = call(
                    node, TANGENT, depth, 0, items, multipliers, own.reaches[index:]
                )
            elif node[KIND] == LEAF:
                if len(multipliers):
                    call(node, RELAX, depth, 0, items, multipliers, gains)
                else:
                    own.bases[index] = terms.values[depth, index]
                    for item in items:
                        gains[item] = terms.gains[depth, index, item]
                _add(mixed, weight, gains, items)
            own.coefficients[index] = weight * own.slopes[index]
            total += weight * own.bases[index]
    return total


def _steer(tree: Tree, own: Relaxation, depth: int, anchor: int, picked: Indices) -> float:
    """Turn `direction` downhill at the items picked. Gives its squared length in the metric."""
    terms, rows, norm, spread = own.terms, len(own.trial) - len(own.sizes), 0.0, 0.0
    for place in range(len(own.direction)):
        own.direction[place] = _MOMENTUM * own.direction[place] - (place < rows)
    for turn in range(len(own.sizes)):
        measure = (anchor + turn) % len(own.sizes)  # the anchor first, as it sets the metric's size
        bound, at = tree.values[depth, measure], rows + measure
        for item in picked:
            bound += tree.gains[depth, measure, item]
        if own.relaxed[measure]:
            first, last = terms.starts[measure], terms.starts[measure + 1] - 1
            own.totals[first : last + 1] = 0.0
            for index in range(first, last + 1):
                node = terms.nodes[index]
                span = slice(node[FIRST_ROW], node[END_ROW])
                direction, inner = own.direction[span], own.totals[index]
                if node[KIND] == OUTER:
                    direction[0] += min(inner / own.reaches[index], _MOST_PULL)
                elif node[KIND] == LEAF:
                    if len(direction):
                        call(node, STEER, depth, 0, picked, own.trial[span], direction)
                    for item in picked:
                        inner += own.gains[index, item]
                bound, weight = own.bases[index] + own.slopes[index] * inner, own.trial[at]
                if index < last:
                    own.totals[node[PARENT]] += terms.weights[index] * bound
                    weight = own.coefficients[node[PARENT]] * terms.weights[index]
                length, size = _scale(
                    own.trial[span],
                    own.floors[span],
                    own.tops[span],
                    direction,
                    own.metric[span],
                )
                norm, spread = norm + weight * length, spread + weight * size * (turn == 0)
        # A measure's own multiplier rises while its bound falls short of its requirement.
        slope = own.direction[at] + (tree.required[measure] - bound) / own.sizes[measure]
        stuck = own.trial[at] >= own.tops[at] or (slope < 0 and own.trial[at] <= 0)
        own.direction[at] = slope = 0.0 if stuck else slope
        own.metric[at] = spread / len(tree.chosen) / own.sizes[measure]
        norm += own.metric[at] * own.sizes[measure] * slope * slope
    return max(norm, _LEAST_SLOPE * spread / rows)


def _scale(
    trial: Floats,
    floors: Floats,
    tops: Floats,
    direction: Floats,
    metric: Floats,
) -> tuple[float, float]:
    """A multiplier moves fastest in the middle of its range, and not beyond either end.

    Gives the direction's squared length, and the metric's total.
    """
    length = total = 0.0
    for row in range(len(trial)):
        below, above, slope = trial[row] - floors[row], tops[row] - trial[row], direction[row]
        direction[row] = slope = slope if (below if slope < 0 else above) > 0 else 0.0
        metric[row] = min(below, above) + _EDGE * (below + above)
        length += metric[row] * slope * slope
        total += metric[row]
    return length, total


def _move(
    trial: Floats, floors: Floats, tops: Floats, direction: Floats, metric: Floats, stride: float
) -> None:
    for place in range(len(trial)):
        moved = trial[place] + stride * metric[place] * direction[place]
        trial[place] = max(floors[place], min(moved, tops[place]))


def _sum(values: Floats) -> float:
    total = 0.0
    for place in range(len(values)):
        total += values[place]
    return total


def _add(out: Floats, weight: float, gains: Floats, items: Indices) -> None:
    if weight > 0:
        for item in items:
            out[item] += weight * gains[item]


def _copy(out: Floats, values: Floats) -> None:
    for place in range(len(out)):
        out[place] = values[place]


def _sift(items: Indices, gains: Floats, least: float, most: float) -> tuple[int, int]:
    """Close up the items that gain at least `least`. Gives their number, and one with `most`."""
    kept, leader = 0, -1
    for item in items:
        items[kept] = item
        kept += not gains[item] < least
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


def _to_front(items: Indices, leader: int) -> None:
    for place in range(len(items) - 1, 0, -1):
        if items[place] == leader:
            items[place], items[place - 1] = items[place - 1], leader


VECTORISED = (_scale, _move, _sum)
