"""What suite and profile files share: TOML with a format number, and patterns of paths."""

import os
import re
from collections.abc import Mapping
from glob import glob
from pathlib import Path
from typing import Any

from smsc_mip.errors import InputError
from smsc_mip.files.node import Node
from smsc_mip.files.text import read_toml

FORMAT = 1


def read_settings(path: Path, keys: Mapping[str, type], required: str) -> dict[str, Any]:
    """A file's keys, each known and of its type."""
    root = Node(read_toml(path))
    if (found := root["format"].value) != FORMAT:
        raise InputError(f"this version reads format = {FORMAT}, not {found!r}")
    root.allow(["format", *keys])
    return {key: root[key].of(keys[key]) for key in keys if key in root or key == required}


def matching_files(entry: str, folder: Path) -> list[Path]:
    """The files for a path that may hold `$VARIABLES` and wildcards, with 2 before 10."""
    pattern = os.path.expandvars(entry)
    names = [pattern] if (folder / pattern).is_file() else glob(pattern, root_dir=folder)  # noqa: PTH207
    names.sort(key=lambda name: re.sub(r"\d+", lambda digits: digits[0].zfill(20), name))
    if paths := [(folder / name).resolve() for name in names if (folder / name).is_file()]:
        return paths
    if unset := re.search(r"\$\{?(\w+)", pattern):
        raise InputError(f"{entry} needs the environment variable {unset[1]}")
    raise InputError(f"no file matches {folder / pattern}")
