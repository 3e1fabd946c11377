"""The program that `run_isolated` starts: a job on standard input, its outcome on the output."""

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
from smsc_mip.tools.executors import kill_tree


def main() -> None:
    with os.fdopen(os.dup(1), "wb") as channel:
        os.dup2(2, 1)  # whatever the job prints joins the log
        try:
            prepare = pickle.load(sys.stdin.buffer)
            threading.Thread(target=_follow_supervisor, daemon=True).start()
            call = prepare()
            channel.write(STARTED)
            channel.flush()
            start = time.perf_counter()
            outcome = Outcome(call(), time.perf_counter() - start)
        except Exception as error:
            failure = "memory_limit" if isinstance(error, MemoryError) else "error"
            outcome = Outcome(failure=failure, message=f"{type(error).__name__}: {error}")
        channel.write(pickle.dumps(replace(outcome, peak_mb=_peak_mb())))
    os._exit(0)  # without waiting for any thread that the job left behind


def _follow_supervisor() -> None:
    """Standard input closes only if the supervisor has died."""
    os.read(0, 1)
    kill_tree(os.getpid())


def _peak_mb() -> float:
    """Linux's exact peak (getrusage would count the parent's too), or else the present size."""
    with suppress(OSError, IndexError):
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1024
    return psutil.Process().memory_info().rss / MEGABYTE


if __name__ == "__main__":
    main()
