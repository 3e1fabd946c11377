"""Holding BLAS to a number of threads. On small matrices, its own choice only wastes the cores."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import scipy.linalg  # noqa: F401 - its BLAS must be loaded before the controller looks for it
from threadpoolctl import ThreadpoolController

_BLAS = ThreadpoolController().select(user_api="blas")
_LOCK, _RESTORE = threading.Lock(), ExitStack()
_holders = 0


@contextmanager
def blas_threads(count: int) -> Iterator[None]:
    """The setting belongs to the process, so of calls that overlap, the last to end restores it."""
    global _holders
    with _LOCK:
        if not _holders:
            _RESTORE.enter_context(_BLAS.limit(limits=count))
        _holders += 1
    try:
        yield
    finally:
        with _LOCK:
            _holders -= 1
            if not _holders:
                _RESTORE.close()
