"""The user's own Python, named in a problem file as "mine.py:build"."""

import runpy
import sys
from collections.abc import Callable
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
        path = path.resolve()
    sys.path.insert(0, str(path.parent))  # it may import its neighbours, as a script may
    try:
        # It leaves no module behind, so cloudpickle sends its functions to workers by value.
        names = runpy.run_path(str(path), run_name="smsc_user_code")
    finally:
        sys.path.remove(str(path.parent))
    functions: dict[str, Callable[..., Any]] = {k: v for k, v in names.items() if callable(v)}
    if name not in functions:
        raise unknown_name(f"function in {file}:", name, functions)
    return functions[name]
