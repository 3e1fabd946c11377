import json
import shlex
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest

from smsc_mip.cli import main

ROOT = Path(__file__).parents[2]


@pytest.fixture
def smsc(tmp_path, monkeypatch, capsys):
    """Run a command line in a folder that holds the format-1 fixtures and models/."""
    shutil.copytree(ROOT / "tests" / "fixtures" / "format1", tmp_path, dirs_exist_ok=True)
    shutil.copytree(ROOT / "models", tmp_path / "models")
    monkeypatch.chdir(tmp_path)

    def run(line, code=0):
        returned = main(shlex.split(line))
        out, err = capsys.readouterr()
        assert returned == code, err
        data = json.loads(out) if "--json" in line and out else None
        return SimpleNamespace(out=out, err=err, data=data)

    return run
