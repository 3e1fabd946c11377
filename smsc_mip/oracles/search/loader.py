"""Load or compile the search in a thread, so that the clock and Ctrl-C are still heeded."""

import math
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any

from smsc_mip.arrays import indices
from smsc_mip.core.run import Run
from smsc_mip.oracles.search.tree import Tree

Advance = Callable[[Tree, Any, int], int]


class _Loader:
    def __init__(self) -> None:
        self._future: Future[Advance] = Future()
        self._first, self._run = threading.Lock(), Run()

    @property
    def ready(self) -> bool:
        return self._future.done()

    def wait(self, run: Run, state: Tree, program: Any) -> Advance | None:
        """The compiled search; None if compiling it, the first time ever, takes half the time."""
        if self._first.acquire(blocking=False):
            finished = state._replace(counters=indices([-1, 1, 0, 0]))  # only its types matter
            threading.Thread(target=self._load, args=(finished, program)).start()
        patience = run.remaining / 2
        while not self.ready:
            self._run = run
            run.check()
            if run.remaining < patience < math.inf:
                return None
            wait([self._future], timeout=0.02)
        return self._future.result()

    def _load(self, state: Tree, program: Any) -> None:
        try:
            from smsc_mip.oracles.search import compiled

            with compiled.abandoned_when(self._unwanted):
                compiled.advance(state, program, 0)
            self._future.set_result(compiled.advance)
        except BaseException as error:
            self._future.set_exception(error)

    def _unwanted(self) -> bool:
        """Is the process trying to exit after Ctrl-C?"""
        return self._run.interrupted and not threading.main_thread().is_alive()


LOADER = _Loader()
