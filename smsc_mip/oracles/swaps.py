"""The values of all of a set's swaps, worked out in several threads where that pays."""

import threading
from collections import deque

import numpy as np

from smsc_mip.arrays import Floats, Indices, others
from smsc_mip.core.counted import Counted
from smsc_mip.oracles.search.lowering import flattened, gain_work
from smsc_mip.oracles.threads import is_thread_safe, side_by_side, usable_threads
from smsc_mip.structures import ConcaveOfSums, Linear

#: For all the items' gains, in billionths of a work unit. NumPy releases the interpreter's lock
#: only within each operation, so on smaller arrays the threads would mostly wait for it.
_LEAST_WORK = 100_000


def swap_values(function: Counted, chosen: Indices) -> Floats:
    """Entry (a, j) is the value with chosen[a] replaced by j; it is junk for a chosen j."""
    run, threads = function.run, min(usable_threads(function.run), len(chosen))
    if threads < 2 or not _repays_threads(function):
        return function.swaps(chosen, run.check)
    f, places, stop = function.inner, deque(range(len(chosen))), threading.Event()
    outside, values = others(chosen, f.n), np.zeros((len(chosen), f.n))

    def fill_rows() -> None:
        while not stop.is_set():
            try:
                place = places.popleft()
            except IndexError:
                return
            run.check()
            state = f.state(np.delete(chosen, place))
            values[place, outside] = f.evaluate(state) + f.gains(state, outside)

    run.evaluations += len(chosen) * len(outside)
    side_by_side(run, [fill_rows] * threads, stop)
    return values


def _repays_threads(function: Counted) -> bool:
    """Curves on rows need a pass over their data for each item dropped, where others need one."""
    return (
        all(isinstance(leaf, ConcaveOfSums | Linear) for leaf in function.leaves())
        and is_thread_safe(function)
        and function.n * gain_work(flattened(function.core.inner)) >= _LEAST_WORK
    )
