"""Depth-first search for the sets on which every measure reaches what is required of it.

A measure is a submodular function, or a linear side constraint with its sign turned. A node is
dropped when some measure, plus its largest gains for the places left, falls short.

The same code runs in Python, for any objective, and compiled by Numba.
So it allocates nothing, and reaches the objectives only by `push`, `refresh` and `narrow`.
"""

from typing import Any, NamedTuple

from smsc_mip.arrays import Floats, Indices

PAUSED, FINISHED = 0, -1  # any other outcome is the size of a set found
UNEXPANDED = -1  # the cursor of a new node
#: The counters. The search ends on rising above the depth TOP, and any thread may set PAUSE.
DEPTH, NODES, EVALUATIONS, WORK, TOP, PAUSE = COUNTERS = range(6)
NODE_WORK, CANDIDATE_WORK = 150, 8  # billionths of a work unit


class Tree(NamedTuple):
    """The whole state of a search. Row d of each table belongs to the node at depth d."""

    exact_size: bool
    functions: int  # the measures that are functions come first
    main: int  # the function that is maximised, or else the first
    batch: int  # how many gains to refresh at a time
    required: Floats
    gain_work: Indices  # billionths of a work unit for one gain of each function
    row_work: Indices  # the part of that which its rows take
    budgets: Indices  # the measures that no item raises
    chosen: Indices  # the path to the present node; scratch beyond it
    candidates: Indices  # from the cursor on, by falling gain of the lead measure
    sizes: Indices  # how many candidates there are
    cursor: Indices
    lead: Indices
    values: Floats  # [depth, measure]
    gains: Floats  # [depth, measure, item]: exact, or an upper bound inherited from the parent
    ceilings: Floats  # bounds on each function over the sets that `narrow` last left open
    largest: Floats  # scratch
    counters: Indices


def push(evaluator: Any, function: int, depth: int, item: int) -> float:
    """Set a function's state at `depth` to its parent's plus the item, and give its value."""
    return float(evaluator.push(function, depth, item))


def refresh(evaluator: Any, function: int, depth: int, items: Indices, gains: Floats) -> None:
    """Write the exact gains of some items at `depth` into `gains`."""
    evaluator.refresh(function, depth, items, gains)


def narrow(tree: Tree, evaluator: Any, depth: int) -> bool:
    """Apply a bound that only the compiled search has: see `multipliers.narrow`."""
    return True


def advance(tree: Tree, evaluator: Any, until: int) -> int:
    """Search on until a set is found, the tree is finished, or the work counter reaches `until`."""
    counters = tree.counters
    while counters[DEPTH] >= counters[TOP]:
        depth = counters[DEPTH]
        if tree.cursor[depth] == UNEXPANDED:
            counters[NODES] += 1
            _expand(tree, evaluator, depth)
        if counters[WORK] >= until or counters[PAUSE]:
            return PAUSED
        last = depth + 1 == len(tree.chosen)
        if not (has_child(tree, depth) and (last or narrow(tree, evaluator, depth))):
            counters[DEPTH] -= 1
            continue
        item = tree.chosen[depth] = tree.candidates[depth, tree.cursor[depth]]
        tree.cursor[depth] += 1
        if not last:
            counters[DEPTH] += 1
            _inherit(tree, depth, item)
        if (last or not tree.exact_size) and _reaches(tree, depth, item):
            return int(depth + 1)
    return FINISHED


def has_child(tree: Tree, depth: int) -> bool:
    """Can the next candidate, with those that follow it, still lift the lead measure enough?"""
    places, lead = len(tree.chosen) - depth, tree.lead[depth]
    if tree.sizes[depth] - tree.cursor[depth] < (places if tree.exact_size else 1):
        return False
    return bool(tree.values[depth, lead] + _ahead(tree, depth, places) >= tree.required[lead])


def _ahead(tree: Tree, depth: int, count: int) -> float:
    """The most that the next `count` candidates add to the lead measure."""
    total, first = 0.0, tree.cursor[depth]
    for place in range(first, min(tree.sizes[depth], first + count)):
        gain = tree.gains[depth, tree.lead[depth], tree.candidates[depth, place]]
        total += gain if tree.exact_size else max(gain, 0.0)
    return total


def _reaches(tree: Tree, depth: int, item: int) -> bool:
    for measure in range(len(tree.required)):
        if tree.values[depth, measure] + tree.gains[depth, measure, item] < tree.required[measure]:
            return False
    return True


def _inherit(tree: Tree, depth: int, item: int) -> None:
    """Start a child with the later candidates that can matter, and their gains as bounds."""
    lead, size = tree.lead[depth], 0
    least = tree.required[lead] - tree.values[depth, lead] - tree.gains[depth, lead, item]
    least -= _ahead(tree, depth, len(tree.chosen) - depth - 2)
    for place in range(tree.cursor[depth], tree.sizes[depth]):
        candidate = tree.candidates[depth, place]
        if tree.gains[depth, lead, candidate] < least:
            break
        tree.candidates[depth + 1, size] = candidate
        size += 1
    tree.sizes[depth + 1], tree.cursor[depth + 1] = size, UNEXPANDED
    for measure in range(len(tree.required)):
        above, below = tree.gains[depth, measure], tree.gains[depth + 1, measure]
        tree.values[depth + 1, measure] = tree.values[depth, measure] + above[item]
        for candidate in tree.candidates[depth + 1, :size]:
            below[candidate] = above[candidate]
    tree.counters[WORK] += NODE_WORK


