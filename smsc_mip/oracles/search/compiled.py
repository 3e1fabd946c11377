"""The tree and its kernels under Numba. Importing this compiles them, or loads the cache."""

import hashlib
import inspect
from collections.abc import Callable
from typing import Any

import numba
from numba.extending import overload, register_jitable

from smsc_mip.oracles.search import kernels, tree

# Nothing here allocates, so reference counting, which would dominate the time, is left out.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cpython_wrapper": True, "forceinline": True}


def _register() -> None:
    hooks: dict[Any, Any] = {tree.push: kernels.push, tree.refresh: kernels.refresh}
    for hook, kernel in hooks.items():
        overload(hook, jit_options=_OPTIONS, strict=False)(lambda *types, kernel=kernel: kernel)
    for module in (tree, kernels):
        for _, function in inspect.getmembers(module, inspect.isfunction):
            if function.__module__ == module.__name__ and function not in hooks:
                register_jitable(**_OPTIONS, fastmath=function is kernels.excess)(function)


def _entry_point() -> Callable[[tree.Tree, kernels.Program, int], int]:
    # Numba keys its cache on this file and on the closure, so the closure names the real source.
    source = inspect.getsource(tree) + inspect.getsource(kernels)
    version = int(hashlib.sha256(source.encode()).hexdigest()[:12], 16)

    def advance(state: tree.Tree, program: kernels.Program, until: int) -> int:
        return tree.advance(state, program, until) if version else 0

    compiled: Any
    try:
        compiled = numba.njit(cache=True, nogil=True)(advance)
    except RuntimeError:  # no folder to cache in
        compiled = numba.njit(nogil=True)(advance)
    return compiled  # type: ignore[no-any-return]


_register()
advance = _entry_point()
