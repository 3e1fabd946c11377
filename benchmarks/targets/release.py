"""Running a script on this code and on release 0.1, which is taken from the git history."""

import json
import subprocess
import sys
from pathlib import Path
from shutil import unpack_archive
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.targets.measure import require

_RELEASE, _ROOT = "2aa9246", Path(__file__).parents[2]
#: The script reads `job` and sets `answer`. It runs on the package in its working directory.
_FRAME = """
import json, sys, time
import smsc_mip as sm
job = json.load(sys.stdin)
{}
json.dump(answer | {{"source": sm.__file__}}, sys.stdout)
"""


def before_and_now(script: str, job: Any) -> tuple[dict, dict]:
    """The script's answers from release 0.1 and from this code, each in a fresh process."""
    with TemporaryDirectory() as folder:
        archive = Path(folder, "release.zip")
        _output(["git", "archive", "-o", archive, _RELEASE, "smsc_mip"], _ROOT)
        unpack_archive(archive, folder)
        return _answer(script, job, Path(folder)), _answer(script, job, _ROOT)


def _answer(script: str, job: Any, root: Path) -> dict:
    run = json.loads(_output([sys.executable, "-c", _FRAME.format(script)], root, json.dumps(job)))
    require(root.samefile(Path(run["source"]).parents[1]), f"{run['source']} ran, not {root}")
    return run


def _output(command: list, folder: Path, given: str = "") -> str:
    done = subprocess.run(command, cwd=folder, input=given, capture_output=True, text=True)
    require(not done.returncode, f"{command[0]} failed: {done.stderr.strip()[-200:]}")
    return done.stdout
