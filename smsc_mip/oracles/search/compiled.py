"""The tree and its kernels under Numba. The first call compiles them, or loads the cache."""

import hashlib
import inspect
from collections.abc import Callable
from contextlib import AbstractContextManager
from types import FunctionType
from typing import Any

import numba
from numba.core import event
from numba.extending import overload, register_jitable

from smsc_mip.oracles.search import kernels, levels, subgradient, tree

_MODULES = (tree, kernels, levels, subgradient)
# Nothing here allocates, so reference counting, which would dominate the time, is left out.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_INNER = {**_OPTIONS, "no_cpython_wrapper": True}


def abandoned_when(unwanted: Callable[[], bool]) -> AbstractContextManager[Any]:
    """Inside this, compiling stops between two of Numba's passes once it is unwanted."""

    class Watch(event.Listener):  # type: ignore[misc]
        def on_start(self, step: Any) -> None:
            if unwanted():
                raise SystemExit

        def on_end(self, step: Any) -> None:
            pass

    listening: AbstractContextManager[Any] = event.install_listener("numba:run_pass", Watch())
    return listening


def _register() -> None:
    hooks: dict[Any, Any] = {
        tree.push: kernels.push,
        tree.refresh: kernels.refresh,
        tree.narrow: levels.narrow,
    }
    for hook, kernel in hooks.items():
        overload(hook, jit_options=_INNER, strict=False)(lambda *types, kernel=kernel: kernel)
    for module in _MODULES:
        for _, function in inspect.getmembers(module, inspect.isfunction):
            if function.__module__ == module.__name__ and function not in hooks:
                fastmath = function in kernels.VECTORISED + subgradient.VECTORISED
                # Inlining the other modules too would save little, and compile far more slowly.
                register_jitable(**_INNER, fastmath=fastmath, forceinline=module is tree)(function)


def _entry_point() -> Callable[[tree.Tree, kernels.Program, int], int]:
    # Numba keys its cache on one file and the function's name, so the name covers the other files.
    source = "".join(map(inspect.getsource, _MODULES)) + repr(_INNER)
    entry = FunctionType(tree.advance.__code__, vars(tree))
    entry.__qualname__ = f"advance_{hashlib.sha256(source.encode()).hexdigest()[:12]}"
    compiled: Any
    try:
        compiled = numba.njit(cache=True, nogil=True, **_OPTIONS)(entry)
    except RuntimeError:  # no folder to cache in
        compiled = numba.njit(nogil=True, **_OPTIONS)(entry)
    return compiled  # type: ignore[no-any-return]


_register()
advance = _entry_point()
