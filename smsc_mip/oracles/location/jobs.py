"""Run jobs on the caller's own thread or, with more than one, on a pool."""

from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from threading import Event
from typing import Generic, TypeVar

from smsc_mip.core.run import Run
from smsc_mip.oracles.location.worker import Job, Worker
from smsc_mip.oracles.threads import usable_threads

Tag = TypeVar("Tag")
Outcome = TypeVar("Outcome")

_WAIT = 0.02  # seconds between the caller's looks at the clock, while threads work


def watched(job: Job[Outcome], after: Callable[[float], None]) -> Job[Outcome]:
    """The same job, with a call after each piece of its work."""
    while True:
        try:
            work = next(job)
        except StopIteration as end:
            return end.value  # type: ignore[no-any-return]
        after(work)
        yield work


class Jobs(Generic[Tag, Outcome]):
    """A context manager. Each job gets a worker to itself, and carries a tag while it runs."""

    def __init__(self, run: Run, new_worker: Callable[[], Worker]) -> None:
        self._run, self._new_worker, self._threads = run, new_worker, usable_threads(run)
        self._pool = None
        if self._threads > 1:
            self._pool = ThreadPoolExecutor(self._threads, "smsc-location")
        self._going = Event()  # cleared while other work of the call has the threads
        self._spare: list[Worker] = []
        self._jobs: dict[Future[Outcome], tuple[Tag, Worker, Job[Outcome]]] = {}
        self._work: list[float] = []
        self._closed = False
        run.on_exit(self.close)

    def __enter__(self) -> "Jobs[Tag, Outcome]":
        return self

    def __exit__(self, *details: object) -> None:
        self.close()

    @property
    def idle(self) -> bool:
        return len(self._jobs) < self._threads

    @property
    def running(self) -> list[Tag]:
        return [tag for tag, _, _ in self._jobs.values()]

    def start(self, tag: Tag, job_for: Callable[[Worker], Job[Outcome]]) -> None:
        worker = self._spare.pop() if self._spare else self._new_worker()
        job = job_for(worker)
        future = self._pool.submit(self._finish, job) if self._pool else Future()
        self._jobs[future] = tag, worker, job

    def advance(self) -> tuple[float, list[Outcome]]:
        """Let the jobs work a little. Gives the work done, and the outcomes of those that ended."""
        if self._pool:
            self._run.claim_threads(self._going.clear)
            self._going.set()
            wait(self._jobs, _WAIT, FIRST_COMPLETED)
        else:
            for future, (_, _, job) in self._jobs.items():
                try:
                    self._work.append(next(job))
                except StopIteration as end:
                    future.set_result(end.value)
        ended = [future for future in self._jobs if future.done()]
        self._spare += [self._jobs.pop(future)[1] for future in ended]
        work = sum(self._work.pop() for _ in range(len(self._work)))
        return work / self._threads, [future.result() for future in ended]

    def close(self) -> None:
        self._closed = True
        self._going.set()
        if self._pool:
            self._pool.shutdown()
        self._jobs, self._spare = {}, []

    def _finish(self, job: Job[Outcome]) -> Outcome:
        try:
            while self._going.wait() and not self._closed:
                self._work.append(next(job))
        except StopIteration as end:
            return end.value  # type: ignore[no-any-return]
        raise InterruptedError  # nobody reads the outcome any more
