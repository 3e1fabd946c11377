"""Saved results, read back. The dataclasses' own annotations say what each key must hold."""

import json
import math
from collections.abc import Hashable
from dataclasses import MISSING, fields, is_dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Any, get_args, get_origin, get_type_hints

import pandas as pd

from smsc_mip import limits
from smsc_mip.arguments import whole
from smsc_mip.errors import InputError, unknown_name
from smsc_mip.output import StrPath, user_path
from smsc_mip.results.comparison import Comparison
from smsc_mip.results.encoding import FORMAT, decode_label
from smsc_mip.results.frontier import Frontier
from smsc_mip.results.questions import Alternatives, ByK, MaximinResult, MinCoverResult
from smsc_mip.results.result import CoverResult, Result, Status

Saved = Result | MinCoverResult | Frontier | Comparison | Alternatives | ByK

_TYPES: tuple[type[Saved], ...] = (CoverResult, MaximinResult, *get_args(Saved))
_KINDS = {kind.kind: kind for kind in _TYPES}
_UPPER_BOUNDS = ("bound", "cover_bound")  # saved as null where none was proved
#: A saving or cost beyond the largest float is saved as null, and so is the figure named here.
_OVERFLOWING = {"value": "bound", "cover_value": "cover_bound", "cover_best": "cover_bound"}
_OVERFLOWING |= dict.fromkeys(("cost", "cost_bound", "unserved_cost"), "cost")
_OVERFLOWING |= {"values": "values", "target": "target"}
_hints = cache(get_type_hints)


def load_result(path: StrPath) -> Saved:
    """Read a result back from the JSON file that its `save` method wrote.

    Text, numbers, tuples and dates come back as the labels that they were. Any other label comes
    back as text.

    Args:
        path: The file to read.

    Returns:
        A result of the type that was saved, such as a `Result`, a `Frontier` or a `Comparison`.

    Raises:
        InputError: The file cannot be read, is not a saved result, or has a newer format.

    Examples:
        >>> from tempfile import TemporaryDirectory
        >>> with TemporaryDirectory() as folder:
        ...     sm.maximize(sm.Modular({"a": 3, "b": 5}), k=1).save(f"{folder}/best.json")
        ...     sm.load_result(f"{folder}/best.json").selected
        ('b',)
    """
    try:
        if user_path(path).stat().st_size > limits.MAX_FILE_BYTES:
            raise InputError(f"it is over the limit of {limits.MAX_FILE_BYTES:,} bytes")
        return _document(json.loads(user_path(path).read_bytes(), object_pairs_hook=_unrepeated))
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}") from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: this is not valid JSON in Unicode ({error})") from error


def _unrepeated(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    keys = [key for key, _ in pairs]
    if len(set(keys)) < len(keys):
        raise InputError(f"the key {max(keys, key=keys.count)!r} is repeated")
    return dict(pairs)


def _document(data: Any) -> Saved:
    if not (isinstance(data, dict) and "format" in data and "kind" in data):
        raise InputError("this is not a saved result: an object with the keys format and kind")
    if (found := whole(data["format"], "format", 1)) > FORMAT:
        raise InputError(f"format {found} is newer than this version reads ({FORMAT}); upgrade it")
    if str(data["kind"]) not in _KINDS:
        raise unknown_name("kind", data["kind"], _KINDS)
    document: Saved = _record(_KINDS[data["kind"]], data, "")
    return document


def _record(kind: Any, data: dict[str, Any], prefix: str) -> Any:
    """Other keys are ignored: they are derived, like `gap`, or were added by a later version."""
    values = {}
    for entry in fields(kind):
        key = prefix + entry.name
        if entry.name not in data:
            if entry.default is MISSING:
                raise InputError(f"the key {key!r} is missing")
            continue
        value = data[entry.name]
        if entry.name in _OVERFLOWING and _overflowed(entry.name, data):
            values[entry.name] = _infinite_where_null(value)
            continue
        try:
            values[entry.name] = _decode(_hints(kind)[entry.name], value, key)
        except InputError:
            raise
        except (ValueError, OverflowError) as error:
            raise InputError(f"{key} cannot be {json.dumps(value):.60}") from error
    if (
        issubclass(kind, Result)
        and values.get("cost") is not None
        and values.get("cost_bound") is None
    ):
        values["cost_bound"] = -math.inf
    if kind is CoverResult:
        _require_equal_covers(values, prefix)
    return kind(**values)


def _overflowed(name: str, data: dict[str, Any]) -> bool:
    # A comparison's row has no `cover_bound`, and its null `cover_value` means that there is no g.
    own = data[name]
    witness = data.get(_OVERFLOWING[name], 0 if name.startswith("cover") else own)
    own, witness = (part if isinstance(part, list) else [part] for part in (own, witness))
    has_costs = name.startswith(("cover", "values")) or data.get("clients") is not None
    numbers = all(entry is None or type(entry) in (int, float) for entry in own)
    return has_costs and numbers and None in own and None in witness


def _infinite_where_null(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(map(_infinite_where_null, value))
    return math.inf if value is None else float(value)


def _decode(kind: Any, value: Any, key: str) -> Any:
    if isinstance(kind, UnionType):
        if value is None and NoneType in get_args(kind):
            return None
        listed = (part for part in get_args(kind) if get_origin(part) and isinstance(value, list))
        return _decode(next(listed, get_args(kind)[0]), value, key)
    match value:
        case _ if kind is Hashable:
            return decode_label(value)
        case list() if get_origin(kind) is tuple:
            parts = get_args(kind)
            if ... in parts or len(parts) == len(value):
                return tuple(_decode(parts[0], v, f"{key}[{n}]") for n, v in enumerate(value))
        case dict() if is_dataclass(kind):
            return _record(kind, value, f"{key}.")
        case dict() if kind is pd.DataFrame and all(type(v) is list for v in value.values()):
            return pd.DataFrame(value)
        case str() if kind is Status:
            return Status(value)
        case None if key.rpartition(".")[2].partition("[")[0] in _UPPER_BOUNDS:
            return math.inf
        case _ if kind is float:
            if type(value) in (int, float) and math.isfinite(value):
                return float(value)
        case _ if type(value) is kind:
            return value
    raise ValueError(key)


def _require_equal_covers(values: dict[str, Any], prefix: str) -> None:
    names = ("beta", "cover_value", "cover_best", "cover_bound")
    if len({len(values[n]) if isinstance(values[n], tuple) else None for n in names}) > 1:
        raise InputError(f"{prefix}{', '.join(names)} must each hold one number for each cover")
