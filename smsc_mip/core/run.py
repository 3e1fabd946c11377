"""One call's clock, Ctrl-C, random numbers, threads, counters, progress and log."""

from __future__ import annotations

import logging
import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, NoReturn, TypeVar

import numpy as np

from smsc_mip.arguments import flag, positive, thread_count, whole
from smsc_mip.core.log import Log
from smsc_mip.core.progress import Progress, ProgressOption, reporter
from smsc_mip.results import Status

logger = logging.getLogger("smsc_mip")
T = TypeVar("T")


class Stopped(BaseException):
    """Unwinds the work of a run whose time is up."""

    def __init__(self, run: Run, status: Status) -> None:
        self.run, self.status = run, status


class Run:
    """A context manager around one public call. Inside it, Ctrl-C stops the work in good order."""

    def __init__(
        self,
        time_limit: float | None = None,
        seed: int = 0,
        progress: ProgressOption = False,
        threads: int = 1,
        tee: bool = False,
    ) -> None:
        unlimited = time_limit is None or (isinstance(time_limit, float) and time_limit == math.inf)
        self._limit = math.inf if unlimited else positive(time_limit, "time_limit")
        self._started = time.monotonic()
        self._reporter = reporter(progress)
        self._exits = ExitStack()
        self.interrupted = self._in_foreign_code = self._patient = False
        self.seed = 0 if seed is None else whole(seed, "seed")
        self.rng = np.random.default_rng(self.seed)
        self.stopped: Status | None = None
        self.evaluations = self.solver_runs = self.nodes = 0
        #: The most threads that an engine or a solver may keep busy.
        self.threads = thread_count(threads)
        self._release_threads: Callable[[], None] | None = None
        #: Is the log to be shown? Only then is anything written to `log`.
        self.tee, self.log = flag(tee, "tee"), Log()

    def __enter__(self) -> Run:
        self._report = self._exits.enter_context(self._reporter)
        ours = signal.getsignal(signal.SIGINT) is signal.default_int_handler
        if ours and threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGINT, self._on_interrupt)
            self._exits.callback(signal.signal, signal.SIGINT, signal.default_int_handler)
        return self

    def __exit__(self, *details: object) -> None:
        with self._exits:
            self.claim_threads(None)

    def claim_threads(self, release: Callable[[], None] | None) -> None:
        """Take the threads besides the calling one, for work that goes on between turns.

        `release` must end them. It is called when other work claims them, or the call ends.
        """
        before, self._release_threads = self._release_threads, release
        if before is not None and before != release:
            before()

    def on_exit(self, release: Callable[[], object]) -> None:
        """Have something released when the call ends, however it ends."""
        self._exits.callback(release)

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    @property
    def remaining(self) -> float:
        return max(0.0, self._limit - self.seconds)

    @property
    def over(self) -> bool:
        return self.interrupted or self.seconds >= self._limit

    def check(self, within: float = 0.0) -> None:
        """Stop the work if its time is up, or will be `within` so many seconds."""
        if (self.interrupted or self.seconds + within >= self._limit) and not self._patient:
            self.stop()

    def stop(self) -> NoReturn:
        """Stop the work now, as when a solver has reached a limit of its own."""
        raise Stopped(self, Status.INTERRUPTED if self.interrupted else Status.TIME_LIMIT)

    def interrupt(self) -> None:
        """Act as on Ctrl-C, for a solver that caught the signal itself."""
        self.interrupted = True

    @contextmanager
    def until_stopped(self) -> Iterator[None]:
        """Run a block that a time limit or Ctrl-C may cut short. What follows it is never cut."""
        self._patient = False  # an earlier such block has switched the clock off
        try:
            yield
        except Stopped as stop:
            if stop.run is not self:
                raise
            self.stopped = stop.status
        except KeyboardInterrupt:
            self.stopped = Status.INTERRUPTED
        if self.interrupted:
            self.stopped = Status.INTERRUPTED
        self._patient = True

    @contextmanager
    def for_share(self, share: float) -> Iterator[None]:
        """Run a block for at most this share of the time that is left, and then go on."""
        whole = self._limit
        self._limit = min(whole, self.seconds + share * self.remaining)
        try:
            yield
        except Stopped as stop:
            if stop.run is not self or self.interrupted:
                raise
        finally:
            self._limit = whole

    @contextmanager
    def patiently(self) -> Iterator[None]:
        """Run a short block that must not be cut."""
        before, self._patient = self._patient, True
        try:
            yield
        finally:
            self._patient = before

    def call(self, function: Callable[..., T], *arguments: Any) -> T:
        """Call code that cannot watch the clock: there, Ctrl-C raises KeyboardInterrupt at once."""
        self.check()
        before, self._in_foreign_code = self._in_foreign_code, True
        try:
            result = function(*arguments)
        finally:
            self._in_foreign_code = before
        if self.interrupted:
            self.check()  # the callee may have swallowed the interrupt and returned nonsense
        return result

    def report(self, phase: str, value: float, bound: float) -> None:
        logger.debug("%s: value %.10g, bound %.10g", phase, value, bound)
        if self._report:
            self._report(Progress(phase, value, bound, self.seconds))

    def _on_interrupt(self, *details: object) -> None:
        again, self.interrupted = self.interrupted, True
        if again or self._in_foreign_code:
            raise KeyboardInterrupt