def _expand(tree: Tree, evaluator: Any, depth: int) -> None:
    """Cut a node's candidates down, and order them by the measure with the least to spare."""
    tree.cursor[depth] = tree.lead[depth] = 0
    measures, tightest = len(tree.required), 0.0
    # First every measure on its inherited gains, which is free; then the functions, exactly.
    for turn in range(measures if measures == 1 else 0, measures + tree.functions):
        measure = turn if turn < measures else turn - measures
        if turn >= measures:
            if depth:
                tree.values[depth, measure] = push(
                    evaluator, measure, depth, tree.chosen[depth - 1]
                )
            if tree.values[depth, measure] < tree.required[measure] or depth == 0:
                _refresh_lazily(tree, evaluator, depth, measure)
        tightness = _trim(tree, depth, measure)
        if tree.sizes[depth] == 0:
            return
        if turn >= tree.functions and tightness > tightest:
            tree.lead[depth], tightest = measure, tightness
    _sort(tree.candidates[depth, : tree.sizes[depth]], tree.gains[depth, tree.lead[depth]])


def _refresh_lazily(tree: Tree, evaluator: Any, depth: int, measure: int) -> None:
    """Make gains exact, from the largest bound down, and drop the rest once none can matter."""
    items, gains = tree.candidates[depth, : tree.sizes[depth]], tree.gains[depth, measure]
    shortfall = tree.required[measure] - tree.values[depth, measure]
    leading = tree.largest[: len(tree.chosen) - depth - 1]  # the largest exact gains so far
    if len(tree.required) > 1:  # else the parent's order is this measure's
        _sort(items, gains)
    leading[:] = 0.0
    done, batch = 0, tree.batch if depth else len(items)
    while done < len(items):
        bound = reach = gains[items[done]]
        for gain in leading:
            reach += max(gain, bound)
        if reach < shortfall:
            break
        fresh = items[done : done + batch]
        refresh(evaluator, measure, depth, fresh, gains)
        for item in fresh:
            _insert(leading, gains[item])
        done += len(fresh)
    tree.sizes[depth] = done
    tree.counters[EVALUATIONS] += done
    tree.counters[WORK] += (done + 2) * tree.gain_work[measure]


def _trim(tree: Tree, depth: int, measure: int) -> float:
    """Drop the candidates that a measure rules out. Gives the share of its reach that it needs."""
    shortfall = tree.required[measure] - tree.values[depth, measure]
    if shortfall <= 0 and measure < tree.functions:
        return 0.0
    items, gains = tree.candidates[depth, : tree.sizes[depth]], tree.gains[depth, measure]
    places = min(len(tree.chosen) - depth, len(items))
    tree.sizes[depth] = 0
    if places == 0 or (tree.exact_size and places < len(tree.chosen) - depth):
        return 0.0
    tree.counters[WORK] += CANDIDATE_WORK * len(items)
    largest = tree.largest[:places]
    reach = top_sum(items, gains, largest, -1e300 if tree.exact_size else 0.0)
    if reach < shortfall:
        return 0.0
    others = 0.0
    for gain in largest[: places - 1]:
        others += gain
    if not tree.exact_size and measure < tree.functions:
        for budget in tree.budgets:
            room = tree.values[depth, budget] - tree.required[budget]
            if not _affordable(items, gains, tree.gains[depth, budget], room, shortfall):
                return 0.0
    kept = 0
    for item in items:
        items[kept] = item
        kept += gains[item] + others >= shortfall
    tree.sizes[depth] = kept
    return float(shortfall / reach) if shortfall > 0 else 0.0


def _affordable(
    items: Indices, gains: Floats, refunds: Floats, room: float, shortfall: float
) -> bool:
    """The knapsack test: at no price on the budget may the items' total surplus fall short."""
    low, high = 0.0, (shortfall / room if room > 1e-200 * shortfall else 0.0)
    for _ in range(8):
        price, surplus, spent = (low + high) / 2, 0.0, 0.0
        for item in items:
            if gains[item] + price * refunds[item] > 0:
                surplus += gains[item] + price * refunds[item]
                spent -= refunds[item]
        if surplus + price * room < shortfall:
            return False
        low, high = (price, high) if spent > room else (low, price)
    return True


def top_sum(items: Indices, gains: Floats, largest: Floats, floor: float) -> float:
    """Fill `largest` with the items' largest gains, or else with `floor`, and give their sum."""
    largest[:] = floor
    for item in items:
        _insert(largest, gains[item])
    total = 0.0
    for gain in largest:
        total += gain
    return total


def _insert(largest: Floats, gain: float) -> None:
    """Put a gain among the largest, which are in falling order, and lose the least."""
    if len(largest) > 4 and gain <= largest[-1]:  # for fewer, the test costs more than it saves
        return
    for place in range(len(largest)):
        largest[place], gain = max(largest[place], gain), min(largest[place], gain)


def _sort(items: Indices, gains: Floats) -> None:
    """Shell sort by falling gain. The parent's order leaves little to do."""
    stride = 1
    while stride * 30 < len(items):
        stride = 3 * stride + 1
    while stride:
        for start in range(stride, len(items)):
            item, place = items[start], start
            while place >= stride and gains[items[place - stride]] < gains[item]:
                items[place] = items[place - stride]
                place -= stride
            items[place] = item
        stride //= 3
