"""One timed call in a process of its own, under limits on time and memory."""

import os
import pickle
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from tempfile import TemporaryFile
from typing import IO, Any

import cloudpickle
import psutil

from smsc_mip.errors import warn
from smsc_mip.tools.executors import kill_tree, process_tree

MEGABYTE = 2**20
SETUP_SECONDS = 600.0
STARTED = b"!"  # what the process writes when its clock starts
_POLL_SECONDS = 0.1


@dataclass(frozen=True)
class Outcome:
    """How a call ended. `failure` is None, "error", "crash", "timeout" or "memory_limit"."""

    answer: Any = None
    seconds: float | None = None
    peak_mb: float = 0.0
    failure: str | None = None
    message: str = ""
    warnings: tuple[str, ...] = ()
    log: str = ""  # all that the process printed


def run_isolated(
    prepare: Callable[[], Callable[[], Any]], *, seconds: float, megabytes: float
) -> Outcome:
    """In a new process, call `prepare`, and then time the function that it returns.

    The process is killed `seconds` after the clock starts, or once it and its own children hold
    more than `megabytes`.
    """
    job = cloudpickle.dumps(prepare)
    with TemporaryFile() as channel, TemporaryFile() as log:
        with _started(job, channel, log) as process:
            watched = _watch(process, channel, seconds, megabytes)
        watched = replace(watched, log=_contents(log).decode(errors="replace"))
        if watched.failure:
            return watched
        answer = _contents(channel).removeprefix(STARTED)
        if process.returncode or not answer:
            said = watched.log.strip().splitlines()[-1:]
            message = ": ".join([f"the process ended with code {process.returncode}", *said])
            return replace(watched, failure="crash", message=message)
    outcome: Outcome = pickle.loads(answer)
    for message in outcome.warnings:
        warn(message)
    peak = max(outcome.peak_mb, watched.peak_mb)
    if peak > megabytes:  # between two looks
        outcome = _too_large(peak, megabytes)
    return replace(outcome, peak_mb=peak, log=watched.log)


@contextmanager
def _started(job: bytes, channel: IO[bytes], log: IO[bytes]) -> Iterator[subprocess.Popen[bytes]]:
    """Dask's workers may not use multiprocessing. The process ends by itself if this one dies."""
    with TemporaryFile() as given:
        given.write(job)
        given.seek(0)
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", "smsc_mip.bench.child", str(os.getpid())],
            stdin=given,
            stdout=channel,
            stderr=log,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
            **_deaf_to_ctrl_c(),
        )
        try:
            yield process
        finally:
            if process.poll() is None:
                kill_tree(process.pid)
            process.wait()


def _deaf_to_ctrl_c() -> dict[str, Any]:
    """Keeps the terminal's Ctrl-C from a run, which would report a cut-short result."""
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    return {"start_new_session": True}


def _watch(
    process: subprocess.Popen[bytes], channel: IO[bytes], seconds: float, megabytes: float
) -> Outcome:
    """Wait until the process ends or breaks a limit."""
    since, timing, peak = time.monotonic(), False, 0.0
    while process.poll() is None:
        if (peak := max(peak, _megabytes(process.pid))) > megabytes:
            return _too_large(peak, megabytes)
        if not timing and os.fstat(channel.fileno()).st_size:
            since, timing = time.monotonic(), True
        if (spent := time.monotonic() - since) > (seconds if timing else SETUP_SECONDS):
            message = f"killed after {spent:.3g} s{'' if timing else ' of setting up'}"
            return Outcome(None, spent if timing else None, peak, "timeout", message)
        time.sleep(_POLL_SECONDS)
    return Outcome(peak_mb=peak)


def _contents(file: IO[bytes]) -> bytes:
    file.seek(0)
    return file.read()


def _too_large(peak: float, megabytes: float) -> Outcome:
    message = f"held {peak:,.0f} MB, over the limit of {megabytes:,.0f} MB"
    return Outcome(peak_mb=peak, failure="memory_limit", message=message)


def _megabytes(pid: int) -> float:
    total = 0
    for process in process_tree(pid):
        with suppress(psutil.Error):
            total += process.memory_info().rss
    return total / MEGABYTE
