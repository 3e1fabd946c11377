"""How many threads an oracle may use, and running jobs in them side by side."""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

from smsc_mip.core.run import Run
from smsc_mip.oracles.search.kernels import kernel_for
from smsc_mip.structures import ConcaveOfSums, Outer, Structure, Sum
from smsc_mip.structures.composite import Wrapper

CORES = os.cpu_count() or 1
_JOB = threading.local()  # `running` says that this thread's job has others beside it


def usable_threads(run: Run) -> int:
    return 1 if getattr(_JOB, "running", False) else min(run.threads, CORES)


def is_thread_safe(f: Structure) -> bool:
    """Is it evaluated by our own code alone? A user's function or curve stays in one thread."""
    if isinstance(f, Outer | ConcaveOfSums) and f.curve.slope is None:
        return False
    if isinstance(f, Sum):
        return all(is_thread_safe(term) for _, term in f.terms)
    return is_thread_safe(f.inner) if isinstance(f, Wrapper) else kernel_for(f) is not None


def side_by_side(run: Run, jobs: Sequence[Callable[[], None]], stop: threading.Event) -> None:
    """Run the first of two or more jobs in this thread, and each other in its own.

    `stop` is set when the first job ends, however it ends. The others must then end soon.
    """
    run.claim_threads(None)
    with ThreadPoolExecutor(len(jobs) - 1, "smsc") as pool:
        try:
            _JOB.running = True
            others = [pool.submit(job) for job in jobs[1:]]
            jobs[0]()
        finally:
            _JOB.running = False
            stop.set()
        for other in others:
            other.result()
