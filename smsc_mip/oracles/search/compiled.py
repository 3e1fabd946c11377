"""The tree and the kernels under Numba. Each is compiled, or loaded from the cache, by itself."""

import hashlib
import inspect
from collections.abc import Callable
from functools import cache
from types import FunctionType, ModuleType
from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, overload, register_jitable
from numba.np.arrayobj import populate_array

from smsc_mip.arrays import Floats, Indices
from smsc_mip.oracles.search import multipliers, terms, tree
from smsc_mip.oracles.search.kernels import outer, table
from smsc_mip.structures import envelope

# Nothing here allocates, so reference counting, which would dominate the time, is left out.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}
_INNER = {**_OPTIONS, "no_cfunc_wrapper": True, "no_cpython_wrapper": True}
_INDICES, _FLOATS = types.CPointer(types.intp), types.CPointer(types.float64)
#: A kernel's entry takes its data's address, the operation, depth and item, and three arrays.
_ENTRY = types.float64(*[types.intp] * 4, _INDICES, types.intp, *[_FLOATS, types.intp] * 2)

# The entries below are templates. Each kernel gets a copy in which these names are its own.
kernel: Any = None
load: Any = None


def _plain_entry(at, operation, depth, item, items, count, rows, width, out, size):  # type: ignore[no-untyped-def]
    if operation == terms.PUSH:
        return kernel.push(load(at), depth, item)
    kernel.gains(load(at), depth, _array(items, count), _array(out, size))
    return 0.0


def _rows_entry(at, operation, depth, item, items, count, rows, width, out, size):  # type: ignore[no-untyped-def]
    data, listed, given, written = (
        load(at),
        _array(items, count),
        _array(rows, width),
        _array(out, size),
    )
    if operation == terms.PUSH:
        return kernel.push(data, depth, item)
    if operation == terms.GAINS:
        kernel.gains(data, depth, listed, written)
    elif operation == terms.FLOORS:
        kernel.floors(data, depth, written)
    elif operation == terms.RELAX:
        kernel.relax(data, depth, listed, given, written)
    else:
        kernel.steer(data, depth, listed, given, written)
    return 0.0


def _outer_entry(at, operation, depth, item, items, count, rows, width, out, size):  # type: ignore[no-untyped-def]
    if operation == terms.LIFT:
        return kernel.lift(load(at), _array(items, count), _array(rows, width), _array(out, size))
    return kernel.tangent(load(at), _array(rows, width), _array(out, size))


def _store(data: Any, at: int) -> None:
    _write(data, at)


@intrinsic  # type: ignore[untyped-decorator]
def _write(typing: Any, data: Any, at: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        builder.store(given[0], builder.inttoptr(given[1], given[0].type.as_pointer()))
        return context.get_dummy_value()

    return types.none(data, types.intp), generate


@intrinsic  # type: ignore[untyped-decorator]
def _array(typing: Any, pointer: Any, size: Any) -> Any:
    """What `numba.carray` does, which cannot be had without reference counting."""
    kind = types.Array(pointer.dtype, 1, "C")

    def generate(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        array, word = (
            context.make_array(kind)(context, builder),
            context.get_constant(types.intp, 8),
        )
        populate_array(array, given[0], [given[1]], [word], word, None)
        return array._getvalue()

    return kind(pointer, types.intp), generate


def _reader(kind: Any) -> Any:
    """An intrinsic that gives back what `_write` stored."""

    def generate(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        return builder.load(builder.inttoptr(given[0], context.get_value_type(kind).as_pointer()))

    return intrinsic(lambda typing, at: (kind(types.intp), generate))


@intrinsic  # type: ignore[untyped-decorator]
def _enter(
    typing: Any,
    entry: Any,
    at: Any,
    operation: Any,
    depth: Any,
    item: Any,
    items: Any,
    rows: Any,
    out: Any,
) -> Any:
    def generate(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        arguments = list(given[1:5])
        for kind, value in zip(signature.args[5:], given[5:], strict=True):
            array = context.make_array(kind)(context, builder, value)
            arguments += [array.data, builder.extract_value(array.shape, 0)]
        function = ir.FunctionType(ir.DoubleType(), [argument.type for argument in arguments])
        return builder.call(builder.inttoptr(given[0], function.as_pointer()), arguments)

    return types.float64(*[types.intp] * 5, items, rows, out), generate


def _call(
    node: Indices, operation: int, depth: int, item: int, items: Indices, rows: Floats, out: Floats
) -> Any:
    return _enter(node[terms.ENTRY], node[terms.DATA], operation, depth, item, items, rows, out)


def _push(own: Any, function: int, depth: int, item: int) -> float:
    return terms.push(own.terms, function, depth, item)


def _refresh(own: Any, function: int, depth: int, items: Indices, out: Floats) -> None:
    terms.refresh(own.terms, function, depth, items, out)


_HOOKS: dict[Any, Any] = {
    tree.push: _push,
    tree.refresh: _refresh,
    tree.narrow: multipliers.narrow,
    terms.call: _call,
}


@cache
def _register(module: ModuleType) -> None:
    """Let compiled code call the module's functions."""
    for _, function in inspect.getmembers(module, inspect.isfunction):
        if function in _HOOKS:
            options, body = {**_INNER, "forceinline": function is not tree.narrow}, _HOOKS[function]
            overload(function, jit_options=options, strict=False)(lambda *_, body=body: body)
        elif function.__module__ == module.__name__:
            any_order = (
                {"reassoc", "nsz", "nnan"}
                if function in getattr(module, "VECTORISED", ())
                else False
            )
            register_jitable(**_INNER, fastmath=any_order, forceinline=True)(function)


def _cached(jit: Callable[..., Any], template: Any, modules: list[ModuleType], **names: Any) -> Any:
    """Numba keys its cache on one file and a function's name, so the name covers the others."""
    for module in modules:
        _register(module)
    source = "".join(map(inspect.getsource, [*modules, envelope])) + inspect.getsource(
        inspect.getmodule(_call) or tree
    )
    copy = FunctionType(template.__code__, template.__globals__ | names)
    copy.__qualname__ = f"{template.__name__}_{hashlib.sha256(source.encode()).hexdigest()[:12]}"
    try:
        return jit(cache=True, **_OPTIONS)(copy)
    except RuntimeError:  # no folder to cache in
        return jit(**_OPTIONS)(copy)


def compiled_function(function: Any, modules: list[ModuleType], *example: Any) -> Any:
    """A function that calls only those of these modules, for arguments like the example's."""
    signature = tuple(map(numba.typeof, example))
    return _cached(
        lambda **options: numba.njit(signature, nogil=True, no_cfunc_wrapper=True, **options),
        function,
        modules,
    )


def compiled_tree(*example: Any) -> Any:
    """`tree.advance`, for arguments like these."""
    return compiled_function(tree.advance, [tree, terms, multipliers], *example)


def compiled_kernel(module: ModuleType, example: Any) -> tuple[Any, Callable[[Any, int], None]]:
    """A kernel's entry, and a function that stores data like the example at an address for it."""
    kind, modules = numba.typeof(example), [module, table, terms]
    template = (
        _outer_entry
        if module is outer
        else _rows_entry
        if hasattr(module, "relax")
        else _plain_entry
    )
    entry = _cached(
        lambda **options: numba.cfunc(_ENTRY, **options),
        template,
        modules,
        kernel=module,
        load=_reader(kind),
    )
    store = _cached(
        lambda **options: numba.njit((kind, types.intp), no_cfunc_wrapper=True, **options),
        _store,
        modules,
    )
    return entry, store
