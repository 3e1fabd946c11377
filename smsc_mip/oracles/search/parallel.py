"""One compiled search tree, worked on by several threads.

The tree is held in parts, one for each thread. When a part ends, another gives up the later
branches of its shallowest open node, and these become a new part.

Only the calling thread touches the subproblem's state. The others take the requirements from it
and hand it the sets that they find, and they search on while it runs swaps or another oracle.
"""

import threading
from dataclasses import dataclass

import numpy as np

from smsc_mip.arrays import Floats, Indices
from smsc_mip.oracles.search.branch_and_bound import BranchAndBound
from smsc_mip.oracles.search.tree import FINISHED, PAUSED
from smsc_mip.oracles.threads import usable_threads

_MOST_BYTES = 1_000_000_000  # in all the parts together
_BYTE_WORK = 3e-10  # of copying a part, which must search for as long before it is split again
_BRIEF_SLICE = 2e-4  # work units between tries to split, while some thread has no part
_LONG_SLICE = 0.05  # and otherwise, since after each slice a thread may wait for the interpreter
_UNATTENDED = 0.5  # the work, or idle seconds, after which a thread ends if the caller stays away


@dataclass(eq=False)
class _Part:
    """A search, and what was known of it at its last pause."""

    search: BranchAndBound
    bounds: Floats
    first_branches: int = 0
    since_split: float = 0.0


def thread_count(search: BranchAndBound) -> int:
    """How many threads can share a search. Terms that Python evaluates keep it to one."""
    wanted = usable_threads(search.state.problem.run)
    if wanted == 1 or not search.compiled or search.opaque:
        return 1
    return min(wanted, 1 + _MOST_BYTES // search.nbytes)


class ParallelSearch:
    """Takes over a search, and is used as one is. Its `work` is that of the calling thread."""

    compiled, opaque = True, False

    def __init__(self, search: BranchAndBound, threads: int) -> None:
        self.state, self.work = search.state, search.work
        self._first, self._threads = search, threads
        self._copy_work = _BYTE_WORK * search.nbytes
        self._changed = threading.Condition()  # guards all that follows
        self._parts = [_Part(search, search.core_bounds())]
        self._waiting = list(self._parts)  # the parts that any thread may take
        self._finds: list[tuple[_Part, int]] = []  # those that have stopped at a set, and its size
        self._shown: _Part | None = None  # the one whose set the caller is looking at
        self._required = search.required()
        self._workers: list[threading.Thread] = []
        self._nodes = self._evaluations = 0
        self._unattended, self._closed = 0.0, False
        self._error: BaseException | None = None

    def advance(self, work: float) -> int:
        """Search for so much work at most in this thread; the outcome is that of any thread."""
        self._attend()
        with self._changed:
            self._changed.wait_for(lambda: self._waiting or self._finds or not self._parts, work)
            part = self._take() if self._waiting and not self._finds else None
            if not part and not self._finds:
                self.work += work  # spent in waiting
        if part:
            self.work += self._search(part, work)
        with self._changed:
            self._tally()
            if self._finds:
                self._shown, size = self._finds.pop()
                return size
            return PAUSED if self._parts else FINISHED

    def found(self, size: int) -> Indices:
        assert self._shown
        return self._shown.search.found(size)

    def first_branches(self) -> int:
        with self._changed:
            return max((part.first_branches for part in self._parts), default=0)

    def guess(self) -> Indices | None:
        with self._changed:
            return self._waiting[-1].search.guess() if self._waiting else None

    def open_bound(self) -> float:
        with self._changed:
            bounds = [part.bounds for part in self._parts]
        return self._first.score_bound(np.max(bounds, axis=0)) if bounds else self.state.target

    def close(self) -> None:
        """End the other threads at their next nodes. Another `advance` would start new ones."""
        with self._changed:
            self._closed = True
            self._pause_all()
        for worker in self._workers:
            if worker is not threading.current_thread():  # the garbage collector may call this
                worker.join()
        self._tally()

    def _attend(self) -> None:
        """Pass on the present requirements, and see that there is a thread for each part."""
        self.state.problem.run.claim_threads(self.close)
        required = self._first.required()
        with self._changed:
            if self._error:
                raise self._error
            self._unattended, self._closed = 0.0, False
            if not np.array_equal(required, self._required):
                self._required = required
                self._pause_all()
            if self._shown:
                self._waiting.append(self._shown)
                self._shown = None
                self._changed.notify_all()
            missing = min(self._threads, len(self._parts)) - 1
        self._workers = [worker for worker in self._workers if worker.is_alive()]
        for _ in range(missing - len(self._workers)):
            worker = threading.Thread(target=self._serve, name="smsc-search")
            try:
                worker.start()
            except RuntimeError:  # the system has no more threads to give
                self._threads = 1 + len(self._workers)
                break
            self._workers.append(worker)

    def _serve(self) -> None:
        """The whole life of another thread."""
        try:
            while True:
                with self._changed:
                    self._changed.wait_for(lambda: self._waiting or self._closed, _UNATTENDED)
                    abandoned = self._unattended > _UNATTENDED * (self._threads - 1)
                    if self._closed or abandoned or not self._waiting:
                        return
                    part = self._take()
                self._search(part, _LONG_SLICE)
        except BaseException as error:  # its part stays open, so nothing is proved by mistake
            self._error = error

    def _take(self) -> _Part:
        part = self._waiting.pop()
        part.search.set_pause(False)
        return part

    def _search(self, part: _Part, work: float) -> float:
        """Search a part that was taken, split it if one is lacking, and put it back."""
        search, before = part.search, part.search.work
        if len(self._parts) < self._threads:
            work = min(work, _BRIEF_SLICE)
        outcome, nodes, evaluations = search.search(self._required, work)
        work, new = search.work - before, []
        part.since_split += work
        due = len(self._parts) < self._threads and part.since_split >= self._copy_work
        if outcome == PAUSED and due and (other := search.split()):
            part.since_split, new = 0.0, [_Part(other, other.core_bounds())]
        with self._changed:
            self._nodes, self._evaluations = self._nodes + nodes, self._evaluations + evaluations
            self._unattended += work
            if outcome == PAUSED:
                part.bounds, part.first_branches = search.core_bounds(), search.first_branches()
                self._parts += new
                self._waiting += [*new, part]
                self._changed.notify_all()
                return work
            if outcome == FINISHED:
                self._parts.remove(part)
            else:
                self._finds.append((part, outcome))
            self._pause_all()
        return work

    def _pause_all(self) -> None:
        for part in self._parts:
            part.search.set_pause(True)
        self._changed.notify_all()

    def _tally(self) -> None:
        self.state.nodes += self._nodes
        self.state.problem.run.evaluations += self._evaluations
        self._nodes = self._evaluations = 0
