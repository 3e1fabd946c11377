"""The two ways in which the tree reaches the functions: in Python, or through compiled kernels."""

import copy
import ctypes
import itertools
from collections.abc import Hashable, Sequence
from functools import partial
from typing import Any

import numpy as np

from smsc_mip.arrays import Floats, Indices
from smsc_mip.core.run import Run
from smsc_mip.oracles.search import terms, tree
from smsc_mip.oracles.search.copies import private_bytes, private_copy
from smsc_mip.oracles.search.loader import LOADER, Recipe
from smsc_mip.oracles.search.lowering import Node
from smsc_mip.oracles.search.multipliers import Relaxation
from smsc_mip.structures import Structure

_Entry = ctypes.CFUNCTYPE(ctypes.c_double, *[ctypes.c_ssize_t] * 10)
_DATA_WORDS = 512  # room for the headers of a kernel's arrays, which take up to nine words each


class StateStacks:
    """Evaluates any structures, with a stack of states for each."""

    def __init__(self, functions: Sequence[Structure], chosen: Indices, depth: int) -> None:
        self.functions = functions
        self.states = [[function.state(chosen)] * (depth + 1) for function in functions]

    def advance(self, state: tree.Tree, until: int) -> int:
        return tree.advance(state, self, until)

    def push(self, function: int, depth: int, item: int) -> float:
        f, states = self.functions[function], self.states[function]
        states[depth] = f.extend(states[depth - 1], int(item))
        return f.evaluate(states[depth])

    def refresh(self, function: int, depth: int, items: Indices, gains: Floats) -> None:
        gains[items] = self.functions[function].gains(self.states[function][depth], items)


class Kernels:
    """Evaluates built nodes in compiled code, which calls back for the leaves without a kernel."""

    def __init__(
        self,
        nodes: Sequence[Node],
        relaxation: Relaxation,
        chosen: Indices,
        state: tree.Tree,
        run: Run,
    ) -> None:
        self.relaxation, self._run, self._counters = relaxation, run, state.counters
        self._nodes, self._data = nodes, [_plain(node.data) for node in nodes]
        self._shared = [getattr(node.kernel, "READ_ONLY", ()) for node in nodes]
        recipes: dict[Hashable, Recipe] = {tree: lambda c: c.compiled_tree(state, relaxation, 0)}
        for node, data in zip(nodes, self._data, strict=True):
            if node.kernel:
                recipes[node.kernel] = partial(_compiled_kernel, node.kernel, data)
        #: None if the compiled code is not there in time.
        self.parts = LOADER.parts(recipes, run)
        if self.parts is None:
            return
        opaque = [node.structure for node in nodes if node.kind == terms.LEAF and not node.kernel]
        self._stacks = StateStacks(opaque, chosen, len(state.chosen))
        self._callback = _Entry(self._answer)
        self._error: BaseException | None = None
        self._link()

    @property
    def nbytes(self) -> int:
        """What `copy` allocates."""
        own = map(private_bytes, self._data, self._shared)
        return private_bytes(self.relaxation) + sum(own)

    def copy(self) -> "Kernels":
        """One in the same state, for another thread. Every leaf must have a kernel."""
        other = copy.copy(self)
        other.relaxation = private_copy(self.relaxation)
        other._data = list(map(private_copy, self._data, self._shared))
        other._link()
        return other

    def _link(self) -> None:
        """Give each node the addresses of its kernel and its data."""
        assert self.parts
        self._headers, places = np.zeros((len(self._nodes), _DATA_WORDS)), itertools.count()
        for node, data, row, header in zip(
            self._nodes, self._data, self.relaxation.terms.nodes, self._headers, strict=True
        ):
            if node.kernel:
                entry, store = self.parts[node.kernel]
                store(data, header.ctypes.data)
                row[[terms.ENTRY, terms.DATA]] = entry.address, header.ctypes.data
            elif node.kind == terms.LEAF:
                address = ctypes.cast(self._callback, ctypes.c_void_p).value
                row[[terms.ENTRY, terms.DATA]] = address, next(places)

    def advance(self, state: tree.Tree, until: int) -> int:
        assert self.parts
        outcome = int(self.parts[tree](state, self.relaxation, until))
        if self._error:
            raise self._error
        if self._run.interrupted and self._stacks.functions:
            self._run.check()  # a second Ctrl-C may have kept a callback from its work
        return outcome

    def _answer(self, function: int, operation: int, depth: int, item: int, *arrays: int) -> float:
        """Compiled code cannot pass an exception on, so keep it, and make the tree pause."""
        try:
            if self._error:
                return 0.0
            if operation == terms.PUSH:
                return self._stacks.push(function, depth, item)
            items, count, _, _, out, size = arrays
            listed = np.asarray((ctypes.c_ssize_t * count).from_address(items), dtype=np.intp)
            gains = np.asarray((ctypes.c_double * size).from_address(out))
            self._stacks.refresh(function, depth, listed, gains)
        except BaseException as error:
            self._error, self._counters[tree.WORK] = error, np.iinfo(np.intp).max // 2
        return 0.0


def _compiled_kernel(kernel: Any, data: Any, compiled: Any) -> Any:
    return compiled.compiled_kernel(kernel, data)


def _plain(data: Any) -> Any:
    """Data whose arrays are all writable and in C order, since a kernel is compiled for those."""
    if isinstance(data, tuple):
        return type(data)(*map(_plain, data))
    return np.require(data, requirements=("C", "W")) if isinstance(data, np.ndarray) else data
