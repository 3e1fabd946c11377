"""Independent calls on local processes, a Dask cluster or any `concurrent.futures` executor."""

import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent import futures
from concurrent.futures import Executor, Future
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from typing import Any, TypeVar

import psutil

from smsc_mip.arguments import whole
from smsc_mip.errors import InputError, SolverError, warn
from smsc_mip.oracles.search.loader import LOADER
from smsc_mip.tools.diverting import warnings_to

logger = logging.getLogger(__name__)
Task = TypeVar("Task")
Answer = TypeVar("Answer")
_MOST_ON_WINDOWS = 61  # processes in a pool: Windows cannot wait for more


def run_all(
    function: Callable[[Task], Answer],
    tasks: Sequence[Task],
    keep: Callable[[int, Answer], object],
    *,
    executor: Executor | None,
    workers: int,
    progress: bool = False,
) -> bool:
    """Pass `keep` each task's place and answer as it finishes. False if Ctrl-C cut that short.

    A KeyboardInterrupt from a task or from `keep` counts as Ctrl-C. Without an executor, the
    tasks run on `workers` local processes, and none outlives the call. A Dask client may stand for
    an executor. The tasks' InputWarnings are given here, wherever the tasks run.
    """
    pending: dict[Future[tuple[Answer, list[str]]], int] = {}
    warned: set[str] = set()
    with ExitStack() as stack:
        pool = stack.enter_context(
            local_processes(workers) if executor is None else _borrowed(executor)
        )
        advance = stack.enter_context(_progress_bar(len(tasks), progress))

        def collect(future: Future[tuple[Answer, list[str]]]) -> None:
            place, (answer, messages) = pending.pop(future), future.result()
            keep(place, answer)
            advance()
            for message in messages:
                if message not in warned:
                    warned.add(message)
                    warn(message)

        try:
            for place, task in enumerate(tasks):
                pending[future := pool.submit(_call, function, task, os.getpid())] = place
                if future.done():
                    collect(future)
            for future in futures.as_completed(pending):
                collect(future)
            if executor is None:
                pool.shutdown()  # a worker may still be compiling the search; see _end_when_done
        except KeyboardInterrupt:
            for future in [future for future in pending if _succeeded(future)]:
                with suppress(KeyboardInterrupt):
                    collect(future)
            logger.info("interrupted: the calls that had not finished are left out")
            return False
        finally:
            if executor is not None:  # our own pool is ended instead
                for future in pending:
                    future.cancel()
    return True


@contextmanager
def local_processes(workers: int) -> Iterator[Executor]:
    """Processes that end with the block, even in mid-call. They are spawned, as solvers need."""
    count = whole(workers, "workers", 1)
    if sys.platform == "win32":
        count = min(count, _MOST_ON_WINDOWS)
    pool = _Pool(count, multiprocessing.get_context("spawn"), _prepare_worker)
    try:
        yield pool
    except futures.BrokenExecutor as error:
        raise SolverError(
            "a worker process died: it ran out of memory, or the script that started it lacks "
            'the guard `if __name__ == "__main__":`'
        ) from error
    finally:
        pool.kill()


@contextmanager
def dask_cluster(address: str) -> Iterator[Executor]:
    """An executor on a Dask scheduler, which hands a lost worker's calls to the others."""
    if not address.strip():  # Dask would start a cluster of its own
        raise InputError("the scheduler's address is empty; it looks like tcp://HOST:8786")
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError('a scheduler needs Dask: pip install "dask[distributed]"') from error
    try:
        client = Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from error
    with client, _dask_executor(client, address) as executor:
        yield executor


@contextmanager
def _dask_executor(client: Any, address: str) -> Iterator[Executor]:
    from distributed import KilledWorker

    try:
        yield client.get_executor(pure=False)
    except KilledWorker as error:
        raise SolverError(f"the Dask cluster at {address} gave up a call: {error}") from error
    except futures.CancelledError as error:
        raise SolverError(f"the Dask scheduler at {address} stopped or restarted") from error


def _borrowed(executor: Any) -> AbstractContextManager[Executor]:
    """The user's executor, which stays open. A Dask client's own futures are of another kind."""
    if "distributed" in sys.modules and isinstance(executor, sys.modules["distributed"].Client):
        if executor.status != "running":
            raise InputError(f"the Dask client is {executor.status}; it must be running")
        return _dask_executor(executor, executor.scheduler.address)
    if not callable(getattr(executor, "submit", None)):
        raise InputError(
            f"executor must be a concurrent.futures executor or a Dask client, not {executor!r}"
        )
    return nullcontext(executor)


def _call(function: Callable[[Task], Answer], task: Task, caller: int) -> tuple[Answer, list[str]]:
    """A task's answer and, if it runs outside the caller's process, its InputWarnings."""
    messages: list[str] = []
    with nullcontext() if os.getpid() == caller else warnings_to(messages.append):
        return function(task), messages


def process_tree(pid: int) -> list[psutil.Process]:
    """A process and then its descendants, or nothing if it has ended."""
    try:
        root = psutil.Process(pid)
        return [root, *root.children(recursive=True)]
    except psutil.Error:
        return []


def kill_tree(pid: int) -> None:
    """Kill a process and any that it started, such as a solver's executable."""
    for process in reversed(process_tree(pid)):
        with suppress(psutil.Error):
            process.kill()


class _Pool(futures.ProcessPoolExecutor):
    def submit(self, fn: Callable[..., Answer], /, *args: Any, **kwargs: Any) -> Future[Answer]:
        """A worker started here inherits a mask that hides Ctrl-C from it during its imports."""
        with ExitStack() as stack:
            if sys.platform != "win32":
                before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
                stack.callback(signal.pthread_sigmask, signal.SIG_SETMASK, before)
            return super().submit(fn, *args, **kwargs)

    def kill(self) -> None:
        for pid, process in list((self._processes or {}).items()):
            if process.is_alive():
                kill_tree(pid)
        self.shutdown()


def _prepare_worker() -> None:
    """Leave Ctrl-C and standard output to the parent."""
    sys.stdout = sys.stderr
    with suppress(OSError):
        os.dup2(2, 1)  # for what a solver's library prints
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    threading.Thread(target=_end_when_done).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        kill_tree(os.getpid())


def _end_when_done() -> None:
    """After the last call, wait for Numba to fill its cache, but for no thread of the user's."""
    threading.main_thread().join()
    LOADER.finish()
    kill_tree(os.getpid())


def _succeeded(future: Future[Answer]) -> bool:
    return future.done() and not future.cancelled() and future.exception() is None


@contextmanager
def _progress_bar(total: int, shown: bool) -> Iterator[Callable[[], None]]:
    if not shown:
        yield lambda: None
        return
    from rich import console, progress

    columns = progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeElapsedColumn()
    with progress.Progress(*columns, console=console.Console(stderr=True), transient=True) as bar:
        task = bar.add_task("", total=total)
        yield lambda: bar.advance(task)
