"""The user's own Python, named in a problem file as "mine.py:build"."""

import hashlib
import sys
from collections.abc import Callable
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from typing import Any

from smsc_mip.errors import InputError, unknown_name
from smsc_mip.files.text import reading


def load_function(reference: str, folder: Path) -> Callable[..., Any]:
    """Run the file and return its function. What the file itself raises is left as it is."""
    file, _, name = reference.rpartition(":")
    if not file.endswith(".py") or "\0" in file:
        raise InputError(f'{reference!r} must name a file and a function, as in "mine.py:build"')
    path = folder / file
    with reading(path):
        digest = hashlib.sha256(path.read_bytes()).hexdigest()[:16]
    spec = spec_from_file_location(f"smsc_user_{digest}", path)
    assert spec is not None and spec.loader is not None
    module = sys.modules[spec.name] = module_from_spec(spec)  # dataclasses look themselves up here
    spec.loader.exec_module(module)
    functions = {key: value for key, value in vars(module).items() if callable(value)}
    if name not in functions:
        raise unknown_name(f"function in {file}:", name, functions)
    return functions[name]
