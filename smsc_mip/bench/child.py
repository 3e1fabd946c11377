"""The program that `run_isolated` starts: a job on standard input, its outcome on the output.

Its one argument is the id of the supervising process.
"""

import os
import pickle
import sys
import threading
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import psutil

from smsc_mip.bench.isolation import MEGABYTE, STARTED, Outcome
from smsc_mip.tools.diverting import warnings_to
from smsc_mip.tools.executors import kill_tree

_POLL_SECONDS = 0.5  # seldom enough to cost a timed call nothing


def main() -> None:
    threading.Thread(target=_follow_supervisor, args=(int(sys.argv[1]),), daemon=True).start()
    messages: list[str] = []
    with os.fdopen(os.dup(1), "wb") as channel, warnings_to(messages.append):
        os.dup2(2, 1)  # whatever the job prints joins the log
        try:
            prepare = pickle.load(sys.stdin.buffer)
            call = prepare()
            channel.write(STARTED)
            channel.flush()
            start = time.perf_counter()
            outcome = Outcome(call(), time.perf_counter() - start)
        except Exception as error:
            failure = "memory_limit" if isinstance(error, MemoryError) else "error"
            outcome = Outcome(failure=failure, message=f"{type(error).__name__}: {error}")
        channel.write(pickle.dumps(replace(outcome, peak_mb=_peak_mb(), warnings=tuple(messages))))
    os._exit(0)  # without waiting for any thread that the job left behind


def _follow_supervisor(pid: int) -> None:
    """End once the supervisor has. Waiting on a pipe instead would hold up imports on Windows."""
    with suppress(psutil.NoSuchProcess):
        supervisor = psutil.Process(pid)
        while supervisor.is_running() and supervisor.status() != psutil.STATUS_ZOMBIE:
            time.sleep(_POLL_SECONDS)
    kill_tree(os.getpid())


def _peak_mb() -> float:
    """The exact peak where Linux or Windows keeps it, or else the present size."""
    with suppress(OSError, IndexError):
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1024
    memory = psutil.Process().memory_info()
    return int(getattr(memory, "peak_wset", memory.rss)) / MEGABYTE


if __name__ == "__main__":
    main()
